"""The options, and the flags that they become."""

import json
import os
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import SupportsFloat, TypeAlias, TypedDict

from ._errors import InputError
from ._results import Output

FilePath: TypeAlias = str | os.PathLike[str]
Plan: TypeAlias = Output | Mapping[str, float] | FilePath
"""A result, values by the names of first-stage columns, or a file of either."""


class NetworkOptions(TypedDict, total=False):
    """For a PyPSA network, as in its own `optimize`."""

    snapshots: object
    multi_investment_periods: bool
    transmission_losses: bool | int | Mapping[str, object]
    linearized_unit_commitment: bool
    include_objective_constant: bool
    committable_big_m: float
    extra_functionality: Callable[..., object]
    assign_all_duals: bool


class Options(NetworkOptions, total=False):
    """Any other flag of the command is an option too, with `_` for `-`. None leaves an option out."""

    split: object
    """The first stage: a variable, a name with `*` for any characters, or a list of these."""
    probabilities: Mapping[str, float] | Mapping[int, float] | Iterable[float] | FilePath | None
    """By scenario, or in order, or the file of a table, or "auto" for the ratios between the scenarios' costs."""
    progress: bool
    backend: str | None
    method: str | None
    cuts: str | int | None
    feasibility_cuts: str | None
    stabilization: str | None
    threads: int | None
    gap: float | None
    time_limit: float | None
    max_iterations: int | None
    relax: bool
    sample: int | None
    sampling: str | None
    reduce: int | None
    seed: int | None
    duals: bool
    cvar: float | None
    cvar_weight: float | None
    start: Plan | None
    checkpoint: FilePath | None
    redis: str | None
    report: FilePath | None
    solution: FilePath | None
    outcomes: FilePath | None


def flags_of(options: Mapping[str, object], folder: Path) -> list[str]:
    """The flags for some options. The command judges their names and their values."""
    return [
        "--" + name.replace("_", "-") + ("" if value is True else f"={_text_of(name, value, folder)}")
        for name, value in options.items()
        if value is not None and value is not False
    ]


def _text_of(name: str, value: object, folder: Path) -> object:
    """A value that the command takes from a file is written to one in `folder`."""
    path = folder / name
    if isinstance(value, str | os.PathLike):
        return os.fspath(value)
    if name in ("start", "first_stage") and (plan := values_in(value)) is not None:
        path = path.with_suffix(".json")
        path.write_text(json.dumps(plan), encoding="utf-8")
    elif name == "split" and isinstance(value, Iterable):
        path.write_text("\n".join(map(str, value)), encoding="utf-8")
    elif name != "probabilities":
        return value
    elif (named := numbers_by_name(value, "The option probabilities")) is not None:
        write_table(path, [("scenario", "probability"), *named.items()])
    else:
        write_table(path, [["probability"], *([probability] for probability in probabilities_in(value))])
    return path


def write_table(path: Path, lines: Iterable[Iterable[object]]) -> None:
    rows = (",".join('"' + str(cell).replace('"', '""') + '"' for cell in line) for line in lines)
    path.write_text("\n".join(rows), encoding="utf-8")


def probabilities_in(given: object) -> list[float]:
    if isinstance(given, str) or not isinstance(given, Iterable):
        raise InputError(f"The option probabilities needs a number for each scenario, not {given!r}.")
    return [number(value, "The option probabilities") for value in given]


def values_in(plan: object) -> dict[str, float] | None:
    """The values of a plan, unless it is a file."""
    if not isinstance(plan, Output):
        return numbers_by_name(plan, "The plan")
    if plan.first_stage is None:
        raise InputError(f"The result holds no plan: its status is {plan['status']}.")
    return plan.first_stage


def numbers_by_name(given: object, subject: str) -> dict[str, float] | None:
    """The items of a mapping or of a pandas series, or None for anything else."""
    if not hasattr(given, "items"):
        return None
    return {str(name): number(value, subject) for name, value in given.items()}


def number(value: object, subject: str) -> float:
    if not isinstance(value, SupportsFloat):
        raise InputError(f"{subject} must hold numbers, not {value!r}.")
    return float(value)
