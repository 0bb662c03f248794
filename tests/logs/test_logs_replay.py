"""Plans replayed on observed days, against days played by hand."""

import pytest
import routeproof as rp

from ..command_line import routeproof, saved
from .small_logs import DEMANDS, TIMES, files, flags
from .test_logs_estimates import REQUESTS


def replayed(folder, problem, plan, keywords=None, **texts):
    """Each quantity by day."""
    customers, observed = files(folder, **texts)
    logs = rp.read_logs(customers, problem=problem, **observed, **keywords or {})
    days = rp.simulate(logs.estimate(), plan, logs=logs).observed.values()
    return {name: [day[name] for day in days] for name in next(iter(days))}


@pytest.mark.parametrize(
    ("problem", "costs"), [("vrptw", [16] * 3), ("robust-vrptw", [16] * 3), ("chance-vrptw", [18, 24, 33])]
)
def test_demand_and_time_failures_are_told_apart(tmp_path, problem, costs):
    # Day 1 has a load of 22. Day 3 reaches the bakery at 14 and the cafe at 22.
    demands = "day,customer,demand\n1,Bakery,12\n1,Cafe,10\n2,Bakery,10\n2,Cafe,10\n3,Cafe,1\n"
    found = replayed(tmp_path, problem, [[1, 2]], times=TIMES, demands=demands)
    assert (found["no failure"], found["demand failure"], found["time failure"]) == ([0, 1, 0], [1, 0, 0], [0, 0, 1])
    assert (found["late stops"], found["objective"]) == ([0, 0, 2], costs)


def test_a_route_keeps_its_vehicle_on_a_day_when_another_would_do_better(tmp_path):
    types = [{"capacity": 5}, {"capacity": 50, "fixed_cost": 9}]
    shop = rp.VRPTW(network={"distance": [[0, 1], [1, 0]]}, customers=[{"demand": 1}], vehicle_types=types)
    logs = rp.read_logs(shop, observed_demands=saved(tmp_path / "log", "day,customer,demand\n1,1,5\n2,1,6\n"))
    assert rp.simulate(shop, [[1]], logs=logs).estimates["demand failure"].mean == 0.5


def test_a_tour_skips_those_who_are_absent(tmp_path):
    assert replayed(tmp_path, "ptsptw", [[1, 2]], requests=REQUESTS)["distance"] == [16, 10, 10, 0]
    # On day 3 both are 2 late, at 5 a unit.
    assert replayed(tmp_path, "ptsptw", [[1, 2]], times=TIMES, demands=DEMANDS)["objective"] == [16, 10, 16 + 20]


def test_a_vehicle_that_runs_short_drives_back(tmp_path):
    found = replayed(tmp_path, "vrpsd", [[1, 2]], {"overrides": ["times=drop"]}, demands=DEMANDS)
    assert found["objective"] == [16, 16, 16 + 12]


def test_a_request_that_was_not_foreseen_is_rejected(tmp_path):
    # Waiting at the bakery from 6 to 26 serves its three requests in time, and the cafe's at 20.
    plan = {"routes": [[1]], "waits": [[20]]}
    found = replayed(tmp_path, "ss-vrptw-cr", plan, {"bin_width": 5}, requests=REQUESTS)
    assert (found["requests"], found["objective"]) == ([3, 1, 2, 0], [0, 0, 1, 0])


def test_the_mean_over_the_observed_scenarios_is_the_objective(tmp_path):
    instance = rp.generate("stochastic-vrprdl", 3, scenarios=4)
    size, days = range(instance.network.size), enumerate(instance.each_scenario())
    rows = (f"{day},{i},{j},{times[i, j]:.17g}\n" for day, times in days for i in size for j in size)
    logs = rp.read_logs(instance, observed_times=saved(tmp_path / "log", "day,from,to,time\n" + "".join(rows)))
    plan = [[customer.itinerary[0].location] for customer in instance.customers]
    found = rp.simulate(instance, plan, logs=logs)
    assert (found.days, found.estimates["objective"].mean) == (4, pytest.approx(rp.check(instance, plan).value))


def test_the_command_replays_the_days_that_all_logs_have(tmp_path):
    customers, logs = files(tmp_path, times=TIMES, demands=DEMANDS + "4,Cafe,1\n")
    words = ["simulate", customers, saved(tmp_path / "plan.json", [[1, 2]]), *flags(logs)]
    ran = routeproof(*words, "--json")
    assert (ran.status, list(ran.lines[0]["observed"])) == (0, ["1", "2", "3"]) and "1 of its days are not" in ran.err
    assert "3 observed days" in routeproof(*words).out and "fails on: 3 (demand and time)" in routeproof(*words).out
    assert list(routeproof(*words, "--days", 1, "--json").lines[0]["observed"]) == ["3"]
    saved(logs["observed_demands"], "day,customer,demand\nMonday,Cafe,1\n")
    assert "no day in common" in routeproof(*words).err


def test_a_customer_with_no_row_on_the_held_out_days_ordered_nothing_then(tmp_path):
    customers, logs = files(tmp_path, demands="day,customer,demand\n1,Cafe,7\n2,Bakery,18\n3,Bakery,19\n")
    earlier, later = rp.read_logs(customers, **logs).split(2)
    found = rp.simulate(earlier.estimate(), [[1, 2]], logs=later)
    assert (found.days, found.estimates["demand failure"].mean, earlier.origin) == (2, 0, None)
