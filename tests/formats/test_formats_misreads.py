"""Ordinary files that could pass for a different problem: each is read as meant, refused, or doubted aloud."""

import json
import logging

import numpy as np
import pytest
from routeproof import VRPTW, InputError, check, judge, read, read_plan

from .format_samples import saved

LOADS = "name,x,y,demand (kg)\ndepot,0,0,0\na,3,4,10\n"
NAMES = "name\nDepot\na\nb\nc\n"
SQUARE = "0,1,2,3\n1,0,4,5\n2,4,0,6\n3,5,6,0\n"
COUNTED = ",1,2,3,4\n" + "".join(f"{at},{row}\n" for at, row in enumerate(SQUARE.split(), start=1))
REPLY = json.dumps({"code": "Ok", "durations": [[0, 600], [660, 0]], "distances": [[0, 5000], [5100, 0]]})


def table(folder, text, matrix=None, **options):
    return read(saved(folder, text), matrix=matrix and saved(folder, matrix, "matrix"), **options)


def hours(*windows):
    return "name,x,y,opening hours\n" + "".join(f"n{at},{at},0,{window}\n" for at, window in enumerate(windows))


@pytest.mark.parametrize(
    "above", ["Capacity: 3500 kg, Vehicles: 2", "Capacity 3.5 t Vehicles 2", "Vehicles 2 Capacity 3.5t"]
)
def test_a_unit_hides_no_limit(tmp_path, above):
    instance = table(tmp_path, f"{above}\n{LOADS}")
    assert (instance.capacity, instance.vehicles) == (3500, 2)


@pytest.mark.parametrize(
    ("text", "matrix", "cause"),
    [
        (f"Capacity: 50\nMax distance: 90km\n{LOADS}", None, "states a limit"),
        (f"Capacity 1 200\n{LOADS}", None, "cannot tell"),
        (f"Capacity: 2 x 500\n{LOADS}", None, "cannot tell"),
        (hours("", "2:00-4:00 PM"), None, "AM or PM"),
        ("name,x,y,depot\nd,0,0,1\na,1,1,1\n", None, "'depot' is a heading"),
        ("name,x,y,type\nd,0,0,depot\na,1,1,Pickups\n", None, "not modelled"),
        ("id,name\n1,a\n2,b\n3,c\n0,Depot\n", SQUARE, "out of order"),
        ("id,name\n1,Depot\n4,a\n2,b\n3,c\n", SQUARE, "out of order"),
        ("id,name\n0,Depot\n2,a\n1,b\n3,c\n", COUNTED, "out of order"),
        ("ready,due\n0,99\n0,50\n0,60\n", "0,7,9,0\n7,0,4,7\n9,4,0,9\n0,7,9,0\n", "a row more"),
        (NAMES, "0,0,0,0\n1,0,0,0\n2,4,0,0\n3,5,6,0\n", "all zeros"),
        ("\tDepot\ta\n\t-\t-\nDepot\t0\t1\na\t2\t0\n", None, "has no label"),
        (NAMES, SQUARE.replace("4,5", "#N/A,5"), "formula's error"),
    ],
)
def test_what_is_in_doubt_is_refused(tmp_path, text, matrix, cause):
    with pytest.raises(InputError, match=cause):
        table(tmp_path, text, matrix)


@pytest.mark.parametrize(
    ("text", "matrix", "notice"),
    [
        (f"Capacity 500 Vans 2\n{LOADS}", None, "'Vans 2' is taken as a title"),
        (f"Capacity: 500\nFahrzeuge: 2\n{LOADS}", None, "'Fahrzeuge: 2' is taken as a title"),
        (hours("", "23:30-00:30", "01:00-02:00"), None, "first morning's"),
        ("name,ready,due\nDepot,0,1000\na,480,700\n", REPLY, "taken to be in s"),
        ("name,x,y\n仓库,0,0\n咖啡 Depot,1,1\nb,2,2\n", None, "taken as a customer"),
    ],
)
def test_what_is_assumed_is_said(tmp_path, caplog, text, matrix, notice):
    with caplog.at_level(logging.INFO, "routeproof"):
        table(tmp_path, text, matrix)
    assert notice in caplog.text


@pytest.mark.parametrize("text", ["0E+00,1.5E+00\n2E+00,0.0E+00\n", "NaN,1.5\n2,NaN\n", "[[null, 1.5], [2, 0.0]]"])
def test_a_matrix_is_known_by_any_spelling_of_its_diagonal(tmp_path, text):
    assert table(tmp_path, text).network.distances.tolist() == [[0, 1.5], [2, 0]]


def test_a_sorted_table_keeps_its_depot(tmp_path):
    assert table(tmp_path, "id,x,y\n2,5,5\n0,0,0\n1,3,4\n").network.coordinates.tolist() == [[0, 0], [3, 4], [5, 5]]


def test_hours_until_midnight_or_with_one_pm(tmp_path):
    instance = table(tmp_path, hours("6:00-18:00", "00:00-00:00", "9:00-5:00 PM"))
    assert [customer.window for customer in instance.customers] == [(0, 1440), (540, 1020)]


def test_a_speed_needs_a_length_that_we_know(tmp_path):
    text = "x (ft),y (ft)\n0,0\n0,5280\n"
    assert table(tmp_path, text, speed=60).network.times[0, 1] == pytest.approx(1.609344)
    with pytest.raises(InputError, match="no unit that --speed can convert"):
        table(tmp_path, text.replace("ft", "chains"), speed=60)


def test_a_cost_per_km_holds_over_metres(tmp_path):
    document = {
        "stops": [{"name": "Depot"}, {"name": "a"}],
        "vehicles": [{"capacity": 5, "fixed cost": 50, "cost per km": 2}],
    }
    assert check(table(tmp_path, json.dumps(document), REPLY), [[1]]).objective == pytest.approx(50 + 2 * 10.1)


def test_early_shifts_at_a_night_depot_are_the_next_day(tmp_path):
    stops = [{"x": 0, "y": 0, "open": "22:00", "close": "6:00"}, {"x": 3, "y": 4}]
    vans = [{"capacity": 1, "shift start": "2:00"}, {"capacity": 1, "shift end": "3:00"}]
    instance = table(tmp_path, json.dumps({"stops": stops, "vehicles": vans}))
    assert [vehicle.shift for vehicle in instance.types] == [(26 * 60, 30 * 60), (22 * 60, 27 * 60)]


def test_two_rows_of_headings(tmp_path):
    text = "Name,X,Y,Time window,\nName,X,Y,From,To\nDepot,0,0,8:00,17:00\na,3,4,9:00,10:00\n"
    assert table(tmp_path, text).customers[0].window == (540, 600)


@pytest.mark.parametrize(("route", "is_doubted"), [([2, 1, 2], False), ([0, 1, 0], False), ([0, 1, 2], True)])
def test_depots_that_a_plan_loses_are_named(tmp_path, caplog, route, is_doubted):
    check(table(tmp_path, "name,x,y\nDepot A,0,0\na,3,4\nDepot B,6,0\n"), [route])
    assert ("passed over" in caplog.text) == is_doubted


@pytest.mark.parametrize(("stored", "holds"), [(5.656, True), (5.657, True), (5.655, False), (5.658, False)])
def test_a_claim_counts_as_it_was_stored(tmp_path, stored, holds):
    """Four legs of 1.41421 are 5.65685, or 5.656 if each is counted in thousandths."""
    instance = VRPTW(network={"coordinates": [[0, 0], [1, 1], [2, 0], [1, -1]]}, customers=[{}] * 3)
    np.savez(tmp_path / "plans.npz", actions=[[1, 2, 3, 0]], costs=np.float32([-stored]))
    assert (judge(instance, read_plan(tmp_path / "plans.npz")).claim_fault is None) == holds
    assert (judge(instance, [[1, 2, 3]], claimed=np.float32(stored).item()).claim_fault is None) == holds
