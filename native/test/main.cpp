#include <cstdio>

#include "test/check.hpp"

int main() {
  int passed = 0, failed = 0;
  for (const auto& [name, run] : lshaped::test::cases()) {
    try {
      run();
      ++passed;
    } catch (const std::exception& error) {
      std::printf("%s: %s\n", name, error.what());
      ++failed;
    }
  }
  std::printf("native: %d passed, %d failed\n", passed, failed);
  return failed > 0 || passed == 0;
}
