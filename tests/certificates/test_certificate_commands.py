"""`solve --certificate`, `check --prove --certificate` and `verify`, as a user meets them."""

import hashlib
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
import routeproof as rp

from ..command_line import SHOPS, routeproof, saved
from .proofs import TRIANGLE, instance_of


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    saved(Path("shops.json"), SHOPS)
    saved(Path("three.json"), TRIANGLE)


def test_a_proof_is_judged_by_its_content():
    assert "certificate p: written, and verified" in routeproof("solve", "shops.json", "--certificate", "p").out
    ran = routeproof("verify", saved(Path("other.json"), SHOPS | {"name": "renamed"}), "p", "--json")
    assert ran.status == 0 and ran.lines[0].items() >= {"verified": True, "objective": 16, "bound": 16}.items()
    assert "So the plan is optimal, exactly." in routeproof("verify", "shops.json", "p").out
    ran = routeproof("verify", "three.json", "p", "--json")
    assert ran.status == 1 and ran.lines[0].items() >= {"verified": False, "objective": None, "bound": None}.items()
    assert "rejected: line 1: route 1 is over" in routeproof("verify", "shops.json", "p", "--set", "capacity=9").out
    assert routeproof("verify", "shops.json", "p", "--set", "customers[0].penalty=1").status == 1
    assert routeproof("verify", "shops.json", "shops.json").status == 1
    assert routeproof("verify", "shops.json", "absent").status == 2


def test_a_proof_that_was_not_checked_in_full_is_said_to_be():
    rp.write_instance(rp.generate("vrptw", 25, window_width=200), "wide.json")
    assert "not verified yet" in routeproof("solve", "wide.json", "--certificate", "p").out
    seen = []
    assert rp.verify(rp.read("wide.json"), "p", progress=lambda *now: seen.append(now))
    assert seen == sorted(seen) and seen[-1][0] == seen[-1][1]


def test_a_plan_that_is_feasible_only_in_floating_point_gets_no_certificate():
    # In doubles 1e9 + 1e-8 is 1e9.
    fields = TRIANGLE | {"capacity": 1e9, "customers": [{"demand": 1e9}, {"demand": 1e-8}]}
    ran = routeproof("solve", saved(Path("edge.json"), fields), "--certificate", "p", "--json")
    assert ran.status == 1 and "no certificate was written" in ran.err and "over the capacity" in ran.err
    assert ran.lines[0]["certificate"]["file"] is None and not Path("p").exists()


def test_the_gap_of_a_plan_is_certified():
    plan = saved(Path("plan.json"), {"routes": [[1], [2]]})
    line = routeproof("check", "shops.json", plan, "--prove", "--certificate", "{stem}.proof", "--json").lines[0]
    found = rp.verify(rp.read("shops.json"), line["certificate"]["file"])
    assert line["certificate"]["file"] == "shops.proof" and line["gap"] == (22 - found.bound) / 22 == 6 / 22
    assert found.gaps == (6 / 22,) and found.objective == 16
    assert line["certificate"]["sha256"] == hashlib.sha256(Path("shops.proof").read_bytes()).hexdigest()
    assert "add --prove" in routeproof("check", "shops.json", plan, "--certificate", "p").err
    assert "overwrite" in routeproof("check", "shops.json", plan, "--prove", "--certificate", plan).err


def test_each_feasible_plan_is_in_the_certificate():
    plans = [[[1], [2], [], [3]], [[1, 2, 3]], [[3, 2], [1]]]
    names = [saved(Path(f"{at}.json"), {"routes": routes}) for at, routes in enumerate(plans)]
    routeproof("check", "three.json", *names, "--prove", "--certificate", "p")
    assert routeproof("verify", "three.json", "p", "--json").lines[0]["gaps"] == [8 / 30, 0]
    rp.judge(instance_of(TRIANGLE), plans[0], prove=True, certificate="p")
    assert rp.verify(instance_of(TRIANGLE), "p").gaps == (8 / 30,)


def test_a_plan_that_the_checker_would_reject_is_not_compared():
    # In doubles 1e9 + 1e-8 is 1e9. Apart, the two customers are cheaper to serve.
    network = {"distance": [[0, 1, 1], [1, 0, 9], [1, 9, 0]]}
    edge = rp.VRPTW(network=network, capacity=1e9, customers=[{"demand": 1e9}, {"demand": 1e-8}])
    verdict = rp.judge(edge, [[1, 2]], prove=True, certificate="p")
    assert "none of your plans: route 1 is over the capacity" in verdict.proof.certificate["shortfall"]
    assert rp.verify(edge, "p").bound == 4 and rp.verify(edge, "p").gaps == ()


@pytest.mark.parametrize("results", ["results.csv", "results.jsonl"])
def test_a_batch_writes_one_for_each_file_and_mends_what_is_missing(results):
    def resumed(executor=None):
        names = ["shops.json", "three.json"]
        outcomes = rp.solve_batch(names, output=results, executor=executor, certificate="{stem}.proof")
        assert all(rp.verify(each.instance, each.result.certificate["file"]) for each in outcomes)
        return [each.resumed for each in outcomes]

    with ThreadPoolExecutor(1) as executor:
        assert resumed(executor) == [False, False]
    assert resumed() == [True, True]
    Path("shops.proof").replace("three.proof")
    assert resumed() == [False, False]
    assert "put {stem} in the name" in routeproof("solve", "shops.json", "three.json", "--certificate", "p").err
    with pytest.raises(rp.InputError, match="would overwrite an input"):
        rp.solve_batch(["shops.json"], certificate="{stem}.json")


@pytest.mark.parametrize(
    ("instance", "settings", "named"),
    [
        (rp.generate("chance-vrptw", 3), {}, "chance-vrptw"),
        (rp.generate("stochastic-vrprdl", 3), {}, "stochastic-vrprdl"),
        (instance_of(TRIANGLE | {"vehicle_types": [{"open": True}]}), {}, "open"),
        (instance_of(TRIANGLE | {"vehicle_types": [{"capacity": 1}, {}]}), {}, "vehicle_types"),
        (instance_of(TRIANGLE | {"customers": [{"penalty": 1}]}), {}, "penalty"),
        (instance_of(TRIANGLE | {"customers": [{"pickup": 1}]}), {}, "pickup"),
        (instance_of(TRIANGLE), {"method": "milp"}, "milp"),
        (instance_of(TRIANGLE), {"rule": rp.Rule(0, lambda state, i, j: (state, 0))}, "rule"),
        (instance_of(TRIANGLE), {"certificate": "absent/p"}, "folder does not exist"),
        (instance_of(TRIANGLE), {"certificate": True}, "name of a file"),
    ],
)
def test_what_is_not_covered_is_refused_before_the_solve(instance, settings, named):
    steps = []
    with pytest.raises(rp.InputError, match=named):
        rp.solve(instance, trace=lambda *step: steps.append(step), **{"certificate": "p"} | settings)
    assert not steps and not Path("p").exists()
