// As much of node-addon-api as native/binding uses, over the imports of host.hpp. With this in its place, the same
// binding, checks and all, compiles to WebAssembly.
#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <type_traits>
#include <vector>

#include "wasm/host.hpp"

using napi_typedarray_type = lshaped::host::Kind;
constexpr auto napi_uint8_array = napi_typedarray_type::kUint8Array;
constexpr auto napi_int32_array = napi_typedarray_type::kInt32Array;
constexpr auto napi_float64_array = napi_typedarray_type::kFloat64Array;

namespace Napi {

namespace host = lshaped::host;

struct Env {};

struct Value {
  host::Reference reference = host::kUndefined;

  Napi::Env Env() const { return {}; }
  bool IsBoolean() const { return host::kindOf(reference) == host::Kind::kBoolean; }
  bool IsNumber() const { return host::kindOf(reference) == host::Kind::kNumber; }
  bool IsObject() const { return host::kindOf(reference) <= host::Kind::kObject; }
  bool IsArray() const { return host::kindOf(reference) == host::Kind::kArray; }
  bool IsTypedArray() const { return host::kindOf(reference) < host::Kind::kArray; }
  template <class Other>
  Other As() const {
    return Other{*this};
  }
};

struct Boolean : Value {
  bool Value() const { return host::toNumber(reference) != 0; }
};

struct Number : Value {
  static Number New(Napi::Env, double value) { return {{host::newNumber(value)}}; }
  double DoubleValue() const { return host::toNumber(reference); }
};

template <class Given>
host::Reference referenceTo(const Given& given) {
  if constexpr (std::is_same_v<Given, bool>) {
    return host::newBoolean(given);
  } else if constexpr (std::is_arithmetic_v<Given>) {
    return host::newNumber(given);
  } else if constexpr (std::is_convertible_v<Given, const char*>) {
    return host::newString(given);
  } else {
    return static_cast<Value>(given).reference;
  }
}

struct Object : Value {
  static Object New(Napi::Env) { return {{host::newObject()}}; }
  Value Get(const char* name) const { return {host::getField(reference, name)}; }
  template <class Given>
  void Set(const char* name, const Given& given) {
    host::setField(reference, name, referenceTo(given));
  }
};

struct Array : Value {
  static Array New(Napi::Env) { return {{host::newArray()}}; }
  std::uint32_t Length() const {
    return static_cast<std::uint32_t>(host::toNumber(host::getField(reference, "length")));
  }
  Value Get(std::uint32_t index) const { return {host::getElement(reference, index)}; }
  void Set(std::uint32_t index, Value value) { host::setElement(reference, index, value.reference); }
};

struct TypedArray : Value {
  napi_typedarray_type TypedArrayType() const { return host::kindOf(reference); }
};

// C++ cannot point into JavaScript's memory, so this is a copy of an array there, or the draft of one.
template <class Element>
class TypedArrayOf {
 public:
  explicit TypedArrayOf(Value value) : elements_(value.As<Array>().Length()) {
    host::copyElements(value.reference, elements_.data());
  }
  static TypedArrayOf New(Env, std::size_t length) { return TypedArrayOf(length); }

  std::size_t ElementLength() const { return elements_.size(); }
  Element* Data() { return elements_.data(); }
  const Element* Data() const { return elements_.data(); }
  operator Value() const { return {host::newTypedArray(kKind, elements_.data(), elements_.size())}; }

 private:
  static constexpr host::Kind kKind = std::is_same_v<Element, double> ? napi_float64_array
                                      : std::is_same_v<Element, int>  ? napi_int32_array
                                                                      : napi_uint8_array;
  static_assert(kKind != napi_uint8_array || sizeof(Element) == 1, "host.ts has no such typed array");

  explicit TypedArrayOf(std::size_t length) : elements_(length) {}

  std::vector<Element> elements_;
};

// Nothing is caught in WebAssembly: runtime.cpp hands whatever is thrown to JavaScript.
struct Error {
  Napi::Value Value() const { return {reference}; }
  static Error New(Env, const std::string& message) {
    return {host::newError(host::ErrorKind::kError, message.c_str())};
  }

  host::Reference reference;
};

template <host::ErrorKind kKind>
struct ErrorOfKind {
  static Error New(Env, const std::string& message) { return {host::newError(kKind, message.c_str())}; }
};
using TypeError = ErrorOfKind<host::ErrorKind::kTypeError>;
using RangeError = ErrorOfKind<host::ErrorKind::kRangeError>;

struct CallbackInfo {
  Array arguments;

  Napi::Env Env() const { return {}; }
  std::size_t Length() const { return arguments.Length(); }
  Value operator[](std::uint32_t index) const { return arguments.Get(index); }
};

// JavaScript knows a method, and the object to call it on, by their addresses.
using Method = std::function<Value(void* self, const CallbackInfo&)>;
// A class is a table of its methods, among them `new` and `delete`.
using Function = Object;

template <class Self>
class ObjectWrap {
 public:
  using Entry = std::pair<const char*, Method>;

  explicit ObjectWrap(const CallbackInfo&) {}

  template <class Result>
  static Entry InstanceMethod(const char* name, Result (Self::*method)(const CallbackInfo&)) {
    return {name, [method](void* self, const CallbackInfo& call) -> Value {
              if constexpr (std::is_void_v<Result>) {
                return (static_cast<Self*>(self)->*method)(call), Value{};
              } else {
                return (static_cast<Self*>(self)->*method)(call);
              }
            }};
  }

  static Function DefineClass(Env env, const char*, std::vector<Entry> entries) {
    entries.emplace_back("new", [](void*, const CallbackInfo& call) { return Value{addressOf(new Self(call))}; });
    entries.emplace_back("delete",
                         [](void* self, const CallbackInfo&) { return delete static_cast<Self*>(self), Value{}; });
    Function table = Object::New(env);
    for (const auto& [name, method] : entries) table.Set(name, Value{addressOf(new Method(method))});
    return table;
  }

 private:
  static host::Reference addressOf(void* object) { return host::newNumber(reinterpret_cast<std::uintptr_t>(object)); }
};

// The host makes the promise itself, and resolves it with what `finish` returns.
struct Promise : Value {
  struct Deferred {
    explicit Deferred(Napi::Env) {}
    Napi::Promise Promise() const { return {}; }
    void Resolve(Value value) { resolved = value; }
    void Reject(Value error) { host::raise(error.reference); }
  };

  static inline Value resolved;
};

class AsyncWorker {
 public:
  AsyncWorker(Napi::Env, const char*) {}
  virtual ~AsyncWorker() = default;

  Napi::Env Env() const { return {}; }
  void Queue() { host::queue(this); }
  virtual void Execute() = 0;
  virtual void OnOK() = 0;
  virtual void OnError(const Error&) = 0;
};

Object initialiseModule();

}  // namespace Napi

#define NODE_API_MODULE(name, initialise) \
  Napi::Object Napi::initialiseModule() { return initialise({}, Object::New({})); }
