"""Policies for models with more than two stages, which come from files."""

import json
import os
from collections.abc import Mapping
from typing import Literal, TypedDict, Unpack, cast

from ._api import run
from ._errors import InputError
from ._options import FilePath, numbers_by_name
from ._results import Output, Status


class PolicyOptions(TypedDict, total=False):
    """Any other flag of the command is an option too, with `_` for `-`. None leaves an option out."""

    progress: bool
    backend: str | None
    threads: int | None
    time_limit: float | None
    max_iterations: int | None
    gap: float | None
    stop_at_bound: float | None
    cvar: float | None
    cvar_weight: float | None
    sample: int | None
    seed: int | None
    sampling: str | None
    relax: bool
    maximize: bool
    paths: int | None
    scenarios: FilePath | None
    """For `simulate`: a table of your own paths, in place of drawn ones."""
    report: FilePath | None
    solution: FilePath | None


class Training(Output):
    """What `train` returns. `objective` is None unless the scenario tree is small enough to go through."""

    status: Status | Literal["converged"]
    bound: float | None
    estimate: dict[str, float] | None
    """The `mean` of fresh paths, the `halfWidth` of its 95% interval, and the number of `paths`."""
    stages: int
    iterations: int

    _SHOWN = ("bound", "estimate", "iterations")


class Simulation(Output):
    """What `simulate` returns."""

    status: Literal["done", "time-limit", "aborted"]
    bound: float | None
    estimate: dict[str, float] | None
    objectives: list[float | None]
    """That of each path, or None for one that came to a state with no feasible decision."""

    _SHOWN = ("estimate",)


class Decision(Output):
    """What `decide` returns. Only an optimal one has values."""

    status: Literal["optimal", "infeasible", "unbounded"]
    state: dict[str, float]
    """What leaves the stage, named as the next one takes it."""
    marginal_values: dict[str, float]
    """For each state that entered, the rate at which the objective from here on changes with it."""
    cost_to_go: float

    _SHOWN = ("state", "marginal_values")

    @property
    def columns(self) -> dict[str, float]:
        """The value of each column. The field is `values`, which a mapping has as a method."""
        return cast(dict[str, float], self["values"])


def train(model: FilePath, policy: FilePath, /, **options: Unpack[PolicyOptions]) -> Training:
    """Trains a policy for a model in SMPS or StochOptFormat, saves it in a file, and goes on from one that is there.

    Ctrl-C ends the training, and keeps the policy so far.
    """
    return Training(run("solve", _path(model), {**options, "policy": policy}))


def simulate(model: FilePath, policy: FilePath, /, **options: Unpack[PolicyOptions]) -> Simulation:
    """Runs a saved policy along drawn paths, or along those of the table `scenarios`."""
    return Simulation(run("simulate", _path(model), {**options, "policy": policy}))


def decide(
    model: FilePath,
    policy: FilePath,
    /,
    stage: int | str,
    state: Mapping[str, float] | None = None,
    observation: Mapping[str, float] | None = None,
    **options: Unpack[PolicyOptions],
) -> Decision:
    """The decision of a saved policy at a stage, counted from 0, or at a node by its name."""
    given = {"state": state, "observation": observation}
    numbers = {name: _as_json(values, name) for name, values in given.items() if values is not None}
    place = {"node" if isinstance(stage, str) else "stage": stage}
    return Decision(run("decide", _path(model), {**options, **numbers, **place, "policy": policy}))


def _path(model: object) -> FilePath:
    if isinstance(model, str | os.PathLike):
        return model
    raise InputError(f"A model with more than two stages is the path of a file, not {type(model).__name__}.")


def _as_json(values: object, name: str) -> str:
    numbers = numbers_by_name(values, f"The {name}")
    if numbers is None:
        raise InputError(f"The {name} must map names to numbers, not be {values!r}.")
    return json.dumps(numbers)
