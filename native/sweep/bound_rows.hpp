// A row with one entry in W is only a bound on its column, which moves with x and the scenario. The sweep keeps such
// rows out of the simplex method's matrix.
#pragma once

#include "sweep/data.hpp"

namespace lshaped {

// Writes each random bound of a column as a row with a random right-hand side, so that its scenarios can share bases.
// A column with a bound that is infinite in some scenario stays as it is.
void writeRandomBoundsAsRows(RecourseData& data);

// Moves the rows that can serve as bounds to the end, sorted by column, with the columns whose bounds differ between
// scenarios first. Returns the number of other rows, and writes where each row stood.
int sortBoundRowsLast(RecourseData& data, std::vector<int>& formerRow);

// Those rows once scaled: lower[k] + rhs <= y <= upper[k] + rhs for the column y of row k.
struct BoundRows {
  // Of a column with such rows: their range, and its own bounds.
  struct Column {
    int variable, begin, end;
    double lower, upper;
  };

  // Takes the rows of `data` from `first` on, and appends to `scaling` the factors that turn their entries into 1.
  void load(const RecourseData& data, int first, Scaling& scaling);
  int rows() const { return sizeOf(lower); }

  std::vector<double> lower, upper;
  std::vector<int> variableOf;
  std::vector<Column> columns;
  int randomColumns = 0;     // the bounds of the rest depend on x alone
  std::vector<int> placeOf;  // by variable: its place in `columns`, or -1
};

}  // namespace lshaped
