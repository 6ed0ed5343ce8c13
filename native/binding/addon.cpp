#include "binding/handle.hpp"

namespace {

Napi::Object initialise(Napi::Env env, Napi::Object exports) {
  exports.Set("Solver", lshaped::binding::defineSolver(env));
  exports.Set("Sweep", lshaped::binding::defineSweep(env));
  exports.Set("Barrier", lshaped::binding::defineBarrier(env));
  exports.Set("NodeSweep", lshaped::binding::defineNodeSweep(env));
  exports.Set("PieceSweep", lshaped::binding::definePieceSweep(env));
  return exports;
}

}  // namespace

NODE_API_MODULE(lshaped, initialise)
