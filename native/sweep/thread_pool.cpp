#include "sweep/thread_pool.hpp"

#include <system_error>
#include <utility>

namespace lshaped {

ThreadPool::ThreadPool(int threads) {
  threads_.reserve(threads);
  try {
    for (int thread = 1; thread < threads; ++thread) threads_.emplace_back(&ThreadPool::serve, this, thread);
  } catch (const std::system_error&) {
    // Jobs share out their work as they go, so any number of threads completes them.
  }
}

ThreadPool::~ThreadPool() {
  {
    const std::lock_guard lock(mutex_);
    closing_ = true;
  }
  started_.notify_all();
  for (std::thread& thread : threads_) thread.join();
}

void ThreadPool::attempt(int thread) {
  try {
    (*job_)(thread);
  } catch (...) {
    const std::lock_guard lock(mutex_);
    error_ = std::current_exception();
  }
}

void ThreadPool::run(const std::function<void(int)>& job) {
  {
    const std::lock_guard lock(mutex_);
    job_ = &job;
    running_ = threads_.size();
    ++round_;
  }
  started_.notify_all();
  attempt(0);
  std::unique_lock lock(mutex_);
  finished_.wait(lock, [&] { return running_ == 0; });
  if (error_) std::rethrow_exception(std::exchange(error_, nullptr));
}

void ThreadPool::serve(int thread) {
  std::unique_lock lock(mutex_);
  for (unsigned served = 0;; ++served) {
    started_.wait(lock, [&] { return closing_ || round_ != served; });
    if (closing_) return;
    lock.unlock();
    attempt(thread);
    lock.lock();
    if (--running_ == 0) finished_.notify_one();
  }
}

}  // namespace lshaped
