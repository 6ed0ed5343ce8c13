#pragma once

#include "simplex/basis.hpp"

namespace lshaped {

// Improves on the slack basis. The logical of an equation must leave it, and a free column must enter, each at the cost
// of a pivot. Here equations take columns with no cost instead, which leaves every dual at zero, and so the basis as
// dual feasible as it was. No column has an entry in another's equation: chains of them would make every later solve
// denser.
void crash(Basis& basis);

}  // namespace lshaped
