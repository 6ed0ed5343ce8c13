// The module's exports, and what C++ needs of a system, so that it imports nothing but host.hpp.
#include <napi.h>
#include <time.h>
#include <unistd.h>

#include <algorithm>
#include <cstdlib>
#include <typeinfo>

#define LSHAPED_EXPORT(name) __attribute__((export_name(#name))) name

namespace host = lshaped::host;

extern "C" {

void __wasm_call_ctors();

// Returns the classes of the binding.
host::Reference LSHAPED_EXPORT(initialise)() {
  __wasm_call_ctors();
  return Napi::initialiseModule().reference;
}

host::Reference LSHAPED_EXPORT(invoke)(const Napi::Method* method, void* self, host::Reference arguments) {
  return (*method)(self, Napi::CallbackInfo{{{arguments}}}).reference;
}

void LSHAPED_EXPORT(execute)(Napi::AsyncWorker* task) { task->Execute(); }

host::Reference LSHAPED_EXPORT(finish)(Napi::AsyncWorker* task) {
  task->OnOK();
  delete task;
  return Napi::Promise::resolved.reference;
}

void* __cxa_allocate_exception(std::size_t size) noexcept { return operator new(size); }
void __cxa_free_exception(void* exception) noexcept { operator delete(exception); }

// Besides the binding's errors, only the standard containers throw, at a size that 32 bits cannot hold.
void __cxa_throw(void* exception, std::type_info* type, void (*)(void*)) {
  if (*type != typeid(Napi::Error)) host::outOfMemory();
  const host::Reference error = static_cast<Napi::Error*>(exception)->reference;
  __cxa_free_exception(exception);
  host::raise(error);
}

void __cxa_pure_virtual() { __builtin_trap(); }

int clock_gettime(clockid_t, timespec* time) {
  const auto nanoseconds = static_cast<std::int64_t>(1e6 * host::milliseconds());
  time->tv_sec = nanoseconds / 1'000'000'000;
  time->tv_nsec = static_cast<long>(nanoseconds % 1'000'000'000);
  return 0;
}

// Where `malloc` gets its memory. Each growth costs JavaScript its views and perhaps a collection, so they are few.
void* sbrk(intptr_t bytes) {
  constexpr std::size_t kPage = 1 << 16, kLeastGrowth = 64;
  static std::size_t used = 0;
  const std::size_t pages = __builtin_wasm_memory_size(0), wanted = static_cast<std::size_t>(bytes) / kPage;
  if (used == 0) used = pages;
  if (used + wanted > pages) {
    const std::size_t lacking = used + wanted - pages;
    const auto grow = [](std::size_t by) { return __builtin_wasm_memory_grow(0, by) != SIZE_MAX; };
    if (!grow(std::max({lacking, pages / 2, kLeastGrowth})) && !grow(lacking)) return reinterpret_cast<void*>(-1);
  }
  used += wanted;
  return reinterpret_cast<void*>((used - wanted) * kPage);
}

}  // extern "C"

void* operator new(std::size_t size) {
  void* memory = std::malloc(std::max<std::size_t>(size, 1));
  if (!memory) host::outOfMemory();
  return memory;
}
