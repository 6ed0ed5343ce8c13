#!/usr/bin/env bash
# Checks the C++ with Clang and builds the addon through CMake, both with warnings as errors, and runs the native tests
# under each set of sanitizers.
set -euo pipefail
cd "$(dirname "$0")/.."
CMAKE_BUILD_PARALLEL_LEVEL=$(getconf _NPROCESSORS_ONLN)
export CMAKE_BUILD_PARALLEL_LEVEL

# The solver is compiled as one unit throughout, which reads the standard headers once. binding.gyp compiles each file alone.
npx cmake-js build --out build-cmake --debug --CDCMAKE_UNITY_BUILD=ON --log-level error >/dev/null
node -e "if (!require('./build-cmake/Debug/lshaped.node').Sweep) process.exit(1)"

# Clang is the compiler of macOS, and warns of other things than GCC. Its front end alone finds them. It looks for what is
# unused only in the file that it is given, so the files are joined and not included.
grep -v '^native/binding/' native/sources.txt | xargs awk 'FNR == 1 { print "#line 1 \"" FILENAME "\"" } 1' >build-cmake/solver.cpp
ls build-cmake/solver.cpp native/binding/*.cpp native/test/*.cpp | xargs -n 1 -P "$CMAKE_BUILD_PARALLEL_LEVEL" \
  clang++ -fsyntax-only -std=c++17 -Wall -Wextra -Wpedantic -Werror -Inative \
  -isystem node_modules/node-addon-api -isystem node_modules/node-api-headers/include \
  -DNAPI_VERSION=8 -DNAPI_CPP_EXCEPTIONS -DNODE_ADDON_API_CPP_EXCEPTIONS_ALL -DNODE_API_SWALLOW_UNTHROWABLE_EXCEPTIONS

for sanitizers in address,undefined thread; do
  folder="build-${sanitizers%%,*}"
  cmake -S . -B "$folder" -DCMAKE_UNITY_BUILD=ON -DLSHAPED_SANITIZE="$sanitizers" >/dev/null
  cmake --build "$folder" --target native_tests >/dev/null
  # Older thread sanitizers cannot map their shadow memory under the widest address randomisation.
  if setarch -R true 2>/dev/null; then setarch -R "$folder/native_tests"; else "$folder/native_tests"; fi
done
