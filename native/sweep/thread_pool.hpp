#pragma once

#ifdef __wasm__

namespace lshaped {

// An instance of the WebAssembly module has one thread. src/lp/backends/wasm shares the chunks among several instances.
struct ThreadPool {
  explicit ThreadPool(int) {}

  template <class Job>
  void run(const Job& job) {
    job(0);
  }
  static void yield() {}
};

}  // namespace lshaped

#else

#include <condition_variable>
#include <exception>
#include <functional>
#include <mutex>
#include <thread>
#include <vector>

namespace lshaped {

// Threads that sleep between sweeps.
class ThreadPool {
 public:
  // The caller counts as one of `threads`. If the system grants fewer, the pool makes do.
  explicit ThreadPool(int threads);
  ~ThreadPool();

  // Calls job(thread) on every thread, the caller's as 0, and waits for all. Rethrows what any of them threw.
  void run(const std::function<void(int)>& job);
  // For a job that waits on another's.
  static void yield() { std::this_thread::yield(); }

 private:
  void serve(int thread);
  void attempt(int thread);

  std::vector<std::thread> threads_;
  std::mutex mutex_;
  std::condition_variable started_, finished_;
  const std::function<void(int)>* job_ = nullptr;
  unsigned round_ = 0;
  std::size_t running_ = 0;
  bool closing_ = false;
  std::exception_ptr error_;
};

}  // namespace lshaped

#endif
