"""Customer tables as people keep them: depots, clock times, units and degrees."""

import json
import logging
import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from routeproof import InputError, check, read

from ..command_line import routeproof
from .format_samples import FOLDER, damaged, edited, read_or_refuse, saved


@pytest.fixture
def table(tmp_path, caplog):
    caplog.set_level(logging.INFO, "routeproof")
    return lambda text, **options: read(saved(tmp_path, text.replace("/ ", "\n")), **options)


def depots_of(instance):
    return [instance.network.coordinates[vehicle.depot, 0] for vehicle in instance.types]


def windows_of(instance):
    return [(instance.opens, instance.latest_return), *(customer.window for customer in instance.customers)]


@pytest.mark.parametrize(
    ("names", "depots"),
    [
        ("Depot North,Depot South,A,B", [0, 1]),
        ("A,B,depot,C", [2]),
        ("A,Depot 2,B,DEPOT-1", [1, 3]),
        ("Depot,Depot Street Cafe,Home Depot,Depot Cafe", [0]),
        ("Main Dépôt,A,West Depot,Office Depot", [0, 2]),
        ("Depot Leeds,Depot York,A,B", [0, 1]),
        ("Warehouse A,Warehouse B,A,B", [0, 1]),
        ("Depot,A,Warehouse,B", [0]),
        ("Yard,A,B,C", [0]),
    ],
)
def test_depots_are_found_by_names_that_leave_no_doubt(table, caplog, names, depots):
    instance = table("name,x,y/ " + "/ ".join(f"{name},{x},0" for x, name in enumerate(names.split(","))))
    assert depots_of(instance) == depots
    assert [each.name for each in instance.customers] == [n for x, n in enumerate(names.split(",")) if x not in depots]
    assert all(f"line {x + 2} ({names.split(',')[x]!r})" in caplog.text for x in depots)


@pytest.mark.parametrize(
    ("heading", "roles"),
    [
        ("Type", "customer,depot,restaurant,Depot"),
        ("role", ",warehouse,,hub"),
        ("is_depot", "0,1,0,1"),
        ("Depot?", "no,yes,,x"),
        ("Type", "c,d,c,d"),
    ],
)
def test_a_column_of_roles_beats_the_names(table, heading, roles):
    rows = zip(("Depot", "P", "Q", "R"), roles.split(","), strict=True)
    instance = table(f"name,{heading},x,y/ " + "/ ".join(f"{n},{role},{x},0" for x, (n, role) in enumerate(rows)))
    assert depots_of(instance) == [1, 3]


def test_a_doubtful_depot_is_a_customer_with_a_warning(table, caplog):
    instance = table("name,x,y,service/ Depot,0,0,0/ Depot 2,1,1,5/ A,2,2,5")
    assert len(instance.customers) == 2 and "taken as a customer" in caplog.text


def test_a_depot_that_is_repeated_at_the_end_is_one_depot(table):
    instance = table("name,x,y,vehicles/ Depot,0,0,2/ A,1,1,/ Depot (end),0,0,2")
    assert (instance.network.size, instance.vehicles, instance.vehicle_types) == (2, 2, None)


def test_each_depot_has_its_own_hours_and_fleet(table):
    instance = table(
        "name,x,y,demand,open,close,vehicles,capacity/ Depot N,0,0,,6:00,14:00,1,10/ "
        "A,1,0,3,,,,/ Depot S,9,0,,9:00,18:00,2,20"
    )
    found = [(each.name, each.shift, each.count, each.capacity) for each in instance.types]
    assert found == [("Depot N", (360, 840), 1, 10), ("Depot S", (540, 1080), 2, 20)]


@pytest.mark.parametrize(
    "document",
    [
        {"depot": {"x": 9, "y": 0}, "customers": [{"X": 1, "Y": 0}, {"X": 2, "Y": 0}]},
        {
            "depots": [{"id": "D", "location": {"x": 9, "y": 0}}],
            "stops": [{"id": 1, "x": 1, "y": 0}, {"id": 2, "x": 2, "y": 0}],
        },
        {"depot": [9, 0], "customers": [{"x": 1, "y": 0}, {"x": 2, "y": 0}]},
        {"depot": 7, "nodes": [{"id": 5, "x": 1, "y": 0}, {"id": 7, "x": 9, "y": 0}, {"id": 8, "x": 2, "y": 0}]},
    ],
)
def test_json_may_name_its_depot_apart(table, document):
    assert table(json.dumps(document)).network.coordinates[:, 0].tolist() == [9, 1, 2]


@pytest.mark.parametrize("second", [[8, 0], {"x": 8, "y": 0}, [{"x": 8, "y": 0}]])
def test_depots_under_two_keys_are_all_depots(table, second):
    instance = table(json.dumps({"depots": [{"x": 9, "y": 0}], "warehouse": second, "customers": [{"x": 1, "y": 0}]}))
    assert sorted(depots_of(instance)) == [8, 9]
    assert len(instance.customers) == 1


def test_numbers_keep_their_meaning_or_become_names(table, caplog):
    assert table("id,x,y/ 0,0,0/ 2,2,0/ 1,1,0").network.coordinates[:, 0].tolist() == [0, 1, 2]
    assert [each.name for each in table("id,x,y/ 100,0,0/ 205,2,0/ 117,1,0").customers] == ["no. 205", "no. 117"]
    assert "plans number the customers from 1" in caplog.text


SPELLINGS = [
    lambda h, m: f"{h}:{m:02}",
    lambda h, m: f"{h:02}:{m:02}:00",
    lambda h, m: f"{(h - 1) % 12 + 1}:{m:02} {'AP'[h >= 12]}M",
    lambda h, m: f"{(h - 1) % 12 + 1}.{m:02}{'ap'[h >= 12]}.m.",
    lambda h, m: f"{h}h{m:02}",
    lambda h, m: f"2025-03-04T{h:02}:{m:02}:00",
    lambda h, m: f"2025-03-04 {h:02}:{m:02}+01:00",
    lambda h, m: f"3/4/2025 {(h - 1) % 12 + 1}:{m:02}\u202f{'AP'[h >= 12]}M",
]
hours = st.lists(st.integers(0, 1439), min_size=2, max_size=2).map(sorted).map(tuple)


@settings(max_examples=60)
@given(st.lists(hours, min_size=2, max_size=4), st.sampled_from(SPELLINGS), st.sampled_from(",;\t"), st.booleans())
def test_any_spelling_of_the_clock_gives_minutes(tmp_path_factory, windows, spell, separator, in_one_cell):
    between = " - " if in_one_cell else separator
    rows = [
        f"{x},0,".replace(",", separator) + between.join(spell(*divmod(t, 60)) for t in w)
        for x, w in enumerate(windows)
    ]
    top = "x,y,Opening hours" if in_one_cell else "x,y,From,To"
    instance = read(saved(tmp_path_factory.getbasetemp(), "\n".join([top.replace(",", separator), *rows])))
    assert windows_of(instance) == [(opens, closes or 24 * 60) for opens, closes in windows] and instance.network.clock


@pytest.mark.parametrize(
    ("cells", "windows"),
    [
        (
            "22:00,6:00/ 23:00,1:00/ 1:30,2:00/ ,3:00/ 0:00,24:00",
            [(22, 30), (23, 25), (25.5, 26), (0, 27), (0, math.inf)],
        ),
        ("10 PM,6 AM/ 11 PM,midnight/ 12 AM,1 AM/ 2 AM,", [(22, 30), (23, 24), (24, 25), (26, math.inf)]),
        ("8:00,18:00/ 16:00,2:00/ 6:00,7:00", [(8, 18), (16, 26), (6, 7)]),
        ("2025-02-28T22:00,2025-03-01T06:00/ 2025-03-01T01:00,2025-03-01T02:00", [(22, 30), (25, 26)]),
        ("2025-01-01T08:00+01:00,2025-01-01T17:00Z/ 2025-01-01T09:00-01:00,", [(8, 18), (11, math.inf)]),
        ("31.01.2025 22:00,01.02.2025 06:00/ ,", [(22, 30), (0, math.inf)]),
    ],
)
def test_windows_may_cross_midnight(table, cells, windows):
    instance = table("x,y,ready,due/ " + "/ ".join(f"{x},0,{row}" for x, row in enumerate(cells.split("/ "))))
    assert windows_of(instance) == [(60 * opens, 60 * closes) for opens, closes in windows]


@pytest.mark.parametrize(
    ("headings", "row"),
    [
        ("ready (h),due [hours],Service (s),Demand (t),Capacity (kg)", "1,2.5,900,0.5,2000"),
        ("ready,due,service_min,demand_t,capacity_t", "60,150,15,0.5,2"),
        ("readyMinutes,due in h,service,demand,capacity", "60,2.5,0:15,0.5,2"),
        ("ready,due,service,demand,capacity/ -,-,min,h,sec,t,kg", "60,2.5,900,0.5,2000"),
        ("Open (HH:MM),Close (HH:MM),Service (h),Load (crates),Capacity", "1:00,2:30,0.25,0.5,2"),
        ("open,close,service,load,capacity", "1:00,2:30,15 min,0.5,2"),
        ("open,close,service,load,capacity", "1:00,2:30,PT15M,0.5 t,2000kg"),
    ],
)
def test_units_are_converted(table, headings, row):
    instance = table(f"x,y,{headings}/ 0,0,-,,n/a,,/ 3,4,{row}")
    (customer,) = instance.customers
    assert (customer.window, customer.service, customer.demand, instance.capacity) == ((60, 150), 15, 0.5, 2)


@pytest.mark.parametrize(
    ("window", "warns"), [("0800,0930", True), ("8,9.5", True), ("800,1630", True), ("480,570", False)]
)
def test_times_of_day_that_pass_for_minutes_get_a_warning(table, caplog, window, warns):
    table(f"x,y,ready,due/ 0,0,,/ 3,4,{window}", speed=30)
    assert ("if they are times of day" in caplog.text) == warns


def test_a_capacity_above_the_table_may_have_a_unit(table):
    for top in ("Capacity: 2 t", "Capacity (t),2"):
        assert table(f"{top}/ x,y,demand (kg)/ 0,0,0/ 3,4,500").capacity == 2000


def test_degrees_give_great_circle_kilometres_and_a_speed_gives_minutes(table):
    quarter = math.pi * 6371.0088 / 2
    for text in (
        "lat,lng/ 0,0/ 90,0/ 0,-90",
        "gps/ 0 0/ 90 0/ 0 -90",
        "Latitude;Longitude/ 0°N;0°E/ 90° 0' N;0/ 0;90 W",
    ):
        network = table(text.replace("gps/ ", "name,gps/ D,").replace("/ 90 0/ ", "/ A,90 0/ B,"), speed=30).network
        assert network.distances == pytest.approx(quarter * (1 - np.eye(3)))
        assert network.times == pytest.approx(2 * network.distances)
    assert table("x (m),y (km)/ 0,0/ 3000,4", speed=30).network.times[0, 1] == 10


@pytest.mark.parametrize(
    ("rows", "warns"),
    [
        ("10.00,60.00/ 10.20,60.15", True),
        ("51.51,-0.12/ 51.45,0.05", True),
        ("-73.985,40.758/ -87.629,41.878", True),
        ("0.19,0.62/ 0.78,0.27", False),
        ("40,50/ 45,68", False),
        ("-29.7,64.1/ 51.6,5.4", False),
    ],
)
def test_degrees_under_x_and_y_get_a_warning(table, caplog, rows, warns):
    table(f"x,y/ {rows}")
    assert ("look like degrees" in caplog.text) == warns


@pytest.mark.parametrize(
    "title",
    ["R101 - best distance = 10", "Vehicle routing, week 12", "Capacitated VRP with 25 stops", "Optimal: 3 vehicles"],
)
def test_a_title_is_no_limit(tmp_path, title):
    for name in ("solomon.txt", "table.csv"):
        titled = saved(tmp_path, f"{title}\n{edited(name, '', '')}")
        assert read(titled).replace(name="") == read(FOLDER / name).replace(name="")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            "x,y,Post Code,Date,Ref/ 0,0,a,b,c/ 1,1,a,b,c",
            "'Post Code', 'Date' and 'Ref' are headings .* a different problem",
        ),
        ("x,y,type/ 0,0,depot/ 1,1,pickup", "line 3: the role 'pickup' is not modelled"),
        ("x,y,type/ 0,0,customer/ 1,1,customer", "calls no row a depot"),
        ("name,x,y,service/ Yard,0,0,0/ Depot 2,1,1,0/ A,2,2,5", "line 2: cannot tell whether this row is a depot"),
        ("x,y,ready,due/ 0,0,8:00,18:00/ 1,1,9,12", "line 3: expected a clock time like '8:00', found '9'"),
        ("x,y,ready,due/ 0,0,8:00,18:00/ 1,1,9:00,5:00", "line 3: .* add PM"),
        ("x,y,ready,due/ 0,0,8:00,18:00/ 1,1,15:00,10:00", "line 3: these hours fall in the depot's twice"),
        ("x,y,ready,due/ 0,0,01/02/2025 22:00,02/02/2025 06:00", "may have the day or the month first"),
        ("x,y,ready,due/ 0,0,2025-01-01 8:00,18:00", "has a date"),
        ("x,y,hours/ 0,0,8:00-18:00/ 1,1,8:00-12:00 13:00-17:00", "several windows"),
        ("x,y,opening hours/ 0,0,8-18/ 1,1,9-17", "must hold clock times"),
        ("x,y,ready (h),due/ 0,0,0,600/ 1,1,2,300", "'due' has no unit"),
        ("x,y,ready,due/ 0,0,45720.25,45720.75", "spreadsheet's counts of days"),
        ("name,x,y", "no rows follow these headings"),
        ("x,y,due (days)/ 0,0,3/ 1,1,2", "has no unit of time"),
        ("x,y,demand (kg),capacity (pallets)/ 0,0,0,9/ 1,1,2,", "cannot be converted to kg"),
        ("lat,lon/ 151.2,-33.8/ 151.1,-33.9", "are the columns swapped"),
        ("lat,lon,due/ 52.3,4.8,600/ 52.4,4.9,30", "--speed"),
        ("Max route length: 90/ x,y/ 0,0/ 1,1", "states a limit"),
        ('{"jobs": [{"id": 1}]}', "JSON layout that we do not know, with 'jobs'"),
        ("25 200 1/ 0 40 50 0 0 1236 0 0 0/ 1 45 68 -10 912 967 90 11 0", "layout that we do not know"),
        ("12/ 0 40 50 0 9/ 1 45 68 3 9", "layout that we do not know"),
    ],
)
def test_what_is_uncertain_is_refused(table, text, message):
    with pytest.raises(InputError, match=message):
        table(text)


def test_a_report_speaks_in_clock_times_and_names(table):
    instance = table("name,x,y,open,close/ Depot,0,0,8:00,18:00/ Cafe,90.5,0,8:00,9:00")
    (late,) = check(instance, [[1]]).violations
    assert "customer 1 (Cafe) is reached at 09:30:30, which is 30.5 min after its window closes at 09:00" in str(late)


@pytest.mark.parametrize("problem", ["robust-vrptw", "chance-vrptw", "mttoptw"])
def test_a_table_with_names_still_becomes_another_problem(problem):
    assert read(FOLDER / "table.csv", problem=problem).customers[1].name == "Café"


def test_the_command_shows_clock_times_names_and_depots(tmp_path):
    path = saved(tmp_path, "name,x,y,open,close\nDepot,0,0,22:00,6:00\nCafe,90,0,23:00,23:40")
    ran = routeproof("solve", path, "--timetable", "--plot", tmp_path / "plan.svg")
    assert "line 2 ('Depot') is taken as the depot" in ran.err and "line 2 ('Depot') is taken as the depot" in ran.out
    assert "line 2 ('Depot') is taken as the depot" in routeproof("check", path, saved(tmp_path, "[[1]]", "plan")).out
    assert all(words in ran.out for words in ("1 Cafe", "23:30", "01:00+1"))
    assert all(words in (tmp_path / "plan.svg").read_text() for words in ("1 Cafe", ">24:00<"))
    assert "by 23:40: earliest 01:00+1" in routeproof("solve", path, "--speed", 30).out


TABLES = [
    "Name,Type,Lat,Lon,Opening hours,Service (min),Demand (kg),Capacity (t)\nD,depot,52.3,4.8,22:00-6:00,,,2\n"
    "E,depot,52.4,4.9,22:00-5:00,,,1\nA,shop,52°22'N,4.9,11 PM - 1 AM,0:15,5 kg,",
    "id;x;y;from;to\n7;0;0;2025-03-04T22:00Z;2025-03-05T06:00+01:00\n9;3,5;4;4.3.2025 23:00 UTC;",
    '{"depots": [{"id": "D", "x": 0, "y": 0, "due": "18:00"}], "customers": [{"x": 1, "y": 2, "demand": 1}], '
    '"vehicles": [{"capacity": 5, "depot": "D", "count": 2, "shift end": "17:00"}], "time_matrix": [[0, 1], [2, 0]]}',
]


@settings(max_examples=200)
@given(st.sampled_from(TABLES).flatmap(damaged), st.sampled_from([None, 30]))
def test_a_damaged_table_is_read_or_refused(tmp_path_factory, text, speed):
    read_or_refuse(read, saved(tmp_path_factory.getbasetemp(), text), speed=speed)
