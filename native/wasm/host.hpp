// What the WebAssembly module imports from src/lp/backends/wasm/host.ts.
#pragma once

#include <cstddef>

#define LSHAPED_IMPORT(name) __attribute__((import_module("host"), import_name(#name))) name

namespace lshaped::host {

// A JavaScript value, as its place in a list that lasts until the module returns.
using Reference = int;
constexpr Reference kUndefined = 0;

// The order matches `kindOf` and ERRORS in host.ts.
enum class Kind { kUint8Array, kInt32Array, kFloat64Array, kArray, kObject, kNumber, kBoolean, kOther };
enum class ErrorKind { kError, kTypeError, kRangeError };

Kind LSHAPED_IMPORT(kindOf)(Reference value);
double LSHAPED_IMPORT(toNumber)(Reference value);
void LSHAPED_IMPORT(copyElements)(Reference typedArray, void* to);

// A field's name must be a literal, since the host remembers it by its address.
Reference LSHAPED_IMPORT(getField)(Reference object, const char* name);
void LSHAPED_IMPORT(setField)(Reference object, const char* name, Reference value);
Reference LSHAPED_IMPORT(getElement)(Reference array, std::size_t index);
void LSHAPED_IMPORT(setElement)(Reference array, std::size_t index, Reference value);

Reference LSHAPED_IMPORT(newBoolean)(bool value);
Reference LSHAPED_IMPORT(newNumber)(double value);
Reference LSHAPED_IMPORT(newString)(const char* text);
Reference LSHAPED_IMPORT(newObject)();
Reference LSHAPED_IMPORT(newArray)();
Reference LSHAPED_IMPORT(newTypedArray)(Kind kind, const void* elements, std::size_t length);
Reference LSHAPED_IMPORT(newError)(ErrorKind kind, const char* message);

// These throw in JavaScript, straight through the C++ frames, whose destructors do not run.
[[noreturn]] void LSHAPED_IMPORT(raise)(Reference error);
[[noreturn]] void LSHAPED_IMPORT(outOfMemory)();

// The method in hand returns a promise, for which the host calls `execute` and then `finish` on the task.
void LSHAPED_IMPORT(queue)(void* task);
// Inside `execute`, the host may set the whole call stack aside here, let its event loop turn, and put it back.
void LSHAPED_IMPORT(pause)();
double LSHAPED_IMPORT(milliseconds)();

}  // namespace lshaped::host
