"""More than two stages. The store buys 5 at 1 for the last demand, and the rest at 3 and 4 once it is known."""

import re
import shutil
from pathlib import Path

import pytest

import lshaped

ROOT = Path(__file__).parents[2]
STORE = ROOT / "examples" / "store" / "store"


def test_a_policy_is_trained_simulated_and_asked(tmp_path):
    policy, past = tmp_path / "policy.json", tmp_path / "past.csv"
    assert lshaped.train(STORE, policy).bound == pytest.approx(26)
    assert lshaped.simulate(STORE, policy, paths=50).estimate["paths"] == 50
    past.write_text("demand3,demand4\n1,2\n0,9\n")
    simulation = lshaped.simulate(STORE, policy, scenarios=past)
    assert simulation.objectives == pytest.approx([8, 21])
    assert repr(simulation).startswith("Simulation(status='done', estimate=")
    decision = lshaped.decide(STORE, policy, 3, {"buy1": 2}, {"RHS:demand4": 7})
    assert (decision.columns, decision.marginal_values) == ({"buy4": 5}, {"buy1": -4})
    assert lshaped.decide(STORE, policy, "T1").state == {"buy1": 5}
    with pytest.raises(lshaped.InputError, match="needs a finite number for buy1"):
        lshaped.decide(STORE, policy, 3)


def test_a_model_in_memory_is_refused():
    with pytest.raises(lshaped.InputError, match="path of a file"):
        lshaped.train(object(), "policy.json")


def test_the_tutorial_prints_what_it_says(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples", ignore=shutil.ignore_patterns("browser"))
    monkeypatch.chdir(tmp_path)
    page = (ROOT / "docs" / "multistage-tutorial.md").read_text(encoding="utf-8")
    [example] = re.findall(r"^```python\n(.*?)^```$", page, re.M | re.S)
    printed = []
    exec(example, {"print": lambda *values: printed.append(" ".join(map(str, values)))})
    assert printed == re.findall(r"^print\(.*\)  # (.*)$", example, re.M)
