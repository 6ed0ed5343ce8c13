#include "integer/gomory.hpp"

#include <optional>

namespace lshaped {
namespace {

// A cut has at most this many entries, and one more for so many columns. Denser ones slow every pivot.
constexpr int kCutEntries = 40, kColumnsPerCutEntry = 20;
// Two cuts whose normals have a larger cosine are much the same.
constexpr double kParallel = 0.95;

double fractionOf(double value) { return value - std::floor(value); }

// A variable of the summed rows, which is a column or a row's activity, as `bound + sign * t` with t >= 0.
struct Substitution {
  int variable;
  double coefficient, bound, sign;
  bool whole;
};

class GomorySeparator {
 public:
  GomorySeparator(const IntegerPiece& piece, Relaxation& relaxation)
      : piece_(piece), relaxation_(relaxation), program_(relaxation.solver.program()), columns_(sizeOf(program_.cost)) {
    for (int i = 0; i < program_.rows.lines(); ++i) {
      activities_.push_back(program_.rows.dot(i, relaxation.values.data()));
      bool whole = true;
      for (int k = program_.rows.start[i]; whole && k < program_.rows.start[i + 1]; ++k)
        whole = piece.isInteger[program_.rows.index[k]] && fractionOf(program_.rows.value[k]) == 0;
      wholeRows_.push_back(whole);
    }
  }

  std::optional<IntegerCut> cutFrom(const std::vector<double>& multipliers) {
    cut_ = {};
    cut_.validity = {std::vector<double>(piece_.copies, -kInfinity), std::vector<double>(piece_.copies, kInfinity)};
    if (!sumRows(multipliers) || !round() || !compress()) return std::nullopt;
    return cut_;
  }

 private:
  // Writes multipliers'(A y - activities) = 0 as a sum of terms in the t's that equals `side_`.
  bool sumRows(const std::vector<double>& multipliers) {
    terms_.clear();
    dense_.assign(columns_, 0);
    side_ = size_ = 0;
    for (int i = 0; i < sizeOf(multipliers); ++i) {
      if (std::abs(multipliers[i]) < tolerance::kSpeck) continue;
      program_.rows.subtract(i, -multipliers[i], dense_.data());
      if (!substitute(columns_ + i, -multipliers[i], activities_[i], program_.rowLower[i], program_.rowUpper[i]))
        return false;
      if (i >= piece_.program.rows.lines()) inherit(relaxation_.cutOfRow(i).validity);
    }
    for (int j = 0; j < columns_; ++j) {
      if (!substitute(j, dense_[j], relaxation_.values[j], program_.columnLower[j], program_.columnUpper[j]))
        return false;
    }
    return true;
  }

  bool substitute(int variable, double coefficient, double value, double lower, double upper) {
    const bool isColumn = variable < columns_;
    const bool whole = isColumn ? piece_.isInteger[variable] : wholeRows_[variable - columns_];
    // Only the fraction of the side matters, to which a whole multiple of a whole number adds nothing.
    if (std::abs(coefficient - (whole ? std::round(coefficient) : 0)) < tolerance::kCutNoise && (isColumn || whole)) {
      size_ += std::abs(coefficient * value);
      return true;
    }
    const bool fromUpper = upper - value < value - lower;
    const double bound = fromUpper ? upper : lower, sign = fromUpper ? -1 : 1;
    if (std::isinf(bound)) return false;
    side_ -= coefficient * bound;
    size_ += std::abs(coefficient * bound);
    if (variable < piece_.copies) relyOn(variable, fromUpper);
    if (variable < piece_.copies || lower < upper)
      terms_.push_back({variable, sign * coefficient, bound, sign, whole && fractionOf(bound) == 0});
    return true;
  }

  // The sum of the t's, each times its weight, is at least 1.
  bool round() {
    const double fraction = fractionOf(side_);
    if (std::min(fraction, 1 - fraction) < tolerance::kCutFraction || size_ > tolerance::kCutRange) return false;
    dense_.assign(columns_, 0);
    cut_.side = 1 - tolerance::kRoundoff * (1 + size_) / std::min(fraction, 1 - fraction);
    for (const auto& [variable, coefficient, bound, sign, whole] : terms_) {
      const double up = whole ? fractionOf(coefficient) : coefficient, down = whole ? 1 - up : -up;
      const double rising = up / fraction, falling = down / (1 - fraction);
      const double weight = sign * (whole ? std::min(rising, falling) : std::max(rising, falling));
      cut_.side += weight * bound;
      if (variable < columns_) {
        dense_[variable] += weight;
      } else {
        program_.rows.subtract(variable - columns_, -weight, dense_.data());
      }
    }
    return true;
  }

  // Moves faint entries to the side through their columns' bounds.
  bool compress() {
    double largest = 0, squares = 0;
    for (const double entry : dense_) largest = std::max(largest, std::abs(entry));
    for (int j = 0; j < columns_; ++j) {
      const double entry = dense_[j];
      if (std::abs(entry) <= tolerance::kZero * largest) continue;
      if (std::abs(entry) * tolerance::kCutRange >= largest) {
        cut_.index.push_back(j);
        cut_.value.push_back(entry);
        squares += entry * entry;
        continue;
      }
      cut_.side -= entry * (entry > 0 ? program_.columnUpper[j] : program_.columnLower[j]);
      if (j < piece_.copies) relyOn(j, entry > 0);
    }
    if (squares == 0 || sizeOf(cut_.index) > kCutEntries + columns_ / kColumnsPerCutEntry) return false;
    const double length = std::sqrt(squares);
    for (double& entry : cut_.value) entry /= length;
    cut_.side /= length;
    return cut_.violationAt(relaxation_.values) > tolerance::kCutDepth;
  }

  void relyOn(int copy, bool upper) {
    if (upper) {
      cut_.validity.upper[copy] = program_.columnUpper[copy];
    } else {
      cut_.validity.lower[copy] = program_.columnLower[copy];
    }
  }

  void inherit(const ColumnBox& validity) {
    for (int k = 0; k < piece_.copies; ++k) {
      cut_.validity.lower[k] = std::max(cut_.validity.lower[k], validity.lower[k]);
      cut_.validity.upper[k] = std::min(cut_.validity.upper[k], validity.upper[k]);
    }
  }

  const IntegerPiece& piece_;
  const Relaxation& relaxation_;
  const Program& program_;
  const int columns_;
  std::vector<double> activities_, dense_;
  std::vector<std::uint8_t> wholeRows_;
  std::vector<Substitution> terms_;
  double side_ = 0, size_ = 0;
  IntegerCut cut_;
};

double cosineOf(const IntegerCut& a, const IntegerCut& b) {
  double sum = 0;
  for (int i = 0, k = 0; i < sizeOf(a.index) && k < sizeOf(b.index);) {
    const int order = a.index[i] - b.index[k];
    if (order == 0) sum += a.value[i] * b.value[k];
    i += order <= 0;
    k += order >= 0;
  }
  return sum;
}

}  // namespace

std::vector<IntegerCut> findGomoryCuts(const IntegerPiece& piece, Relaxation& relaxation) {
  GomorySeparator separator(piece, relaxation);
  std::vector<IntegerCut> found, chosen;
  std::vector<std::pair<double, int>> order;
  std::vector<double> multipliers;
  for (const int column : piece.integers) {
    const double fraction = fractionOf(relaxation.values[column]);
    if (std::min(fraction, 1 - fraction) < tolerance::kCutFraction) continue;
    if (!relaxation.solver.tableauRow(column, multipliers)) continue;
    if (auto cut = separator.cutFrom(multipliers)) {
      order.emplace_back(-cut->violationAt(relaxation.values), sizeOf(found));
      found.push_back(std::move(*cut));
    }
  }
  std::sort(order.begin(), order.end());
  for (const auto& [depth, place] : order) {
    IntegerCut& cut = found[place];
    const auto isLike = [&](const IntegerCut& other) { return cosineOf(cut, other) > kParallel; };
    if (std::none_of(chosen.begin(), chosen.end(), isLike)) chosen.push_back(std::move(cut));
  }
  return chosen;
}

}  // namespace lshaped
