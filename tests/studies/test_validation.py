"""`validate` and the counterexample search, on heuristics whose faults are known."""

import runpy
import sys
from pathlib import Path

import pytest
import routeproof as rp
from routeproof.instances.catalog import build_instance
from routeproof.studies.validation.variations import simpler

from ..command_line import SHOPS, SOLVABLE, routeproof, saved

EXAMPLES = Path(__file__).parents[2] / "examples"
NEAREST_NEIGHBOUR = runpy.run_path(str(EXAMPLES / "13_validate_a_heuristic.py"))["nearest_neighbour"]


@pytest.mark.parametrize(
    ("heuristic", "status", "gap", "claim_holds", "note"),
    [
        (lambda _: [[1, 2]], "optimal", 0, None, None),
        (lambda _: ([[1], [2]], 22), "feasible", 6 / 22, True, None),
        (lambda _: ((1,), (2,)), "feasible", 6 / 22, None, None),
        (lambda _: {"routes": [[1, 2]], "cost": 15}, "optimal", 0, False, "differs from ours, 16"),
        (rp.solve, "optimal", 0, True, None),
        (lambda _: [[2, 1]], "infeasible", None, None, "customer 1 is reached at 16"),
        (lambda _: None, "no plan", None, None, None),
        (lambda _: 1 / 0, "crashed", None, None, "ZeroDivisionError: division by zero (test_validation.py, line"),
        (lambda _: sys.exit(4), "crashed", None, None, "SystemExit"),
        (lambda _: "routes", "crashed", None, None, "not a plan"),
        (lambda _: ([[1, 2]], float("nan")), "crashed", None, None, "the cost is nan"),
    ],
)
def test_whatever_a_heuristic_does_is_a_row(heuristic, status, gap, claim_holds, note):
    table = rp.validate(heuristic, [build_instance(SHOPS)] * 2)
    assert [(row.status, row.gap, row.claim_holds) for row in table] == [(status, pytest.approx(gap), claim_holds)] * 2
    assert table[0].note is None if note is None else note in table[0].note
    assert table[0].optimum == (None if status == "crashed" else 16) and status in str(table)


FRAGILE = """
import os, time

def plan(instance):
    print("chatter")
    if instance.name == "dies":
        os._exit(9)
    if instance.name == "hangs":
        time.sleep(1000)
    return [[1, 2]], 16
"""


def test_the_command_outlives_a_hard_crash_a_hang_and_a_bad_file(tmp_path, capfd):
    files = [saved(tmp_path / f"{name}.json", SHOPS | {"name": name}) for name in ("dies", "hangs", "works")]
    heuristic = f"{saved(tmp_path / 'fragile.py', FRAGILE)}:plan"
    ran = routeproof("validate", heuristic, tmp_path / "absent", *files, "--patience", 3, "--json")
    assert [line["status"] for line in ran.lines] == ["bad input", "crashed", "crashed", "optimal"]
    assert "exit code 9" in ran.lines[1]["note"] and "no answer within 3 s" in ran.lines[2]["note"]
    assert ran.status == 2 and "chatter" not in capfd.readouterr().out


def test_a_heuristic_that_does_not_exist_is_bad_usage(tmp_path):
    ran = routeproof("validate", f"{saved(tmp_path / 'empty.py', '')}:plan", saved(tmp_path / "shops.json", SHOPS))
    assert ran.status == 2 and "has no 'plan'" in ran.err


def test_forgetting_to_wait_shrinks_to_two_customers_at_most(tmp_path):
    file = tmp_path / "case.json"
    ran = routeproof(
        "counterexample", f"{EXAMPLES / '13_validate_a_heuristic.py'}:nearest_neighbour", "-o", file, "--json"
    )
    instance = rp.read(file)
    assert (ran.status, ran.lines[0]["fault"]) == (1, "infeasible")
    assert len(instance.customers) <= 2 and instance.network.size <= 3 and instance.capacity is None
    assert not rp.check(instance, NEAREST_NEIGHBOUR(instance)[0]).feasible
    assert rp.solve(instance).status == "optimal"


def test_assuming_symmetry_is_found_only_with_matrices():
    def out_and_back(instance):
        routes = [[number] for number in range(1, len(instance.customers) + 1)]
        if rp.check(instance, routes).feasible:
            return routes, 2 * instance.network.distances[0].sum()
        return None

    found = rp.find_counterexample(out_and_back)
    assert found.fault == "misreported" and len(found.instance.customers) == 1
    assert rp.find_counterexample(out_and_back, matrices=False, attempts=40) is None


def test_shrinking_keeps_to_the_fault_that_it_found():
    def two_bugs(instance):
        raise KeyError if len(instance.customers) >= 3 else IndexError

    found = rp.find_counterexample(two_bugs, customers=8, seed=0)
    assert found.message.startswith("KeyError") and len(found.instance.customers) == 3


@pytest.mark.parametrize("problem", SOLVABLE)
def test_a_wrong_cost_is_found_and_shrunk_for_every_problem(problem):
    def boasts(instance):
        result = rp.solve(instance, "warm-start", work_limit=1e4)
        return None if result.routes is None else (result, result.objective + 0.37)

    found = rp.find_counterexample(boasts, problem, customers=3)
    entries = found.instance.requests if problem == "ss-vrptw-cr" else found.instance.customers
    assert found.fault == "misreported" and len(entries) <= 1


def test_dropping_a_customer_keeps_the_others_as_they_were():
    deviations = {"time_uncertainty": {"deviation": [[0, 1, 2], [3, 0, 4], [5, 6, 0]], "budget": 1}}
    deviations["demand_uncertainty"] = {"deviation": [1, 2], "budget": 1}
    second = next(simpler(build_instance(SHOPS | deviations | {"problem": "robust-vrptw"})))
    assert second.network.coordinates.tolist() == [[0, 0], [6, 0]] and second.customers[0].demand == 7
    assert second.time_deviations.tolist() == [[0, 2], [5, 0]] and second.demand_deviations.tolist() == [0, 2]


def test_the_pyvrp_example_runs(capsys, monkeypatch):
    pytest.importorskip("pyvrp", reason="needs the pyvrp extra")
    monkeypatch.setattr(sys, "argv", ["validate_pyvrp"])
    runpy.run_path(str(EXAMPLES / "validate_pyvrp.py"), run_name="__main__")
    assert "5 of 5 feasible" in capsys.readouterr().out
