"""What the command prints under `--json`."""

import re
from collections.abc import Iterator, Mapping
from typing import Literal

Status = Literal["optimal", "infeasible", "unbounded", "time-limit", "iteration-limit", "aborted", "stalled"]


class Output(Mapping[str, object]):
    """The command's JSON, as a mapping. Each field is also an attribute in Python's spelling, such as `first_stage`."""

    objective: float | None
    """The true value of `first_stage`, with the objective's constant, or None with no feasible plan."""
    first_stage: dict[str, float] | None
    scenarios: int
    backend: str
    warnings: list[str]
    reason: str | None = None
    """Why the work stalled, or what makes the model infeasible or unbounded."""

    _SHOWN: tuple[str, ...] = ()

    def __init__(self, fields: Mapping[str, object]) -> None:
        self._fields = fields
        for key, value in fields.items():
            if not hasattr(Mapping, key):
                setattr(self, re.sub("[A-Z]", r"_\g<0>", key).lower(), value)

    def __getitem__(self, key: str) -> object:
        return self._fields[key]

    def __iter__(self) -> Iterator[str]:
        return iter(self._fields)

    def __len__(self) -> int:
        return len(self._fields)

    def __repr__(self) -> str:
        names = ("status", "objective", *self._SHOWN)
        shown = (f"{name}={getattr(self, name)!r}" for name in names if hasattr(self, name))
        return f"{type(self).__name__}({', '.join(shown)})"


class Result(Output):
    """What `solve` returns."""

    status: Status
    sense: Literal["minimize", "maximize"]
    bound: float | None
    gap: float | None
    iterations: int
    risk: dict[str, float] | None = None
    """Under the option `cvar`: the `mean` and the `tail`."""
    linking: list[dict[str, object]] | None = None
    """Each constraint across the scenarios, where a model has any."""
    reduction: dict[str, object] | None = None
    """Under the option `reduce`: the scenarios that were chosen, and the value of the plan on all."""
    probabilities: dict[str, float] | None = None
    """By scenario, where the scenarios were found within one model."""

    _SHOWN = ("gap", "scenarios", "iterations")


class Evaluation(Output):
    """What `evaluate` returns."""

    status: Status | Literal["done"]
    mean: float | None
    standard_deviation: float | None
    quantiles: list[dict[str, float]] | None
    tail: float | None = None

    _SHOWN = ("mean", "standard_deviation")


class Analysis(Output):
    """What `analyze` returns."""

    status: Status | Literal["done"]
    evpi: float | None
    """The expected value of perfect information."""
    vss: float | None
    """The value of the stochastic solution."""

    _SHOWN = ("evpi", "vss")
