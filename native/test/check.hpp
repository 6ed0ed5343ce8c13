// The least that tests need: cases that register themselves, and checks that throw.
#pragma once

#include <cmath>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

namespace lshaped::test {

inline std::vector<std::pair<const char*, void (*)()>>& cases() {
  static std::vector<std::pair<const char*, void (*)()>> all;
  return all;
}

inline bool near(double a, double b) { return std::abs(a - b) <= 1e-7 * (1 + std::abs(b)); }

}  // namespace lshaped::test

#define TEST(name)                                                                                   \
  static void name();                                                                                \
  [[maybe_unused]] static const bool name##Listed = (test::cases().emplace_back(#name, name), true); \
  static void name()

#define CHECK(condition) \
  ((condition) ? void() : throw std::runtime_error(__FILE__ ":" + std::to_string(__LINE__) + ": " #condition))
