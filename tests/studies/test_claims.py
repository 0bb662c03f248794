"""A claimed cost is checked, by whichever way it comes."""

from decimal import Decimal

import numpy as np
import pytest
import routeproof as rp
from routeproof.instances.catalog import build_instance

from ..command_line import SHOPS, routeproof, saved

FALSE = {"x.sol": "Route #1: 1 2\nCost 3\n", "x.json": {"routes": [[1, 2]], "cost": 3}}


@pytest.mark.parametrize("name", FALSE)
def test_the_cost_in_a_plans_file_is_its_claim(tmp_path, name):
    shops, plan = build_instance(SHOPS), rp.read_plan(saved(tmp_path / name, FALSE[name]))
    for answer in (plan, (plan, None)):
        (row,) = rp.validate(lambda _, answer=answer: answer, [shops], prove=False)
        assert (row.claimed, row.claim_holds) == (3, False)
    assert "differs from ours, 16" in rp.judge(shops, plan).claim_fault
    assert rp.judge(shops, plan, claimed=16).claim_fault is None
    rp.write_plan(plan, tmp_path / "again.sol")
    assert rp.read_plan(tmp_path / "again.sol").claimed == 3
    assert plan == rp.Plan(routes=[[1, 2]]) and plan.replace(routes=[[1], [2]]).claimed is None


def test_the_claim_comes_back_from_the_heuristics_process(tmp_path):
    plan = str(saved(tmp_path / "x.sol", FALSE["x.sol"]))
    code = saved(tmp_path / "mine.py", f"import routeproof as rp\ndef plan(_): return rp.read_plan({plan!r})")
    ran = routeproof("validate", f"{code}:plan", saved(tmp_path / "shops.json", SHOPS), "--no-prove", "--json")
    assert (ran.status, ran.lines[0]["claim_holds"]) == (1, False)


@pytest.mark.parametrize("cost", [3, "3.0", Decimal(3), np.float32(3), np.array(3.0)])
def test_a_cost_of_any_type_is_a_claim(cost):
    for answer in ({"routes": [[1, 2]], "cost": cost}, ([[1, 2]], cost)):
        (row,) = rp.validate(lambda _, answer=answer: answer, [build_instance(SHOPS)], prove=False)
        assert (row.claimed, row.claim_holds) == (3, False)
