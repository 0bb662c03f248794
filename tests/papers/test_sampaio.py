from pathlib import Path

import numpy as np
import pytest
import routeproof as rp
from routeproof.models.stochastic_vrprdl.day import Day


@pytest.fixture
def case():
    from journal import Journal
    from paper_studies import Session, sampaio

    return sampaio.Case(Session(Path(), Journal(None), small=True), 0, "R1", 1.0, 1.0)


def test_every_study_runs(study, tmp_path):
    stops, value, variance, samples, baselines, (rescheduling,) = study("sampaio", "--journal", tmp_path)
    assert float(stops[0]["available with delays"].split()[0]) > float(stops[2]["available with delays"].split()[0])
    assert {row["proven"] for row in value + variance} == {"1 of 1"}
    assert [row["paper's value"] for row in value[:5]] == ["42", "38", "33", "40", "32"]
    assert int(variance[0]["cost"]) < int(variance[1]["cost"])
    assert samples[0]["proven"] == "18 of 18"
    assert float(baselines[0]["others longer by %"]) > 0
    assert int(rescheduling["R4"]) <= int(rescheduling["R2"]) <= int(rescheduling["R1"])


def test_the_value_is_that_of_the_plain_simulator(case):
    from paper_studies import sampaio

    rng = np.random.default_rng(np.random.SeedSequence(0, spawn_key=(1,)))
    days = case.instance.replace(disruption=None, scenarios=[case.instance.random_day(rng) for _ in range(100)])
    before, after = (rp.check(days, found["routes"]).objective for found in (case.baseline(), case.plan()))
    assert after < before
    assert sampaio.means([case]).value == pytest.approx(100 * (1 - after / before))


def test_lost_stops_are_those_of_the_plain_evaluator(case):
    from paper_studies import sampaio

    instance, rng = case.instance, np.random.default_rng(np.random.SeedSequence(0, spawn_key=(1,)))
    days = [Day(instance, instance.random_day(rng)) for _ in range(sampaio.DAYS)]
    lost = sum(day.opens[stop] > window[1] for day in days for stop, window in instance.windows.items())
    assert lost and sampaio.availability(case)[5] == pytest.approx(lost / len(days))


@pytest.mark.parametrize(("closes", "served"), [(50, (3,)), (200, (2, 3))])
def test_care_waits_for_a_customer_only_if_the_next_one_is_not_lost(closes, served):
    from paper_studies import sampaio

    times = 10.0 * (1 - np.eye(4))
    roaming = [{"location": 1, "window": [0, 15]}, {"location": 2, "window": [100, 300]}]
    customers = [{"itinerary": roaming}, {"itinerary": [{"location": 3, "window": [0, closes]}]}]
    network = {"distance": times, "travel_time": times}
    instance = rp.StochasticVRPRDL(network=network, horizon=300, customers=customers, scenarios=[2 * times])
    assert sampaio.reschedule_with_care(Day(instance, 2 * times), [1, 3]).served == served
