from pathlib import Path

import pytest
import routeproof as rp

from ..chance_vrptw.chance_reference import all_routes, optimum


def test_the_tables_agree_with_brute_force_and_with_simulated_days(study):
    from paper_studies.bomboi import RISKS

    correlation, periods, joint = study("bomboi")
    assert [len(rows) for rows in (correlation, periods, joint)] == [5, 5, 6]
    assert {row["proven"] for row in correlation + periods + joint} == {"3 of 3"}
    real, ratios = rp.generate("chance-vrptw", 6, risk=0.01, rush_hours=True).without_correlation(), []
    for risk in RISKS:
        aware, blind = (rp.solve(real.replace(risk=risk, periods=known)) for known in (real.periods, None))
        costs = [rp.simulate(real, plan, days=5000).estimates["objective"].mean for plan in (aware, blind)]
        ratios.append(costs[1] / costs[0])
    calm = real.replace(risk=RISKS[-1], periods=None)
    assert blind.objective == pytest.approx(optimum(calm, all_routes(calm))[1])
    assert float(periods[1]["cost"]) == pytest.approx(sum(ratios) / 3, abs=0.005) != 1


def test_a_plan_is_rejected_by_the_real_days_and_not_by_its_own_test(monkeypatch):
    from journal import Journal
    from paper_studies import Session, bomboi

    # Two arcs with a deviation of 10 and 30 minutes to spare: a risk of 1.7% if independent, and of 6.7% if not.
    network = {"travel_time": [[0, 100, 100], [100, 0, 100], [100, 999, 0]]}
    customers = [{"window": (0, 200)}, {"window": (0, 230)}]
    spread = {"relative_std": 0.1, "correlation": 1}
    real = rp.ChanceVRPTW(network=network, customers=customers, time_uncertainty=spread, risk=0.01)
    monkeypatch.setattr(bomboi, "real_instance", lambda *_: real)
    monkeypatch.setattr(bomboi, "judged", bomboi.judged.__wrapped__)
    methods = "algorithm E", "algorithm 2", "adaptive"
    found = [bomboi.outcome(Session(Path(), Journal(None)), 2, 0, 0.05, method) for method in methods]
    assert [(each["vehicles"], each["rejected"]) for each in found] == [(1, True), (2, False), (2, False)]
    assert found[0]["worst"] == pytest.approx(0.0668 / 0.05, abs=0.08)
    assert bomboi.relative_cost({0: found[0]}, {0: found[1]}) is None
