from itertools import product
from statistics import mean

import pytest
import routeproof as rp

from ..ptsptw.ptsptw_reference import all_tours, costs


def test_the_savings_agree_with_brute_force(study):
    (feasible,), (infeasible,), (baselines,) = study("voccia-feasible", "voccia-infeasible", "voccia-baselines")
    for row, windows, penalty in (feasible, "feasible", 10_000), (infeasible, "infeasible", 5):
        certain = rp.generate("ptsptw", 7, 1, windows=windows, probability=1, lateness_cost=penalty)
        tours = all_tours(certain)
        when_certain, expected = (
            costs(each, tours) for each in (certain, rp.generate("ptsptw", 7, 1, windows=windows, probability=0.1))
        )
        savings = 100 * (1 - expected.min() / expected[when_certain == when_certain.min()])
        assert min(abs(savings - float(row["0.1"]))) < 0.006
    assert float(baselines["optimal"]) == pytest.approx(float(infeasible["0.1"]), abs=0.006) != 0


def test_the_shares_are_those_of_dispatch_on_the_same_day(study):
    tables = study("voccia-three-vehicles", "voccia-five-vehicles", "voccia-nine-hours", "--only", "* fixed *")
    city = rp.generate("same-day", 8, rate=0.01).replace(requests=None)
    city = city.replace(arrivals=city.arrivals.to_dict() | {"windows": "fixed", "cutoff": 60})
    policies = {"myopic": rp.Myopic(), "myopic-delay": rp.Myopic(delay=True)}
    for (horizon, vehicles), rows in zip(product((180, 120), (3, 5)), tables, strict=True):
        found = rp.dispatch(
            city.replace(vehicles=vehicles, horizon=horizon), policies, days=1, seed=101, hindsight_work=None
        )
        shown = {row["policy"]: row["R"] for row in rows}
        assert len(shown) == 4 and all(shown[each.policy] == f"{100 * each.share.mean:.1f}" for each in found.policies)


def test_settings_are_ranked_within_each_data_set(study, monkeypatch):
    from paper_studies import voccia_same_day

    (rows,) = study("voccia-lookahead", "--only", "* deadline *")
    assert [row["lookahead"] for row in rows] == ["30", "60", "120"] and any(row["best"] == "1" for row in rows)

    def shares(session, geography, number, windows, *_, lookahead, scenarios):
        return [{30: 50.0, 60: 40.0, 120: 50.0 if windows == "fixed" else 30.0}[lookahead]]

    monkeypatch.setattr(voccia_same_day, "shares", shares)
    (rows,) = study("voccia-lookahead")
    assert [(row["best"], row["best two"]) for row in rows] == [("12", "12"), ("0", "9"), ("3", "3")]


def test_the_published_shares_give_the_gain_that_the_thesis_states():
    from paper_studies import published

    rows = [row for row in published("voccia_tables_3_4_and_3_5") if row["vehicles"] == 3]
    late = [row for row in rows if row["windows"] in ("hourly", "random")]
    served = {name: mean(row["served"] for row in late if row["policy"] == name) for name in ("myopic", "scenarios")}
    assert served["scenarios"] - served["myopic"] == pytest.approx(9.85, abs=0.01)
