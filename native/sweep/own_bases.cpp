#include "sweep/own_bases.hpp"

namespace lshaped {
namespace {

// Factors get this much room to grow in. Those that outgrow it are made afresh, which also keeps solves short.
constexpr double kRoomToGrow = 1.25;

// Has the next scenario's bytes fetched from memory while this one is solved.
void prefetch([[maybe_unused]] const std::byte* bytes, [[maybe_unused]] std::size_t count) {
#ifdef __GNUC__
  for (std::size_t k = 0; k < count; k += 64) __builtin_prefetch(bytes + k, 0, 2);
#endif
}

}  // namespace

OwnBases::OwnBases(const ScaledProgram& program, int scenarios, double factorBytes)
    : snapshotBytes_(snapshotBytes(program)),
      snapshots_(new std::byte[scenarios * snapshotBytes_]),
      entries_(scenarios),
      spareBytes_(factorBytes) {}

bool OwnBases::restore(int scenario, Basis& basis) const {
  const Entry& entry = entries_[scenario];
  if (entry.hasBasis) basis.restore(&snapshots_[scenario * snapshotBytes_]);
  if (entry.bytes > 0) basis.restoreFactors(entry.factors.get());
  if (scenario + 1 < sizeOf(entries_)) {
    prefetch(&snapshots_[(scenario + 1) * snapshotBytes_], snapshotBytes_);
    prefetch(entries_[scenario + 1].factors.get(), entries_[scenario + 1].bytes);
  }
  return entry.hasBasis;
}

void OwnBases::keep(int scenario, const Basis& basis, bool solved) {
  Entry& entry = entries_[scenario];
  basis.save(&snapshots_[scenario * snapshotBytes_]);
  entry.hasBasis = true;
  const std::size_t bytes = solved ? basis.factorBytes() : 0;
  if (bytes > entry.room && entry.bytes == 0) {
    const std::size_t room = static_cast<std::size_t>(kRoomToGrow * static_cast<double>(bytes));
    const double more = static_cast<double>(room - entry.room);
    if (more <= spareBytes_) {
      entry.factors.reset(new std::byte[entry.room = room]);
      spareBytes_ -= more;
    }
  }
  entry.bytes = bytes <= entry.room ? bytes : 0;
  if (entry.bytes > 0) basis.saveFactors(entry.factors.get());
}

}  // namespace lshaped
