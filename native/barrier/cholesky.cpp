#include "barrier/cholesky.hpp"

#include "sparse/lanes.hpp"

namespace lshaped {
namespace {

// A thread takes panels for about this many multiplications at a time.
constexpr double kBatchWork = 2e5;
// A pivot that is less than this share of its diagonal entry is all rounding. Its row depends on the others, and a huge
// pivot takes it out of the system.
constexpr double kLostPivot = 1e-15, kHugePivot = 1e100;

}  // namespace

Cholesky::Cholesky(Panels panels, int positive, int threads)
    : panels_(std::move(panels)), scratch_(threads), pool_(threads) {
  const int size = sizeOf(panels_.placeOf);
  values.resize(panels_.entries);
  for (auto* byPlace : {&pivot_, &sign_, &work_}) byPlace->resize(size);
  for (int node = 0; node < size; ++node) sign_[panels_.placeOf[node]] = node < positive ? 1 : -1;
  for (Scratch& scratch : scratch_) {
    scratch.rowPlace.resize(size);
    scratch.packed.resize(kWidestPanel * kWidestPanel);
    scratch.product.resize(kTileRows * kWidestPanel);
  }
  double work = kBatchWork;
  for (int p = 0; p < sizeOf(panels_.all); ++p) {
    const Panels::Panel& panel = panels_.all[p];
    if (work >= kBatchWork) batches_.push_back(p), work = 0;
    work += static_cast<double>(panel.rows.size() * (panel.width + panel.sources.size())) * panel.width;
  }
  batches_.push_back(sizeOf(panels_.all));
}

bool Cholesky::factorise(const Limits& limits) {
  std::vector<std::atomic<bool>> done(panels_.all.size());
  std::atomic<int> next{0};
  std::atomic<bool> stopped{false};
  pool_.run([&](int thread) {
    Scratch& scratch = scratch_[thread];
    double diagonal[kWidestPanel];
    // A batch that has been taken is always finished, since another thread may be waiting for it.
    while (!stopped) {
      const int batch = next++;
      if (batch + 1 >= sizeOf(batches_)) return;
      for (int p = batches_[batch]; p < batches_[batch + 1]; ++p) {
        const Panels::Panel& panel = panels_.all[p];
        for (int r = 0; r < sizeOf(panel.rows); ++r) scratch.rowPlace[panel.rows[r]] = r;
        for (int k = 0; k < panel.width; ++k) diagonal[k] = values[panel.offset + k * (panel.width + 1)];
        for (const auto& [source, from] : panel.sources) {
          while (!done[source].load(std::memory_order_acquire)) ThreadPool::yield();
          subtractSource(panel, panels_.all[source], from, scratch);
        }
        factorisePanel(panel, diagonal, scratch);
        done[p].store(true, std::memory_order_release);
      }
      if (limits.reached()) stopped = true;
    }
  });
  return !stopped;
}

// The source's rows from `from` on, times D, times those of its rows that are the target's columns.
void Cholesky::subtractSource(const Panels::Panel& target, const Panels::Panel& source, int from, Scratch& scratch) {
  const int depth = source.width, height = sizeOf(source.rows);
  const double* rows = &values[source.offset];
  int columns[kWidestPanel], count = 0;
  for (; from + count < height && source.rows[from + count] < target.first + target.width; ++count)
    columns[count] = source.rows[from + count] - target.first;
  const int width = (count + kTileColumns - 1) / kTileColumns * kTileColumns;
  for (int k = 0; k < depth; ++k) {
    double* packed = &scratch.packed[k * width];
    for (int j = 0; j < count; ++j) packed[j] = pivot_[source.first + k] * rows[(from + j) * depth + k];
    std::fill(packed + count, packed + width, 0.0);
  }
  const bool contiguous = columns[count - 1] - columns[0] == count - 1;
  for (int r = from; r < height; r += kTileRows) {
    // The last tile repeats the last row, rather than read those of a panel that another thread may be writing.
    const double* tile[kTileRows];
    for (int i = 0; i < kTileRows; ++i) tile[i] = rows + static_cast<std::size_t>(std::min(r + i, height - 1)) * depth;
    lanes().multiplyTile(tile, scratch.packed.data(), depth, width, scratch.product.data());
    for (int i = 0; i < kTileRows && r + i < height; ++i) {
      const std::size_t row = scratch.rowPlace[source.rows[r + i]];
      double* __restrict into = &values[target.offset + row * target.width];
      const double* __restrict product = &scratch.product[i * width];
      if (contiguous) {
        into += columns[0];
        for (int j = 0; j < count; ++j) into[j] -= product[j];
      } else {
        for (int j = 0; j < count; ++j) into[columns[j]] -= product[j];
      }
    }
  }
}

// Each row is solved against the panel's triangle, whose transpose grows in the scratch as the first rows are done.
void Cholesky::factorisePanel(const Panels::Panel& panel, const double* diagonal, Scratch& scratch) {
  const int width = panel.width;
  double* transposed = scratch.packed.data();
  double inverse[kWidestPanel];
  for (int r = 0; r < sizeOf(panel.rows); ++r) {
    double* __restrict row = &values[panel.offset + static_cast<std::size_t>(r) * width];
    const int known = std::min(r, width);
    double taken = 0;
    for (int k = 0; k < known; ++k) {
      const double entry = row[k];
      const double* __restrict above = transposed + k * width;
      if (entry == 0) continue;
      for (int j = k + 1; j < known; ++j) row[j] -= entry * above[j];
      row[k] = entry * inverse[k];
      taken += entry * row[k];
    }
    if (r >= width) continue;
    const double sign = sign_[panel.first + r], pivot = row[r] - taken;
    pivot_[panel.first + r] = sign * pivot > kLostPivot * std::abs(diagonal[r]) ? pivot : sign * kHugePivot;
    inverse[r] = 1 / pivot_[panel.first + r];
    for (int k = 0; k < r; ++k) transposed[k * width + r] = row[k];
  }
}

void Cholesky::solve(std::vector<double>& v) {
  for (int node = 0; node < sizeOf(v); ++node) work_[panels_.placeOf[node]] = v[node];
  for (const Panels::Panel& panel : panels_.all) {
    const double* row = &values[panel.offset];
    for (int r = 0; r < sizeOf(panel.rows); ++r, row += panel.width)
      work_[panel.rows[r]] -= dotProduct(row, &work_[panel.first], std::min(r, panel.width));
  }
  for (int k = 0; k < sizeOf(v); ++k) work_[k] /= pivot_[k];
  for (auto panel = panels_.all.rbegin(); panel != panels_.all.rend(); ++panel) {
    double* __restrict own = &work_[panel->first];
    for (int r = sizeOf(panel->rows) - 1; r > 0; --r) {
      const double* __restrict row = &values[panel->offset + static_cast<std::size_t>(r) * panel->width];
      const double known = r < panel->width ? own[r] : work_[panel->rows[r]];
      for (int k = 0, end = std::min(r, panel->width); k < end; ++k) own[k] -= known * row[k];
    }
  }
  for (int node = 0; node < sizeOf(v); ++node) v[node] = work_[panels_.placeOf[node]];
}

}  // namespace lshaped
