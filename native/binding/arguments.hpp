// Reads and checks what JavaScript passes. Everything is copied, so nothing that the caller later does to an array can
// reach the solver, and whatever is malformed throws a TypeError or RangeError.
#pragma once

#include <napi.h>

#include <string>

#include "simplex/limits.hpp"
#include "simplex/program.hpp"

namespace lshaped::binding {

constexpr int kAnyLength = -1;
constexpr int kMaxThreads = 1024;

// Which infinities an array of numbers may hold. None may hold NaN.
enum class Allow { kFinite, kLowerBounds, kUpperBounds, kEitherInfinity };

// A value from JavaScript, with the name that messages call it by.
class Argument {
 public:
  Argument(Napi::Value value, std::string name) : value_(value), name_(std::move(name)) {}

  Argument operator[](const char* field) const;
  std::vector<Argument> elements() const;

  bool boolean() const;
  double number(double least, double greatest) const;
  int integer(int least, int greatest) const;
  std::vector<double> numbers(int length, Allow allow) const;
  // Each from `least` to `end - 1`.
  std::vector<int> indices(int length, int end, int least = 0) const;
  std::vector<std::uint8_t> bytes(int length, int end) const;
  // Compressed by rows, whose indices ascend.
  SparseMatrix matrix(int rows, int columns, Allow allow = Allow::kFinite) const;
  Program program() const;

  void require(bool condition, const char* requirement) const;

 private:
  template <class Element>
  std::vector<Element> copy(napi_typedarray_type type, const char* typeName, int length) const;

  Napi::Value value_;
  std::string name_;
};

template <class Element>
Napi::TypedArrayOf<Element> toTypedArray(Napi::Env env, const std::vector<Element>& values) {
  auto array = Napi::TypedArrayOf<Element>::New(env, values.size());
  std::copy(values.begin(), values.end(), array.Data());
  return array;
}

}  // namespace lshaped::binding
