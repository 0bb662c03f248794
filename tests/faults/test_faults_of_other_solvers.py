"""Faults that users of other solvers report, each tried on every problem and exact method that could have it.

Each case is small enough to work out by hand. `posed` states it as any problem, with uncertainty that changes nothing.
"""

import threading
from itertools import permutations

import highspy
import numpy as np
import pytest
import routeproof as rp
from pyomo.core.base.block import BlockData
from routeproof.algorithms.catalog import SOLVERS
from routeproof.instances.catalog import build_instance

from ..command_line import SOLVABLE, routeproof, saved

ROAMING = ["vrprdl", "stochastic-vrprdl"]
DELIVERY = ["vrptw", "robust-vrptw", "chance-vrptw", *ROAMING]


def methods(*problems):
    pairs = [(problem, method) for problem in problems for method in SOLVERS[problem].methods]
    return pytest.mark.parametrize(("problem", "method"), pairs)


def posed(problem, method, matrix, customers, **fields):
    fields |= {"problem": problem, "network": {"distance": matrix}, "customers": customers}
    if problem == "robust-vrptw":
        fields["time_uncertainty"] = fields["demand_uncertainty"] = {"relative_deviation": 0, "budget": 1}
    if problem == "chance-vrptw":
        fields = {"time_uncertainty": {"relative_std": 0}, "risk": 0.05, "waiting_cost": 0} | fields
    if problem in ROAMING:
        fields["customers"] = [roaming(customer, number) for number, customer in enumerate(customers, start=1)]
    if problem == "stochastic-vrprdl":
        fields["customers"] = [customer | {"penalty": 1000} for customer in fields["customers"]]
        fields |= {"scenarios": [matrix], "charge_travel_change": False}
        fields["recourse"] = "optimal" if method == "milp" else "reschedule-next"
    if problem == "mttoptw":
        fields.setdefault("vehicles", 1)
    if problem == "ptsptw":
        fields |= {"customers": [customer | {"probability": 1} for customer in customers], "lateness_cost": 1}
    if problem == "vrpsd":
        fields |= {"capacity": 1, "recourse": "restock"}
    return build_instance(fields)


def roaming(customer, number):
    rest = {name: value for name, value in customer.items() if name != "window"}
    return {"itinerary": [{"location": number, "window": customer.get("window", [0, None])}]} | rest


def waiting_problem(matrix, sites, requests, **fields):
    requests = [{"reveal": 1, "probability": 1} | request for request in requests]
    fields |= {"network": {"travel_time": matrix}, "sites": sites, "requests": requests}
    return build_instance({"problem": "ss-vrptw-cr", "vehicles": 1} | fields)


def assert_optimum(instance, method, wanted):
    """With and without the warm start, which would hide a method that cannot find the plan. None is infeasible."""
    for warm_start in (False, True):
        result = rp.solve(instance, method, options={"warm_start": warm_start})
        assert result.status == ("infeasible" if wanted is None else "optimal")
        assert result.objective == (None if wanted is None else pytest.approx(wanted, rel=1e-7))
    return result


def small(problem, method):
    if problem == "stochastic-vrprdl":
        recourse = "optimal" if method == "milp" else "reschedule-next"
        return rp.generate(problem, 3, 1, scenarios=2, max_stops=2, recourse=recourse)
    if problem == "vrpsd":
        return rp.generate(problem, 4, 1, capacity=20, recourse="restock", load_factor=None)
    return rp.generate(problem, 4, 1)


@methods(*DELIVERY, "ptsptw", "mttoptw")
def test_a_zero_length_arc_is_an_arc(problem, method):
    ring = [[0, 9, 0, 9], [9, 0, 9, 0], [9, 0, 0, 9], [0, 9, 9, 0]]
    instance = posed(problem, method, ring, [{"window": [0, 1]}] * 3)
    assert (
        assert_optimum(instance, method, 3 if problem == "mttoptw" else 0).routes == [[2, 1, 3]] or instance.maximises
    )


@methods(*DELIVERY, "ptsptw", "mttoptw", "vrpsd")
def test_customers_at_one_address_still_need_a_vehicle(problem, method):
    street = [[0, 9, 9, 9], [9, 0, 0, 0], [9, 0, 0, 0], [9, 0, 0, 0]]
    limits = {"horizon": 17} if problem == "mttoptw" else {}
    assert_optimum(posed(problem, method, street, [{}] * 3, **limits), method, 0 if limits else 18)


@methods("ss-vrptw-cr")
def test_a_site_at_the_depots_address_can_be_used(problem, method):
    assert_optimum(waiting_problem(np.zeros((3, 3)), [1], [{"location": 2, "window": [1, 3]}], horizon=4), method, 0)


@methods(*SOLVABLE)
@pytest.mark.parametrize("limit", [{"time_limit": 0}, {"work_limit": 0}, {"work_limit": 2000}])
def test_running_out_of_time_is_not_infeasibility(problem, method, limit):
    instance = small(problem, method)
    result = rp.solve(instance, method, options={"warm_start": False}, **limit)
    assert result.status != "infeasible"
    assert (result.stopped is None) == (result.status == "optimal")


@methods(*SOLVABLE)
def test_a_failure_inside_highs_is_not_infeasibility(problem, method, monkeypatch):
    instance = small(problem, method)
    optimum = rp.solve(instance).objective
    monkeypatch.setattr(highspy.Highs, "getModelStatus", lambda self: highspy.HighsModelStatus.kSolveError)
    try:
        result = rp.solve(instance, method, options={"warm_start": False}, work_limit=1e6)
    except RuntimeError as error:
        assert "HiGHS" in str(error)
    else:
        assert result.status != "infeasible"
        assert result.status != "optimal" or result.objective == pytest.approx(optimum)


@methods(*SOLVABLE)
def test_an_internal_error_is_reported_as_one(problem, method, monkeypatch, tmp_path):
    monkeypatch.setitem(SOLVERS[problem].methods, method, lambda: lambda *arguments: 1 / 0)
    file = saved(tmp_path / "instance.json", small(problem, method).to_dict())
    ran = routeproof("solve", file, "--method", method, "--option", "warm_start=false", "--json")
    assert ran.status == 1 and ran.lines[0]["status"] == "error" and "ZeroDivisionError" in ran.err


@methods(*DELIVERY)
def test_no_saving_buys_another_vehicle(problem, method):
    apart = [[0, 1, 1], [1, 0, 1e7], [1, 1e7, 0]]
    assert_optimum(posed(problem, method, apart, [{}, {}], vehicles=1), method, 1e7 + 2)
    assert_optimum(posed(problem, method, apart, [{"window": [0, 5]}] * 2, vehicles=1), method, None)


@methods("mttoptw", "ss-vrptw-cr")
def test_no_reward_buys_another_vehicle(problem, method):
    apart = [[0, 2, 2], [2, 0, 9], [2, 9, 0]]
    if problem == "mttoptw":
        instance, wanted = posed(problem, method, apart, [{"window": [0, 3], "reward": 1e7}] * 2), 1e7
    else:
        requests = [{"location": location, "window": [3, 4]} for location in (1, 2)]
        instance, wanted = waiting_problem(apart, [1, 2], requests, horizon=8), 1
    assert assert_optimum(instance, method, wanted).vehicles == 1


@methods(*ROAMING)
def test_a_demand_counts_once_however_many_locations_it_has(problem, method):
    def customer(*places):
        stops = [{"location": place, "window": [20 * turn, 20 * turn + 10]} for turn, place in enumerate(places)]
        return {"demand": 5, "itinerary": stops}

    customers = [customer(1, 2, 3), customer(4, 5)]
    assert_optimum(posed(problem, method, 1 - np.eye(6), customers, capacity=10, vehicles=1), method, 3)
    assert_optimum(posed(problem, method, 1 - np.eye(6), customers, capacity=9, vehicles=1), method, None)


@methods(*DELIVERY, "mttoptw")
@pytest.mark.parametrize("scale", [1, 1000, 0.001])
def test_feasibility_does_not_flip_with_decimals_or_scale(problem, method, scale):
    """The route 1, 2 meets a window, the horizon and the capacity exactly, though in floats 0.1 + 0.2 > 0.3."""
    matrix = np.array([[0, 0.1, 5], [5, 0, 0.2], [0.4, 5, 0]]) * scale

    def instance(closes=0.3, horizon=0.7, capacity=0.3):
        customers = [{"demand": 0.1}, {"demand": 0.2, "window": [0, closes * scale]}]
        changes = {"max_overtime": 1e5} if problem == "stochastic-vrprdl" else {}
        return posed(problem, method, matrix, customers, horizon=horizon * scale, capacity=capacity, **changes)

    assert_optimum(instance(), method, 2 if problem == "mttoptw" else 0.7 * scale)
    for tighter in ({"closes": 0.29999}, {"horizon": 0.69999}, {"capacity": 0.2999999}):
        assert_optimum(instance(**tighter), method, 0 if problem == "mttoptw" else None)


@methods(*DELIVERY, "ptsptw")
@pytest.mark.parametrize("step", [1, 0.1])
def test_no_bound_is_rounded_past_the_optimum(problem, method, step):
    """Costs lie just off a grid, and the search starts from the second-best tour, so a rounded bound would close."""
    matrix = step * (3 + np.random.default_rng(5).integers(-4, 5, (5, 5)) * 1e-4) * (1 - np.eye(5))
    instance = posed(problem, method, matrix.round() if problem == "ptsptw" else matrix, [{}] * 4)
    if problem == "ptsptw":  # its travel times must be whole numbers
        instance = instance.replace(network={"distance": matrix, "travel_time": matrix.round()})
    tours = {round(matrix[(0, *tour), (*tour, 0)].sum(), 10): tour for tour in permutations(range(1, 5))}
    optimum, second = sorted(tours)[:2]
    result = rp.solve(instance, method, start=[tours[second]], options={"warm_start": False})
    assert (result.status, result.objective) == ("optimal", pytest.approx(optimum, rel=1e-9))
    assert all(bound <= optimum + 1e-9 for _, _, bound in result.history if bound is not None)


@methods("mttoptw")
def test_no_bound_on_rewards_is_rounded_past_the_optimum(problem, method):
    customers = [{"reward": reward, "window": [0, 1]} for reward in (3, 3.0004, 2.9996)]
    instance = posed(problem, method, 1 - np.eye(4), customers)
    result = rp.solve(instance, method, start=[[1]], options={"warm_start": False})
    assert (result.status, result.objective, result.bound) == ("optimal", 3.0004, 3.0004)


@methods("ss-vrptw-cr")
def test_no_bound_on_rejections_is_rounded_past_the_optimum(problem, method):
    requests = [{"location": place, "window": [3, 4], "probability": odds} for place, odds in ((1, 0.5), (2, 0.5004))]
    instance = waiting_problem([[0, 2, 2], [2, 0, 9], [2, 9, 0]], [1, 2], requests, horizon=8)
    result = rp.solve(instance, method, start={"routes": [[1]], "waits": [[2]]}, options={"warm_start": False})
    assert (result.status, result.objective) == ("optimal", pytest.approx(0.5, rel=1e-9))


@methods(*SOLVABLE)
def test_serving_nobody_is_a_plan(problem, method):
    far = [[0, 9], [9, 0]]
    if problem == "ss-vrptw-cr":
        instance, wanted = waiting_problem(far, [1], [{"location": 1, "window": [1, 4]}], horizon=5), 1
    elif problem == "mttoptw":
        instance, wanted = posed(problem, method, far, [{"window": [0, 4]}]), 0
    else:
        instance, wanted = posed(problem, method, [[0]], []), 0
    result = assert_optimum(instance, method, wanted)
    assert result.vehicles == 0 and rp.check(instance, []).objective == wanted


@methods(*DELIVERY, "mttoptw", "ptsptw")
def test_a_duration_includes_the_waiting(problem, method):
    """The route 1, 2 drives for 3 and waits for 49, so it is at customer 2 at 51 and back at 52."""
    one_way = [[0, 1, 99], [99, 0, 1], [1, 99, 0]]
    if problem == "ptsptw":
        assert_optimum(posed(problem, method, one_way, [{"window": [50, 60]}, {"window": [0, 40]}]), method, 3 + 11)
        return
    customers = [{"window": [50, 60]}, {}]
    instance = posed(problem, method, one_way, customers, horizon=52)
    result = assert_optimum(instance, method, 2 if problem == "mttoptw" else 3)
    assert rp.check(instance, result).timetables[0].visits[-1].arrival == 52
    assert_optimum(instance.replace(horizon=51), method, 0 if problem == "mttoptw" else None)
    if problem == "chance-vrptw":
        assert_optimum(instance.replace(waiting_cost=0.5), method, 3 + 49 / 2)


@methods("ss-vrptw-cr")
def test_waiting_for_a_request_counts_against_the_horizon(problem, method):
    requests = [{"location": 1, "window": [6, 7]}]
    assert_optimum(waiting_problem([[0, 1], [1, 0]], [1], requests, horizon=7), method, 0)
    assert_optimum(waiting_problem([[0, 1], [1, 0]], [1], [requests[0] | {"service": 1}], horizon=7), method, 1)


@methods(*SOLVABLE)
def test_the_time_limit_holds_while_a_model_is_built(problem, method, monkeypatch):
    """Building a Pyomo model never ends here. A method that builds none must finish or stop as usual."""
    building, test_over = threading.Event(), threading.Event()

    def never_done(*arguments):
        building.set()
        while not test_over.wait(0.01):
            pass

    instance = small(problem, method)
    monkeypatch.setattr(BlockData, "add_component", never_done)
    rescue = threading.Timer(120, test_over.set)
    rescue.start()
    try:
        result = rp.solve(instance, method, time_limit=0.2, options={"warm_start": False})
        assert not test_over.is_set()
    finally:
        rescue.cancel()
        test_over.set()
    assert result.stopped == "time limit" or (result.status == "optimal" and not building.is_set())
