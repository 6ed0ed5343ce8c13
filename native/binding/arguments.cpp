#include "binding/arguments.hpp"

namespace lshaped::binding {
namespace {

// Leaves room to add rows to columns, and one to either, in an int.
constexpr int kLongestArray = 1 << 29;

}  // namespace

void Argument::require(bool condition, const char* requirement) const {
  if (!condition) throw Napi::RangeError::New(value_.Env(), name_ + " must " + requirement);
}

Argument Argument::operator[](const char* field) const {
  if (!value_.IsObject()) throw Napi::TypeError::New(value_.Env(), name_ + " must be an object");
  return {value_.As<Napi::Object>().Get(field), name_ + "." + field};
}

std::vector<Argument> Argument::elements() const {
  if (!value_.IsArray()) throw Napi::TypeError::New(value_.Env(), name_ + " must be an array");
  const auto array = value_.As<Napi::Array>();
  require(array.Length() < (1u << 24), "be shorter");
  std::vector<Argument> result;
  for (std::uint32_t k = 0, length = array.Length(); k < length; ++k) {
    result.emplace_back(array.Get(k), name_ + "[" + std::to_string(k) + "]");
  }
  return result;
}

bool Argument::boolean() const {
  if (!value_.IsBoolean()) throw Napi::TypeError::New(value_.Env(), name_ + " must be a boolean");
  return value_.As<Napi::Boolean>().Value();
}

double Argument::number(double least, double greatest) const {
  if (!value_.IsNumber()) throw Napi::TypeError::New(value_.Env(), name_ + " must be a number");
  const double number = value_.As<Napi::Number>().DoubleValue();
  require(number >= least && number <= greatest, "be in range");
  return number;
}

int Argument::integer(int least, int greatest) const {
  const double value = number(least, greatest);
  require(value == std::floor(value), "be an integer");
  return static_cast<int>(value);
}

template <class Element>
std::vector<Element> Argument::copy(napi_typedarray_type type, const char* typeName, int length) const {
  if (!value_.IsTypedArray() || value_.As<Napi::TypedArray>().TypedArrayType() != type) {
    throw Napi::TypeError::New(value_.Env(), name_ + " must be " + typeName);
  }
  const auto array = value_.As<Napi::TypedArrayOf<Element>>();
  require(array.ElementLength() <= kLongestArray, "be shorter");
  if (length != kAnyLength && array.ElementLength() != static_cast<std::size_t>(length)) {
    require(false, ("have length " + std::to_string(length)).c_str());
  }
  return std::vector<Element>(array.Data(), array.Data() + array.ElementLength());
}

std::vector<double> Argument::numbers(int length, Allow allow) const {
  std::vector<double> values = copy<double>(napi_float64_array, "a Float64Array", length);
  const double largest = std::numeric_limits<double>::max();
  const double least = allow == Allow::kLowerBounds || allow == Allow::kEitherInfinity ? -kInfinity : -largest;
  const double greatest = allow == Allow::kUpperBounds || allow == Allow::kEitherInfinity ? kInfinity : largest;
  require(std::all_of(values.begin(), values.end(), [&](double value) { return value >= least && value <= greatest; }),
          "hold no NaN, and an infinity only for a missing bound");
  return values;
}

std::vector<int> Argument::indices(int length, int end, int least) const {
  std::vector<int> values = copy<int>(napi_int32_array, "an Int32Array", length);
  require(std::all_of(values.begin(), values.end(), [&](int value) { return value >= least && value < end; }),
          "hold indices in range");
  return values;
}

std::vector<std::uint8_t> Argument::bytes(int length, int end) const {
  std::vector<std::uint8_t> values = copy<std::uint8_t>(napi_uint8_array, "a Uint8Array", length);
  require(std::all_of(values.begin(), values.end(), [&](int value) { return value < end; }), "hold codes in range");
  return values;
}

SparseMatrix Argument::matrix(int rows, int columns, Allow allow) const {
  const Argument& self = *this;
  SparseMatrix matrix;
  matrix.index = self["indices"].indices(kAnyLength, columns);
  matrix.value = self["values"].numbers(sizeOf(matrix.index), allow);
  matrix.start = self["starts"].indices(rows + 1, sizeOf(matrix.index) + 1);
  require(matrix.start.front() == 0 && std::is_sorted(matrix.start.begin(), matrix.start.end()),
          "have starts that ascend from 0");
  int descents = 0;
  const int* index = matrix.index.data();
  for (int i = 0; i < rows; ++i) {
    for (int k = matrix.start[i] + 1, end = matrix.start[i + 1]; k < end; ++k) descents += index[k - 1] >= index[k];
  }
  require(descents == 0, "have ascending indices in each row");
  matrix.index.resize(matrix.entries());
  matrix.value.resize(matrix.entries());
  return matrix;
}

Program Argument::program() const {
  const Argument& self = *this;
  Program program;
  program.cost = self["cost"].numbers(kAnyLength, Allow::kFinite);
  program.columnLower = self["columnLower"].numbers(sizeOf(program.cost), Allow::kLowerBounds);
  program.columnUpper = self["columnUpper"].numbers(sizeOf(program.cost), Allow::kUpperBounds);
  program.rowLower = self["rowLower"].numbers(kAnyLength, Allow::kLowerBounds);
  program.rowUpper = self["rowUpper"].numbers(sizeOf(program.rowLower), Allow::kUpperBounds);
  program.rows = self["matrix"].matrix(sizeOf(program.rowLower), sizeOf(program.cost));
  return program;
}

}  // namespace lshaped::binding
