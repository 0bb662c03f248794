from pathlib import Path

import pytest
import routeproof as rp
from routeproof.models.catalog import evaluate

from ..ss_vrptw_cr.waiting_cases import all_plans


def stand_in(name, small):
    from journal import Journal
    from paper_studies import Session, saint_guillain

    return saint_guillain.stand_in(Session(Path(), Journal(None), small), name)


def test_the_gain_is_that_of_the_best_of_all_plans(study):
    (rows,) = study("saint-guillain-strategies", "--only", "10c-5w-1 *")
    instance = stand_in("10c-5w-1", small=True)
    best = min(all_plans(instance), key=lambda plan: evaluate(instance, plan).objective)
    reports = [rp.check(instance.replace(recourse=recourse), best) for recourse in ("return", "direct")]
    real, *coarse = [{name: float(row[name].rstrip("*")) for name in ("return", "hybrid", "direct")} for row in rows]
    baseline = reports[0].figures["rejected by wait-and-serve (sampled)"]
    assert float(rows[0]["wait-and-serve rejects"]) == pytest.approx(baseline, abs=0.2)
    assert 1 - real["return"] / 100 == pytest.approx(reports[0].objective / baseline, rel=0.05)
    ratio = (100 - real["hybrid"]) / (100 - real["return"])
    assert ratio == pytest.approx(reports[1].objective / reports[0].objective, abs=0.001)
    assert len(coarse) == 2 and all(max(each.values()) <= real["direct"] for each in [real, *coarse])


def test_shorter_waits_gain_more_and_a_stopped_run_has_no_star(study):
    (rows,) = study("saint-guillain-waits", "--only", "20c-10w-1")
    gains = [float(row["direct"].removesuffix("*")) for row in rows]
    assert gains == sorted(gains) and gains[0] < gains[2] and all("*" in row["direct"] for row in rows)
    (rows,) = study("saint-guillain-waits", "--only", "20c+w-1", "--cap", 0.01)
    assert len(rows) == 3 and not any("*" in row["direct"] for row in rows)


def test_a_stand_in_has_the_drives_of_table_4_and_shares_its_requests():
    apart, together = stand_in("10c-5w-3", small=False), stand_in("10c+w-3", small=False)
    assert apart.times[:11, :11].sum() / 110 == pytest.approx(12.5, abs=0.2)
    assert apart.times[11:, 1:11].mean() == pytest.approx(19.5, abs=0.5)
    assert apart.requests == together.requests and len(apart.sites) == 5


def test_spread_out_sites_keep_their_mean_drive(study):
    from paper_studies.saint_guillain import spread_out

    instance = stand_in("10c-5w-1", small=True)
    spread = spread_out(instance)
    assert spread.times[5:, 1:5].mean() == pytest.approx(instance.times[5:, 1:5].mean(), abs=0.5)
    assert spread.times[5:, 1:5].min() == 0 < instance.times[5:, 1:5].min()
    ((row,),) = study("saint-guillain-sites")
    gain = rp.check(spread, rp.solve(spread)).figures["gain over wait-and-serve (%)"]
    assert 100 - float(row["return"].rstrip("*")) == pytest.approx(100 - gain, rel=0.05)
