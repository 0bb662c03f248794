"""The consensus function and the maximum delay time, against the thesis's example and against trial and error."""

from itertools import product

import numpy as np
import pytest
import routeproof as rp
from hypothesis import given
from hypothesis import strategies as st
from routeproof.instances.same_day import SameDay
from routeproof.models.same_day.trips import maximum_delay
from routeproof.studies.dispatch.consensus import consensus, construct, is_decided, partial_plan, scores

# Table 3.1. Vehicle 0 is at the depot. The thesis leaves out the return to the depot before a sampled request.
S1, S2, S3, S4, S5 = range(101, 106)
PLAN_A = [[2, 1, 0, S1, 4], [S2, 3]]
PLAN_B = [[S3, 2, 0, S4, 1, 4], [3]]
PLAN_C = [[2, 1, 0, S5], [3, 4]]
PLANS, IDLE, REAL = [PLAN_A, PLAN_B, PLAN_C], [0], {1, 2, 3, 4}


def test_the_example_of_table_3_1():
    assert [partial_plan(plan, IDLE, REAL) for plan in PLANS] == [((2, 1),), ((),), ((2, 1),)]
    assert scores(PLANS, IDLE, REAL) == [1, 0, 1]
    assert construct(PLAN_A, IDLE, REAL) == [[2, 1, 0, 4], [3]]
    assert construct(PLAN_B, IDLE, REAL) == [[0, 2, 1, 4], [3]]
    chosen = {str(consensus(PLANS, IDLE, REAL, np.random.default_rng(seed))) for seed in range(20)}
    assert chosen == {"[[2, 1, 0, 4], [3]]", "[[2, 1], [3, 4]]"}


def test_vehicles_at_the_depot_are_interchangeable():
    assert scores([[[1], [2]], [[2], [1]], [[1, 2], []]], [0, 1], REAL) == [1, 1, 0]


def test_a_partial_plan_ends_at_the_first_return_and_waits_for_a_sampled_request():
    assert partial_plan([[1, 0, 2]], IDLE, REAL) == ((1,),)
    assert partial_plan([[1, S1]], IDLE, REAL) == ((),)


def test_the_scenarios_that_are_left_unsolved_could_not_change_the_consensus():
    decided = 0
    for firsts in product([1, 2, 3], repeat=5):
        plans = [[[first]] for first in firsts]
        for known in range(1, 5):
            if is_decided(plans[:known], IDLE, REAL, 5 - known):
                decided += 1
                winner = consensus(plans[:known], IDLE, REAL, np.random.default_rng(0))
                assert all(firsts.count(winner[0][0]) > firsts.count(other) for other in {1, 2, 3} - {winner[0][0]})
    assert decided


@given(seed=st.integers(0, 10**6), stops=st.integers(1, 6))
def test_proposition_1_the_formula_gives_the_longest_delay_that_changes_nothing(seed, stops):
    rng = np.random.default_rng(seed)
    times, leaves = rng.integers(0, 10, (stops + 1, stops + 1)), int(rng.integers(0, 20))
    requests, clock = [], leaves
    for stop in range(1, stops + 1):
        clock += times[stop - 1, stop]
        opens, service = max(0, clock + rng.integers(-10, 15)), rng.integers(0, 4)
        window = [opens, max(clock, opens) + rng.integers(0, 20)]
        requests.append({"location": stop, "release": 0, "window": window, "service": service})
        clock = max(clock, opens) + service
    arrivals = {"rates": np.zeros(stops + 1)}
    day = SameDay(network={"travel_time": times}, vehicles=1, arrivals=arrivals, requests=requests)

    def back_after(delay):
        report = rp.check(day.hindsight.replace(available=[leaves + delay]), [list(range(1, stops + 1))])
        return report.timetables[0].visits[-1].arrival if report.feasible else None

    delay = maximum_delay(day, day.hindsight.customers, leaves)
    assert back_after(0) is not None
    assert back_after(delay) == pytest.approx(back_after(0))
    assert back_after(delay + 0.01) != pytest.approx(back_after(0))
