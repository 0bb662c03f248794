"""What each problem takes from logs, against values worked out by hand."""

import numpy as np
import pytest
import routeproof as rp
from hypothesis import given, settings
from hypothesis import strategies as st

from ..command_line import routeproof, saved
from .small_logs import CUSTOMERS, DEMANDS, TIMES, files, flags

# Each way back is never seen, and takes the usual time of the way there × the pace.
DAYS = [
    [[0, 6, 6], [7.5, 0, 4], [8, 4.5, 0]],
    [[0, 10, 8], [10, 0, 6], [8, 6, 0]],
    [[0, 14, 11], [13.75, 0, 8], [11, 8.25, 0]],
]
REQUESTS = """day,customer,time
1,Bakery,3
1,Bakery,4
1,Cafe,11
2,Bakery,5
3,Bakery,6
3,Bakery,50
4,,
"""


def read(folder, problem, keywords=None, **texts):
    customers, logs = files(folder, **texts)
    return rp.read(customers, problem=problem, **logs, **keywords or {})


def test_a_chance_instance_gets_the_days_with_their_gaps_filled(tmp_path):
    instance = read(tmp_path, "chance-vrptw", times=TIMES)
    assert instance.time_uncertainty.observations.tolist() == DAYS
    assert (instance.means[0, 1], instance.stds[0, 1], instance.network.distances[0, 1]) == (10, pytest.approx(4), 5)


def test_the_command_says_how_much_was_filled_in(tmp_path):
    customers, logs = files(tmp_path, times=TIMES, demands=DEMANDS)
    ran = routeproof("convert", customers, "--problem", "robust-vrptw", *flags(logs))
    assert ran.status == 0 and "filled in 11 of the 18 travel times of 3 days; 3 of the arcs are never seen" in ran.err
    assert "1 of the demands of 3 days have no row and count as 0; 1 empty amounts" in ran.err
    assert ran.err.count("1 of the rows repeat") == 2


def test_a_robust_instance_gets_means_and_the_rise_to_a_quantile(tmp_path):
    keywords = {"quantile": 0.75, "overrides": ["time_uncertainty.budget=2"]}
    instance = read(tmp_path, "robust-vrptw", keywords, times=TIMES, demands=DEMANDS)
    # Mill to Bakery takes 6, 10 and 14. The bakery orders 2, 7 and (their mean) 4.5; the cafe 6, 0 and 18.
    assert (instance.network.times[0, 1], instance.time_deviations[0, 1]) == (10, 2)
    assert [customer.demand for customer in instance.customers] == [4.5, 8]
    assert instance.demand_deviations.tolist() == [0, 1.25, 4]
    assert (instance.time_uncertainty.budget, instance.objective) == (2, "distance")


def test_what_has_no_log_is_certain(tmp_path):
    instance = read(tmp_path, "robust-vrptw", times=TIMES)
    assert instance.demand_uncertainty is None and [customer.demand for customer in instance.customers] == [4, 7]
    assert not read(tmp_path, "chance-vrptw", demands=DEMANDS).stds.any()


def test_certain_demands_are_means_or_a_quantile(tmp_path):
    for keywords, demands in (({}, [4.5, 8]), ({"quantile": 1}, [7, 18])):
        instance = read(tmp_path, "chance-vrptw", keywords, times=TIMES, demands=DEMANDS)
        assert [customer.demand for customer in instance.customers] == demands


def test_an_arc_that_is_seen_in_neither_direction_is_scaled_from_the_table_or_pieced_together(tmp_path):
    log = "day,from,to,time\n1,Mill,Bakery,10\n1,Bakery,Cafe,20\n"
    assert read(tmp_path, None, times=log).network.times[0, 2] == 6 * 30 / 10
    names = "name,demand\nMill,0\nBakery,0\nCafe,0\n"
    assert read(tmp_path, None, customers=names, times=log).network.distances[2, 0] == 30
    with pytest.raises(rp.InputError, match="do not lead from location 0 to 2"):
        read(tmp_path, None, customers=names, times=log[: log.rindex("1,")])


def test_roaming_customers_get_scenarios_by_location(tmp_path):
    roaming = rp.VRPRDL(network={"coordinates": [[0, 0], [3, 4], [6, 0]]}, customers=[{"itinerary": [{"location": 2}]}])
    log = saved(tmp_path / "log.csv", TIMES.replace("Mill", "0").replace("Bakery", "1").replace("Cafe", "2"))
    instance = rp.read_logs(roaming, problem="stochastic-vrprdl", observed_times=log).estimate()
    assert [day.tolist() for day in instance.scenarios] == DAYS and instance.network.times[0, 1] == 5


def test_random_demands_are_scenarios_or_each_customers_own_distribution(tmp_path):
    log = DEMANDS.replace("1,Bakery,2", "1,Bakery,3")  # so that the empty amount is 5
    instance = read(tmp_path, "vrpsd", {"overrides": ["times=drop"]}, demands=log)
    assert instance.scenarios.tolist() == [[3, 6], [7, 0], [5, 18]]
    instance = read(tmp_path, "vrpsd", {"overrides": ["times=drop", "recourse=restock"]}, demands=log)
    assert instance.to_dict()["customers"][1]["demand"] == {"values": [0, 6, 18], "probabilities": [1 / 3] * 3}
    with pytest.raises(rp.InputError, match=r"customer 1 has the demand 2\.5 on day 1"):
        read(tmp_path, "vrpsd", {"overrides": ["times=drop"]}, demands=log.replace("1,Bakery,3", "1,Bakery,2.5"))


def test_presence_is_the_share_of_days_with_a_request_or_a_demand(tmp_path):
    assert read(tmp_path, "ptsptw", requests=REQUESTS).probabilities.tolist() == [1, 3 / 4, 1 / 4]
    assert read(tmp_path, "ptsptw", demands=DEMANDS + "2,Cafe,0\n").probabilities.tolist() == [1, 1, 2 / 3]


def requests_of(instance):
    return [(each.location, each.reveal, each.window, each.probability, each.demand) for each in instance.requests]


def test_requests_are_binned_and_keep_their_expected_number(tmp_path):
    instance = read(tmp_path, "ss-vrptw-cr", {"bin_width": 5}, requests=REQUESTS)
    bakery = [(1, 5, (5, 12), 2 / 4, 4), (1, 5, (5, 12), 1 / 4, 4), (1, 10, (10, 12), 1 / 4, 4)]
    assert requests_of(instance) == [*bakery, (2, 15, (15, 20), 1 / 4, 7)]  # the bakery has closed by 50
    assert instance.sites == (1, 2) and instance.expected_requests == 5 / 4


def test_a_window_comes_from_the_log_or_from_the_nearest_request_of_the_instance(tmp_path):
    log = "day,customer,time,due\n1,1,21,30\n2,1,29,40\n"
    known = [
        {"location": 1, "reveal": at, "probability": 0.5, "window": [at + 1, at + 4], "demand": at} for at in (2, 40)
    ]
    city = rp.SSVRPTWCR(network={"distance": [[0, 1], [1, 0]]}, sites=[1], requests=known, horizon=99)
    for text, window in ((log, (31, 40)), (log.replace("due", "driver"), (31, 34))):
        logs = rp.read_logs(city, observed_requests=saved(tmp_path / "log.csv", text))
        assert requests_of(logs.estimate()) == [(1, 30, window, 1, 40)]


@settings(max_examples=25)
@given(st.lists(st.tuples(*[st.integers(0, 3)] * 3, st.integers(1, 99)), min_size=2, max_size=40))
def test_any_log_is_filled_by_the_stated_rule(tmp_path_factory, rows):
    rows = [(0, 0, 1, 9), (1, 0, 1, 7), *(row for row in rows if row[1] != row[2])]
    text = "day,from,to,time\n" + "".join(",".join(map(str, row)) + "\n" for row in rows)
    instance = rp.generate("chance-vrptw", 3)
    found = rp.read_logs(instance, observed_times=saved(tmp_path_factory.mktemp("log") / "log", text)).estimate()

    seen = {row[:3]: np.mean([other[3] for other in rows if other[:3] == row[:3]]) for row in rows}
    usual = {key[1:]: np.mean([time for other, time in seen.items() if other[1:] == key[1:]]) for key in seen}
    scale = sum(usual.values()) / sum(instance.network.times[arc] for arc in usual)
    for day, matrix in zip(sorted({row[0] for row in rows}), found.time_uncertainty.observations, strict=True):
        driven = [key for key in seen if key[0] == day]
        pace = sum(seen[key] for key in driven) / sum(usual[key[1:]] for key in driven)
        for (tail, head), time in np.ndenumerate(matrix):
            guess = usual.get((tail, head), usual.get((head, tail), scale * instance.network.times[tail, head]))
            assert time == pytest.approx(seen.get((day, tail, head), guess * pace))


@pytest.mark.parametrize(
    ("problem", "keywords", "texts", "message"),
    [
        ("vrptw", {}, {"requests": REQUESTS}, "vrptw does not model them"),
        ("vrpsd", {"overrides": ["times=drop"]}, {"times": TIMES}, "vrpsd does not model them"),
        ("ptsptw", {}, {"requests": REQUESTS, "demands": DEMANDS}, "not both"),
        ("chance-vrptw", {"quantile": 0.9}, {"times": TIMES}, "--quantile: applies to"),
        ("chance-vrptw", {}, {"times": TIMES[: TIMES.index("2,")]}, "needs at least two"),
        ("robust-vrptw", {"quantile": 95}, {"times": TIMES}, "from 0 to 1"),
        ("robust-vrptw", {"quantile": 0.9}, {"customers": CUSTOMERS}, "there is no log"),
    ],
)
def test_a_log_or_setting_that_would_be_dropped_is_refused(tmp_path, problem, keywords, texts, message):
    with pytest.raises(rp.InputError, match=message):
        read(tmp_path, problem, keywords, **texts)


@pytest.mark.parametrize("huge", [99_999, 1e9, 1e12])
def test_an_arc_that_a_huge_time_forbids_stays_so_and_scales_no_other(tmp_path, huge):
    own = [[0, 10, 20], [10, 0, huge], [30, huge, 0]]
    shops = rp.VRPTW(network={"travel_time": own}, customers=[{}, {}])
    log = saved(tmp_path / "log", "day,from,to,time\n1,0,1,10\n1,2,1,4\n2,0,1,30\n2,2,1,12\n")
    days = rp.read_logs(shops, observed_times=log, problem="chance-vrptw").estimate().time_uncertainty.observations
    assert days.tolist() == [[[0, 10, 20], [10, 0, huge], [30, 4, 0]], [[0, 30, 60], [30, 0, huge], [90, 12, 0]]]


@pytest.mark.parametrize(
    "stamp", ["{} Mar 2025 0{}:15", "0{}-MAR-25 {}:15:00 PM", "March {}, 2025, {}:15", "2025030{}T0{}:15Z"]
)
def test_the_time_in_a_date_time_does_not_make_another_day(tmp_path, stamp):
    rows = (f"{stamp.format(day, shop)};{shop};{day}\n" for day in (3, 2, 1) for shop in (1, 2))
    customers, logs = files(tmp_path, demands="day;customer;demand\n" + "".join(rows))
    earlier, _ = rp.read_logs(customers, **logs).split(1)
    assert [customer.demand for customer in earlier.estimate().customers] == [1.5, 1.5]
