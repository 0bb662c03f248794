"""`check` and `judge`: violations, claimed costs and gaps."""

import math

import pytest
import routeproof as rp
from routeproof.instances.catalog import build_instance

from ..command_line import SHOPS, routeproof, saved


def check(tmp_path, instance, plan, *words):
    return routeproof("check", saved(tmp_path / "instance.json", instance), saved(tmp_path / "plan", plan), *words)


def test_every_violation_has_its_route_stop_and_amount(tmp_path):
    ran = check(tmp_path, SHOPS | {"capacity": 10}, {"routes": [[], [2, 1, 9]]}, "--json")
    (line,) = ran.lines
    found = {(fault["kind"], fault["route"], fault["stop"], fault["amount"]) for fault in line["violations"]}
    assert found == {("unknown", 2, 9, None), ("window", 2, 1, 4), ("capacity", 2, None, 1)}
    assert (ran.status, line["feasible"], line["objective"]) == (1, False, None)


def test_a_robust_violation_names_its_scenario(tmp_path):
    robust = SHOPS | {"problem": "robust-vrptw", "time_uncertainty": {"relative_deviation": 2, "budget": 1}}
    (fault,) = check(tmp_path, robust, "Route #1: 1 2", "--json").lines[0]["violations"]
    assert (fault["amount"], fault["scenario"]) == (3, {"delayed_arcs": [[0, 1]]})
    assert "delays on 0->1" in check(tmp_path, robust, "Route #1: 1 2").out


def test_a_plan_that_cannot_be_read_keeps_its_line(tmp_path):
    files = [saved(tmp_path / "i.json", SHOPS), saved(tmp_path / "a.sol", "hello"), saved(tmp_path / "b", "Route: 1 2")]
    ran = routeproof("check", *files, "--json", "--prove")
    assert ran.status == 2 and "a.sol" in ran.err
    assert [line["feasible"] for line in ran.lines] == [None, True]


# Out to (4, 4) and back: twice 5.657.
FAR_SHOP = {"problem": "vrptw", "network": {"coordinates": [[0, 0], [4, 4]]}, "customers": [{}]}


@pytest.mark.parametrize(
    ("claimed", "words"),
    [
        (8 * math.sqrt(2), None),
        (11.31, None),
        (11.3, None),
        (11.2, "fits --rounding dimacs"),
        (12, "fits --rounding round"),
        (10, "fits --rounding trunc"),
        (112, "fits --rounding dimacs at a scale of 10"),
        (113.14, "is ours at a scale of 10"),
        (11, "by -0.313708, and fits no other rounding or scale"),
        (11.32, "fits no other rounding or scale"),
    ],
)
def test_a_claimed_cost_is_explained(tmp_path, claimed, words):
    ran = check(tmp_path, FAR_SHOP, f"Route #1: 1\nCost {claimed}", "--json")
    (line,) = ran.lines
    assert ran.status == 0 and line["claim_holds"] == (words is None)
    assert line["claim_fault"] is None if words is None else line["claim_fault"].endswith(words)


def test_a_plan_that_is_feasible_only_under_the_claims_rounding_is_told_so(tmp_path):
    ran = check(tmp_path, FAR_SHOP | {"horizon": 11.25}, {"routes": [[1]]}, "--claimed", 11.2)
    assert ran.status == 1 and "dimacs, under which the plan is feasible" in ran.out


def test_prove_reports_the_gap_and_a_better_plan(tmp_path):
    (line,) = check(tmp_path, SHOPS, [[1], [2]], "--prove", "--json", "-o", tmp_path / "best.sol").lines
    assert (line["objective"], line["optimum"], line["bound"], line["optimal"]) == (22, 16, 16, False)
    assert line["gap"] == pytest.approx(6 / 22)
    assert line["better_plan"]["routes"] == [[1, 2]]
    assert (tmp_path / "best.sol").read_text() == "Route #1: 1 2\nCost 16\n"
    assert "the optimum is 16; this plan's gap is 27.27%" in check(tmp_path, SHOPS, [[1], [2]], "--prove").out


def test_an_infeasible_plan_has_no_gap_but_learns_the_optimum(tmp_path):
    ran = check(tmp_path, SHOPS, [[2, 1]], "--prove", "--json")
    assert (ran.status, ran.lines[0]["gap"], ran.lines[0]["optimum"]) == (1, None, 16)


def test_an_unfinished_proof_names_no_optimum():
    verdict = rp.judge(build_instance(SHOPS), [[1], [2]], prove=True, method="warm-start")
    assert (verdict.optimum, verdict.gap, verdict.optimal, verdict.better_plan.objective) == (None, None, False, 16)
    assert rp.judge(build_instance(SHOPS), [[1, 2]], prove=True, method="warm-start").optimal is None


def test_a_shorter_plan_with_more_vehicles_is_not_optimal_when_vehicles_come_first():
    network = {"distance": [[0, 1, 1], [1, 0, 9], [1, 9, 0]]}
    instance = rp.VRPTW(network=network, customers=[{}, {}], objective="vehicles-then-distance")
    verdict = rp.judge(instance, [[1], [2]], prove=True)
    assert (verdict.objective, verdict.optimum, verdict.gap) == (4, 11, None)
    assert (verdict.optimal, verdict.extra_vehicles, verdict.better_plan.vehicles) == (False, 1, 1)


def test_more_is_better_where_the_problem_maximises():
    customers = [{"reward": 3}, {"reward": 5}]
    instance = build_instance(SHOPS | {"problem": "mttoptw", "vehicles": 1, "customers": customers})
    verdict = rp.judge(instance, [[1]], prove=True)
    assert (verdict.optimum, verdict.optimal, verdict.better_plan.objective) == (8, False, 8)


def test_a_published_solution_is_recognised_under_its_own_rounding(shared):
    files = [shared / "data/solomon/R101.txt", shared / "data/solomon/R101.sol"]
    assert "fits --rounding dimacs" in routeproof("check", *files).out
    assert "the claimed cost 1637.7 is right" in routeproof("check", *files, "--rounding", "dimacs").out
