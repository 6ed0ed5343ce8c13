#include "sparse/portable_lanes.hpp"

namespace lshaped {

std::vector<Lanes> formsOfLanes() {
  std::vector<Lanes> forms{{portable::eliminateBelow, portable::subtractMultiple, portable::findProductsAbove,
                            portable::findNonzeros, portable::findDifferences, portable::findEqual,
                            portable::findInside<portable::satisfyRow>, portable::sumChosen, portable::multiplyTile,
                            portable::combineLines, portable::subtractFromLines, portable::combineFloats,
                            portable::findHighestLines}};
  [[maybe_unused]] const auto add = [&](void (*use)(Lanes&)) { use(forms.emplace_back(Lanes(forms.back()))); };
#ifdef LSHAPED_X86
  if (__builtin_cpu_supports("avx2")) add(useAvx2);
  // Processors with AVX-512 but not VBMI2 are older ones, which lower their clock for it.
  if (__builtin_cpu_supports("avx512vbmi2") && __builtin_cpu_supports("avx512vl") && __builtin_cpu_supports("avx512dq"))
    add(useAvx512);
#elif defined(__wasm_simd128__)
  add(useWasmVectors);
#endif
  return forms;
}

}  // namespace lshaped
