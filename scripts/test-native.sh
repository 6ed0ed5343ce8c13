#!/usr/bin/env bash
# Builds the addon through CMake, where warnings are errors, and runs the native tests under each set of sanitizers.
set -euo pipefail
cd "$(dirname "$0")/.."
CMAKE_BUILD_PARALLEL_LEVEL=$(getconf _NPROCESSORS_ONLN)
export CMAKE_BUILD_PARALLEL_LEVEL

npx cmake-js build --out build-cmake --debug --log-level error >/dev/null
node -e "if (!require('./build-cmake/Debug/lshaped.node').Sweep) process.exit(1)"

for sanitizers in address,undefined thread; do
  folder="build-${sanitizers%%,*}"
  cmake -S . -B "$folder" -DLSHAPED_SANITIZE="$sanitizers" >/dev/null
  cmake --build "$folder" --target native_tests >/dev/null
  # Older thread sanitizers cannot map their shadow memory under the widest address randomisation.
  if setarch -R true 2>/dev/null; then setarch -R "$folder/native_tests"; else "$folder/native_tests"; fi
done
