from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from routeproof.instances.generators.same_day import generate
from routeproof.instances.same_day import SameDay
from routeproof.models.same_day.process import Decision, IllegalMove, simulate_day
from routeproof.studies.dispatch.named_policies import SHIPPED, policy_named
from routeproof.studies.dispatch.policies import Myopic, ScenarioPlanning

QUICK = {"scenarios": 3, "pause": 15, "work_limit": 4000}


def road(*requests, vehicles=1):
    """Locations 10 and 20 minutes along a road; each request is (location, release, opens, closes)."""
    return SameDay(
        network={"coordinates": [[0, 0], [10, 0], [20, 0]]},
        vehicles=vehicles,
        horizon=100,
        arrivals={"rates": [0, 0.01, 0.01], "cutoff": 60, "service": 0},
        requests=[{"location": at, "release": release, "window": window} for at, release, *window in requests],
    )


def play(day, policy):
    return simulate_day(day, policy, np.random.default_rng(0))


class Rule:
    def __init__(self, decide):
        self.decide = decide


class Recorder:
    """Keeps all that a policy is shown, byte for byte, and what it answers."""

    def __init__(self, policy):
        self.policy, self.log = policy, []

    def decide(self, state):
        shown = vars(state) | {"requests": dict(state.requests), "setting": state.setting.to_dict()}
        shown["rng"] = state.rng.bit_generator.state
        assert all(request.release <= state.time for request in state.requests.values())
        decision = self.policy.decide(state)
        self.log.append((state.time, repr(shown), decision))
        return decision


@pytest.mark.parametrize("name", SHIPPED)
def test_no_shipped_policy_can_see_a_future_request(name):
    settings = {"windows": "fixed", "rate": 0.01, "cutoff": 150, "vehicles": 2}
    day, other = generate(10, 1, **settings), generate(10, 2, **settings)
    past = [request for request in day.requests if request.release <= 70]
    days = [day, day.replace(requests=past + [request for request in other.requests if request.release > 70])]
    recorders = [Recorder(policy_named(name, QUICK)) for _ in days]
    for each, recorder in zip(days, recorders, strict=True):
        play(each, recorder)
    first, second = ([entry for entry in recorder.log if entry[0] <= 70] for recorder in recorders)
    assert first and first == second
    assert recorders[0].log != recorders[1].log


def test_the_setting_that_a_policy_sees_holds_no_requests():
    def decide(state):
        assert state.setting.requests is None and not state.setting.hindsight.customers
        assert "77.125" not in repr(vars(state.setting))
        return Decision()

    assert play(road((1, 0, 0, 50), (2, 77.125, 80, 99)), Rule(decide)).decisions > 0


def test_a_policy_is_asked_on_a_request_a_return_and_the_end_of_its_wait():
    asked = []

    def decide(state):
        asked.append((state.time, list(state.requests)))
        return Decision({0: [1]}) if state.time == 12 else Decision(wait=7 if state.time == 5 else np.inf)

    play(road((1, 5, 0, 90), (1, 20, 0, 90), (2, 25, 0, 45), (1, 40, 0, 90)), Rule(decide))
    assert asked == [(5, [1]), (12, [1]), (32, [2]), (40, [2, 4])]  # request 3 is out of reach by 32


def test_delay_keeps_the_vehicle_free_for_a_request_that_comes_later():
    day = road((1, 0, 60, 70), (2, 20, 20, 60))
    assert play(day, Myopic()).served == 1
    patient = play(day, Myopic(delay=True))
    assert (patient.served, patient.trips) == (2, ((0, 30, 70, (2, 1)),))


def test_a_trip_that_takes_no_time_frees_its_vehicle_at_once():
    one_at_a_time = Rule(lambda state: Decision({0: [min(state.requests)]}))
    day = play(road((0, 3, 3, 3), (0, 3, 3, 3)), one_at_a_time)
    assert (day.served, day.plan.routes) == (2, ((1, 0, 2),))


@pytest.mark.parametrize(
    ("decision", "message"),
    [
        (Decision({0: [4]}), r"at time 0, sending vehicle 0 to \[4\]: request 4 is not open"),
        (Decision({0: [1, 1]}), "request 1 is listed twice"),
        (Decision({0: [1], 1: [1]}), r"vehicle 1 to \[1\]: request 1 is not open"),
        (Decision({0: [2, 1]}), "request 1 is reached at 30, after its window closes at 15"),
        (Decision({0: [3, 2]}), "back at 120, after the horizon at 100"),
        (Decision({2: [1]}), "the vehicles are numbered from 0 to 1"),
        (Decision({0: 1}), "a trip is a list of request numbers"),
        (Decision(wait=0), "waiting for 0: a wait must move the clock on"),
        (Decision(wait=float("nan")), "waiting for nan"),
        ({0: [1]}, "expected a Decision"),
    ],
)
def test_an_illegal_move_is_named(decision, message):
    day = road((1, 0, 0, 15), (2, 0, 0, 100), (1, 0, 90, 90), (1, 50, 50, 90), vehicles=2)
    with pytest.raises(IllegalMove, match=message):
        play(day, Rule(lambda state: decision))


def test_a_vehicle_that_is_out_cannot_be_sent_again():
    always_the_first = Rule(lambda state: Decision({0: list(state.requests)}))
    with pytest.raises(IllegalMove, match=r"at time 5, sending vehicle 0 to \[2\]: the vehicle is out until 20"):
        play(road((1, 0, 0, 50), (1, 5, 5, 50), vehicles=2), always_the_first)


def test_scenarios_give_the_same_day_on_an_executor():
    day = generate(10, 3, rate=0.01, cutoff=100, vehicles=2)
    with ThreadPoolExecutor(2) as executor:
        shared_out = play(day, ScenarioPlanning(**QUICK, executor=executor))
    alone = play(day, ScenarioPlanning(**QUICK))
    assert alone.served and (alone.trips, alone.statistics) == (shared_out.trips, shared_out.statistics)
