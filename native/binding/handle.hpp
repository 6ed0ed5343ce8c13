// The lifetime of a native object that JavaScript holds and that may be at work on another thread.
#pragma once

#include <memory>

#include "binding/arguments.hpp"

namespace lshaped::binding {

template <class Object>
class Handle {
 public:
  template <class... Arguments>
  void create(Arguments&&... arguments) {
    state_->object = std::make_unique<Object>(std::forward<Arguments>(arguments)...);
  }

  // Throws if the object is disposed or at work. Reading an argument can run JavaScript, which could make it so:
  // call this after the arguments are read, and keep no reference across a read.
  Object& get(Napi::Env env) const {
    if (!state_->object) throw Napi::Error::New(env, "The object has been disposed");
    if (state_->busy) throw Napi::Error::New(env, "The object is busy: wait for its promise to settle");
    return *state_->object;
  }

  void cancel() { state_->limits.cancel(); }

  void dispose(Napi::Env env) {
    if (state_->object) get(env);
    state_->object.reset();
  }

  // Runs work(object, limits) off the event loop, and resolves to convert(env, its result). The task shares the state,
  // so it may outlive the JavaScript object and even its worker thread.
  template <class Work, class Convert>
  Napi::Promise start(Napi::Env env, double seconds, Work work, Convert convert) {
    get(env);
    state_->limits.start(seconds);
    auto* task = new Task<Work, Convert>(env, state_, std::move(work), convert);
    const Napi::Promise promise = task->deferred.Promise();
    task->Queue();
    state_->busy = true;
    return promise;
  }

 private:
  struct State {
    std::unique_ptr<Object> object;
    Limits limits;
    bool busy = false;
  };

  template <class Work, class Convert>
  class Task : public Napi::AsyncWorker {
   public:
    Task(Napi::Env env, std::shared_ptr<State> state, Work work, Convert convert)
        : AsyncWorker(env, "lshaped"),
          deferred(env),
          state_(std::move(state)),
          work_(std::move(work)),
          convert_(convert) {}

    Napi::Promise::Deferred deferred;

   private:
    void Execute() override { result_ = work_(*state_->object, state_->limits); }
    void OnOK() override {
      state_->busy = false;
      try {
        deferred.Resolve(convert_(Env(), result_));
      } catch (const Napi::Error& error) {
        OnError(error);
      }
    }
    void OnError(const Napi::Error& error) override {
      state_->busy = false;
      // This fails only while the environment is ending, when nobody is left to tell.
      try {
        deferred.Reject(error.Value());
      } catch (const Napi::Error&) {
      }
    }

    std::shared_ptr<State> state_;
    Work work_;
    Convert convert_;
    std::invoke_result_t<Work, Object&, const Limits&> result_;
  };

  std::shared_ptr<State> state_ = std::make_shared<State>();
};

Napi::Function defineSolver(Napi::Env env);
Napi::Function defineSweep(Napi::Env env);
Napi::Function defineBarrier(Napi::Env env);
Napi::Function defineNodeSweep(Napi::Env env);
Napi::Function definePieceSweep(Napi::Env env);

}  // namespace lshaped::binding
