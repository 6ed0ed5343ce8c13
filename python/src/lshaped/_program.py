"""A model as plain lists, which is all that the four tools have in common, and its MPS file."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import accumulate, islice
from math import inf, isfinite
from operator import add, gt
from pathlib import Path

from ._errors import InputError

# These would end a name in MPS or in a list of names, be a wildcard, or begin a comment or a spreadsheet's formula.
UNPORTABLE = re.compile(r"""[\s\x00-\x1f\ufeff\ud800-\udfff*;"]""")
UNPORTABLE_START = tuple("$#'=+-@\uff1d\uff0b\uff0d\uff20")
# MPS has no word for infinity.
HUGE = 1e30


def portable(text: str) -> str:
    """A part of a name, with `_` for each character that the command's files cannot hold."""
    return UNPORTABLE.sub("_", text)


def portable_name(name: str) -> str:
    return "_" * (not name or name.startswith(UNPORTABLE_START)) + portable(name)


def unique(names: list[str]) -> list[str]:
    """The names, with `~2`, `~3` and so on after any that repeats."""
    taken = set(names)
    if len(taken) == len(names):
        return names
    counts: dict[str, int] = {}
    distinct = []
    for name in names:
        own = name
        while name in counts and own in taken:
            counts[name] += 1
            own = f"{name}~{counts[name]}"
        counts.setdefault(name, 1)
        taken.add(own)
        distinct.append(own)
    return distinct


@dataclass
class Matrix:
    """Column `j` has the entries from `starts[j]` up to `starts[j + 1]`."""

    starts: Sequence[int]
    rows: Sequence[int]
    values: Sequence[float]

    @staticmethod
    def from_rows(rows: Iterable[Iterable[tuple[int, float]]], width: int) -> "Matrix":
        """Each row lists its columns with their coefficients."""
        columns: list[list[tuple[int, float]]] = [[] for _ in range(width)]
        for row, terms in enumerate(rows):
            for column, value in terms:
                if value != 0:
                    columns[column].append((row, float(value)))
        entries = [entry for column in columns for entry in column]
        return Matrix([0, *accumulate(map(len, columns))], [row for row, _ in entries], [value for _, value in entries])


@dataclass
class Program:
    """Its names are portable and unique, and its numbers are Python's own floats."""

    name: str
    maximize: bool
    constant: float
    column_names: list[str]
    cost: Sequence[float]
    column_lower: Sequence[float]
    column_upper: Sequence[float]
    integer: Sequence[bool]
    row_names: list[str]
    row_lower: Sequence[float]
    row_upper: Sequence[float]
    matrix: Matrix
    quadratic: dict[tuple[int, int], float] = field(default_factory=dict)
    """One triangle of the H in x'Hx / 2."""

    def write(self, path: Path) -> None:
        _check(self)
        with path.open("w", buffering=2**20, encoding="utf-8", newline="\n") as file:
            file.writelines(_sections(self))


def _check(program: Program) -> None:
    """The command would name a line of a file that the user never sees. A sum finds a bad number quickly."""
    columns, rows, matrix = program.column_names, program.row_names, program.matrix
    if not columns:
        raise InputError("The model has no variables.")
    for what, names, values, sound in (
        ("The objective's", ["constant"], [program.constant], isfinite),
        ("The cost of", columns, program.cost, isfinite),
        ("A coefficient in", map(rows.__getitem__, matrix.rows), matrix.values, isfinite),
        ("The lower bound of", columns, program.column_lower, inf.__gt__),
        ("The upper bound of", columns, program.column_upper, (-inf).__lt__),
        ("The lower limit of", rows, program.row_lower, inf.__gt__),
        ("The upper limit of", rows, program.row_upper, (-inf).__lt__),
    ):
        if not sound(sum(values)):
            for name, value in zip(names, values, strict=True):
                if not sound(value):
                    raise InputError(f"{what} {name} is {value}.")


def _sections(program: Program) -> Iterator[str]:
    def sides() -> Iterator[tuple[str, float, float]]:
        return zip(program.row_names, program.row_lower, program.row_upper, strict=True)

    numerals = _Numerals()
    objective, impossible = (_unused(name, program.row_names) for name in ("objective", "crossed_sides"))
    yield f"NAME {portable_name(program.name)}\nOBJSENSE\n {'MAX' if program.maximize else 'MIN'}\n"
    yield f"ROWS\n N {objective}\n"
    yield "".join(
        [
            f" E {name}\n" if low == up else f" L {name}\n" if low == -inf else f" G {name}\n"
            for name, low, up in sides()
        ]
    )
    # A range cannot say that a row's sides cross, so an empty row that must reach 1 says it.
    crossed = any(map(gt, program.row_lower, program.row_upper))
    yield f" G {impossible}\n" * crossed
    yield "COLUMNS\n"
    yield from _columns(program, objective, numerals)
    yield f"RHS\n rhs {objective} {-program.constant!r}\n" + f" rhs {impossible} 1\n" * crossed
    yield "".join([f" rhs {name}{numerals[side]}" for name, low, up in sides() if (side := up if low == -inf else low)])
    yield "RANGES\n"
    yield "".join([f" range {name}{numerals[up - low]}" for name, low, up in sides() if -inf < low < up < inf])
    yield "BOUNDS\n"
    yield "".join(map(_bounds, program.column_names, program.column_lower, program.column_upper, program.integer))
    if program.quadratic:
        names = program.column_names
        yield "QUADOBJ\n"
        yield from (f" {names[i]} {names[j]} {value!r}\n" for (i, j), value in program.quadratic.items())
    yield "ENDATA\n"


def _unused(name: str, taken: Sequence[str]) -> str:
    return _unused(name + "_", taken) if name in taken else name


class _Numerals(dict[float, str]):
    """The end of a line for each number. Spelling one is slow, and most of a model's repeat."""

    def __missing__(self, value: float) -> str:
        text = self[value] = f" {HUGE if value == inf else value!r}\n"
        return text


def _columns(program: Program, objective: str, numerals: _Numerals) -> Iterator[str]:
    matrix = program.matrix
    entries = map(add, map(program.row_names.__getitem__, matrix.rows), map(numerals.__getitem__, matrix.values))
    marked = False
    for name, cost, integer, start, end in zip(
        program.column_names, program.cost, program.integer, matrix.starts, matrix.starts[1:], strict=False
    ):
        if integer != marked:
            marked = integer
            yield f" marker 'MARKER' '{'INTORG' if integer else 'INTEND'}'\n"
        lead = f" {name} "
        if cost != 0 or start == end:
            yield f"{lead}{objective}{numerals[cost]}"
        if start < end:
            yield lead + lead.join(islice(entries, end - start))
    yield " marker 'MARKER' 'INTEND'\n" * marked


def _bounds(name: str, lower: float, upper: float, integer: bool) -> str:
    """With no line an integer column would be binary, and with only a negative upper bound any would lose its 0."""
    if lower == -inf:
        return f" FR bound {name}\n" if upper == inf else f" MI bound {name}\n UP bound {name} {upper!r}\n"
    low = f" LO bound {name} {lower!r}\n" if lower != 0 or integer or upper < 0 else ""
    return low if upper == inf else f"{low} UP bound {name} {upper!r}\n"
