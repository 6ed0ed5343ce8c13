"""The client with each way of solving. A pair leaves the right values in the model, or is refused by name."""

import socket

import pytest

import lshaped
from heating import BUILDING, BUYING, CONSTANT, DEMAND, PROBABILITIES, RUNNING, Variant, near
from test_pulp import by_highs, heating, pulp, state

each_sense = pytest.mark.parametrize("variant", [Variant(), Variant(maximize=True)], ids=["minimised", "maximised"])


def tail_by_highs(level):
    """The least CVaR of the cost, in the form of Rockafellar and Uryasev."""
    problem, build = heating()
    named = problem.variablesDict()
    threshold = problem.add_variable("threshold")
    excesses = {winter: problem.add_variable(f"excess_{winter}", 0) for winter in DEMAND}
    for winter, excess in excesses.items():
        running = pulp.lpSum(RUNNING[kind] * named[f"run_{kind}_{winter}"] for kind in build)
        problem += excess >= running + BUYING * named[f"buy_{winter}"] - threshold
    tail = threshold + pulp.lpSum(PROBABILITIES[winter] / (1 - level) * excesses[winter] for winter in DEMAND)
    problem.setObjective(CONSTANT + pulp.lpSum(BUILDING[kind] * build[kind] for kind in build) + tail)
    problem.solve(pulp.HiGHS(msg=False))
    return problem.objective.value(), {variable.name: variable.varValue for variable in build.values()}


@each_sense
def test_cvar(variant):
    problem, build = heating(variant)
    result = lshaped.solve(problem, probabilities=PROBABILITIES, cvar=0.6)
    tail, plan = tail_by_highs(0.6)
    assert result.objective == near(variant.sign * tail)
    assert {variable.name: variable.varValue for variable in build.values()} == near(plan)


@each_sense
def test_a_limit_and_then_its_checkpoint_on_wasm_with_both_files(variant, tmp_path):
    problem, _ = heating(variant)
    options = {"checkpoint": tmp_path / "saved", "stabilization": "none", "backend": "wasm"}
    with pytest.warns(lshaped.SolverWarning, match="not proved optimal"):
        stopped = lshaped.solve(problem, max_iterations=1, **options)
    assert (stopped.status, stopped.objective) == ("iteration-limit", near(problem.objective.value()))
    result = lshaped.solve(problem, solution=tmp_path / "all.csv", report=tmp_path / "page.html", **options)
    assert (result.backend, result["history"][0]["iteration"]) == ("wasm", 2)
    assert state(problem) == by_highs(heating(variant)[0])
    assert ',column,"build_pump",' in (tmp_path / "all.csv").read_text(encoding="utf-8")
    assert f" {abs(result.objective):,.0f} in all" in (tmp_path / "page.html").read_text(encoding="utf-8")


@pytest.mark.parametrize("option", ["sample", "reduce"])
def test_fewer_scenarios_would_leave_parts_of_the_model_unsolved(option):
    with pytest.raises(lshaped.InputError, match=f"option {option} is for a model in a file"):
        lshaped.solve(heating()[0], probabilities=PROBABILITIES, **{option: 2})


def test_a_sample_is_analyzed():
    """Each probability is a multiple of a tenth, so a Latin hypercube of ten has the model's own distribution."""
    problem, _ = heating()
    sampled = lshaped.analyze(problem, probabilities=PROBABILITIES, sample=10)
    assert (sampled.scenarios, sampled.objective) == (10, near(lshaped.solve(problem).objective))


def test_the_wheel_has_no_client_for_a_cluster():
    with socket.socket() as ours:
        ours.bind(("127.0.0.1", 0))
        with pytest.raises(lshaped.InputError, match="bullmq"):
            lshaped.solve(heating()[0], redis=f"redis://127.0.0.1:{ours.getsockname()[1]}")
