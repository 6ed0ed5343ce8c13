#include "factor/factor.hpp"

#include <numeric>
#include <tuple>

#include "test/check.hpp"
#include "test/random.hpp"

namespace lshaped {
namespace {

std::vector<double> columnOf(const SparseMatrix& columns, int variable, int rows) {
  std::vector<double> dense(rows, 0);
  if (variable < columns.lines()) {
    columns.subtract(variable, -1, dense.data());
  } else {
    dense[variable - columns.lines()] = 1;
  }
  return dense;
}

// `density` steers the solve: 0 to the tracked route, where the vector is sparse, and 1 to the streamed one.
WorkVector workVector(const std::vector<double>& dense, double density) {
  WorkVector vector;
  vector.resize(sizeOf(dense));
  vector.value = dense;
  vector.findNonzeros();
  vector.density = density;
  return vector;
}

// Replaces one column after another, and checks each solve against the columns themselves.
void exchangeColumns(unsigned seed, int rows, double density, bool onTape) {
  test::Dice dice(seed);
  const SparseMatrix columns = dice.matrix(3 * rows, rows, density);
  std::vector<int> basic(rows);
  std::iota(basic.begin(), basic.end(), columns.lines());
  Factor factor;
  const auto record = [&] {
    CHECK(factor.record(columns, basic, 0.1));
    const std::vector<int> before = basic;
    for (int k = 0; k < rows; ++k) basic[factor.pivots().row[k]] = before[factor.pivots().slot[k]];
  };
  if (onTape) record();
  if (!onTape) CHECK(factor.factorise(columns, basic, 0.1));
  for (int step = 0; step < 4 * rows; ++step) {
    const std::vector<double> entering = columnOf(columns, step % columns.lines(), rows);
    WorkVector x = workVector(entering, dice.between(0, 1)), twin = workVector(entering, 0);
    factor.solveBoth(x, twin);
    std::vector<double> product(rows, 0);
    int slot = 0;
    for (int s = 0; s < rows; ++s) {
      const std::vector<double> column = columnOf(columns, basic[s], rows);
      for (int i = 0; i < rows; ++i) product[i] += x.value[s] * column[i];
      CHECK(test::near(twin.value[s], x.value[s]));
      if (std::abs(x.value[s]) > std::abs(x.value[slot])) slot = s;
    }
    for (int i = 0; i < rows; ++i) CHECK(test::near(product[i], entering[i]));
    if (x.count == 0) continue;

    WorkVector y = workVector(std::vector<double>(rows, 0), dice.between(0, 1));
    y.set(slot, 1);
    factor.solveTransposed(y, true);
    for (int s = 0; s < rows; ++s) {
      CHECK(test::near(dotProduct(y.value.data(), columnOf(columns, basic[s], rows).data(), rows), s == slot));
    }
    basic[slot] = step % columns.lines();
    const bool renew = !factor.update(slot, x.value[slot]) || dice.chance(0.02);
    if (renew && onTape) record();
    if (renew && !onTape)
      CHECK(dice.chance(0.4) ? factor.invert(columns, basic) : factor.factorise(columns, basic, 0.1));
    if (!onTape || !dice.chance(0.1)) continue;
    std::vector<std::byte> saved(factor.tape()->bytes());
    factor.tape()->save(saved.data());
    factor = Factor();
    factor.restore(saved.data());
  }
}

TEST(solvesStayExactThroughUpdatesOnEveryRoute) {
  for (const bool onTape : {false, true}) {
    exchangeColumns(1, 5, 0.5, onTape);
    exchangeColumns(2, 64, 0.04, onTape);
    exchangeColumns(3, 100, 0.03, onTape);
    exchangeColumns(4, 40, 0.9, onTape);
  }
}

TEST(aSingularBasisSaysHowToMendIt) {
  SparseMatrix columns;
  for (const double scale : {1.0, 3.0}) {
    columns.push(0, scale);
    columns.push(1, 2 * scale);
    columns.endLine();
  }
  std::vector<int> basic{0, 1, 4};
  Factor factor;
  CHECK(!factor.invert(columns, basic) && !factor.record(columns, basic, 0.1) &&
        !factor.factorise(columns, basic, 0.1));
  CHECK(factor.dependentSlots().size() == 1 && factor.uncoveredRows().size() == 1);
  basic[factor.dependentSlots()[0]] = 2 + factor.uncoveredRows()[0];
  CHECK(factor.factorise(columns, basic, 0.1));
}

TEST(everyFormOfTheLanesGivesTheSameBits) {
  const auto exercise = [](const Lanes& form) {
    test::Dice dice(9);
    std::vector<double> a(17 * 24), b(a.size());
    for (double& value : a) value = dice.between(-9, 9) / 7.0;
    for (double& value : b) value = dice.between(-9, 9) / 3.0;
    std::vector<int> found(2 * a.size() + 8);
    form.eliminateBelow(a.data(), 17, 20, 17);
    form.subtractMultiple(a.data(), 0.3, b.data(), 403);
    const int listed[] = {4, 0, 7};
    const double* tile[] = {&b[0], &b[9], &b[30], &b[41]};
    form.combineLines(b.data(), 40, listed, &b[5], 3, &a[300]);
    form.subtractFromLines(a.data(), 40, listed, &b[8], 3, &b[50]);
    form.multiplyTile(tile, &b[100], 7, 16, &a[340]);
    const int products = form.findProductsAbove(a.data(), b.data(), -1, 0.5, 403, found.data());
    found.resize(products + form.findNonzeros(a.data(), 0.4, 403, found.data() + products));
    const Polyhedron polyhedron{dice.matrix(3, 3, 0.8), {-9, -20, -kInfinity}, {20, kInfinity, 9}};
    std::vector<Mask> candidates(4, 0xf7ff0fff), inside(4);
    form.findInside(polyhedron, b.data(), 136, 4, candidates.data(), inside.data());
    CHECK(products > 0 && inside != candidates && inside != std::vector<Mask>(4));
    for (const double* other : {&b[200], static_cast<double*>(nullptr)})
      a.push_back(form.sumChosen(b.data(), other, inside.data(), 4));

    std::vector<float> floats(b.begin(), b.end()), combined(kFloatTile);
    form.combineFloats(floats.data(), listed, &floats[300], 3, combined.data());
    std::vector<int> chosen(56);
    for (const int width : {8, 16, 56}) {
      std::vector<float> highest(width);
      form.findHighestLines({&floats[3], &floats[20], &floats[9], &floats[290], 5, 2, width}, highest.data(),
                            chosen.data());
      combined.insert(combined.end(), highest.begin(), highest.end());
      found.insert(found.end(), chosen.begin(), chosen.end());
    }
    std::vector<std::uint8_t> left(203, 1), right(left);
    for (const int k : {0, 31, 32, 63, 130, 202}) right[k] = 2;
    std::vector<int> differences(207);
    differences.resize(form.findDifferences(left.data(), right.data(), 203, differences.data()));
    CHECK(differences == (std::vector<int>{0, 31, 32, 63, 130, 202}));
    const std::vector<std::uint16_t> wide(right.begin(), right.end());
    std::vector<int> equal(6);
    CHECK(form.findEqual(wide.data(), 2, 203, equal.data()) == 6 && equal == differences);
    return std::tuple(a, found, inside, combined);
  };
  for (const Lanes& form : formsOfLanes()) CHECK(exercise(form) == exercise(formsOfLanes().front()));
}

}  // namespace
}  // namespace lshaped
