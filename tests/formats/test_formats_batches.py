"""Batches in .npz files, plans as tours, and what `check` forgives."""

import csv
import io
import json
import pickle
import zipfile

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from routeproof import VRPTW, InputError, check, judge, read, read_plan, write_instance
from routeproof.instances.formats.parts import expanded
from routeproof.studies.validation.verdict import best_plan

from ..command_line import routeproof
from .format_samples import read_or_refuse, saved

POINTS = np.array([[[0, 0], [3, 4], [6, 8]], [[0, 0], [0, 1], [0, 2]], [[0, 0], [1, 0], [5, 0]]], np.float32)
SHOPS = VRPTW(network={"coordinates": [[0, 0], [3, 4], [6, 0]]}, customers=[{}, {}])


def packed(**arrays):
    buffer = io.BytesIO()
    np.savez_compressed(buffer, **arrays)
    return buffer.getvalue()


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("batches")


@settings(max_examples=40)
@given(st.integers(1, 300), st.lists(st.integers(0, 9), min_size=2, max_size=12))
def test_float32_demands_become_the_fractions_that_were_meant(folder, capacity, units):
    demands = np.float32(units)[None] / np.float32(capacity)
    arrays = {"locs": np.zeros((1, len(units) + 1, 2)), "demand_linehaul": demands, "vehicle_capacity": np.ones((1, 1))}
    instance = read(saved(folder, packed(**arrays)))
    assert [customer.demand for customer in instance.customers] == [unit / capacity for unit in units]


def test_a_depot_may_have_an_array_of_its_own(folder):
    path = saved(folder, packed(depot=POINTS[:, 0], locs=POINTS[:, 1:], demand=[[1, 2]] * 3, capacity=[5, 6, 7]))
    instance = read(f"{path}:2")
    assert (instance.network.coordinates.tolist(), instance.capacity) == (POINTS[2].tolist(), 7)
    assert expanded([path, f"{path}:2,0-1"]) == [f"{path}:{index}" for index in (0, 1, 2, 2, 0, 1)]


def test_routefinders_plans_have_their_published_lengths_in_every_variant(shared):
    folder = shared / "data" / "routefinder50"
    with (folder / "optima.csv").open() as file:
        rows = [row for row in csv.DictReader(file) if int(row["instance"].partition(":")[2]) < 8]
    assert len(rows) == 16 * 8
    for row in rows:
        variant, index = row["instance"].split(":")
        plan = read_plan(folder / f"{variant}_sol_pyvrp.npz:{index}")
        report = check(read(folder / f"{variant}.npz:{index}"), plan, tolerance=0.003)
        assert report.objective == pytest.approx(float(row["value"]), abs=2e-6)
        assert report.most_forgiven == pytest.approx(float(row["max_violation"]), abs=2e-6)
        assert plan.claimed == pytest.approx(float(row["stored_cost"]))


def test_a_batch_is_checked_against_a_batch(folder):
    instances = saved(folder, packed(locs=POINTS, demand=[[1, 1]] * 3, capacity=[2, 2, 1]), "tests.npz")
    plans = saved(folder, packed(actions=[[1, 2, 0], [2, 0, 1], [1, 2, 0]], costs=[-20, -6, -10]), "plans.npz")
    ran = routeproof("check", instances, plans, "--json")
    assert ran.status == 1 and [json.loads(line)["objective"] for line in ran.out.splitlines()] == [20, 6, None]
    ran = routeproof("check", f"{instances}:1,0", plans, "--prove")
    assert ran.status == 0 and "2 of 2 plans feasible, 1 optimal" in ran.out and "mean gap 16.67%" in ran.out
    assert "pick the same number of each" in routeproof("check", instances, f"{plans}:0-1").err
    assert routeproof("solve", f"{instances}:1-2", "-o", folder / "{stem}.sol").status == 0
    assert read_plan(folder / "tests-2.sol").claimed == 12


class Trap:
    def __reduce__(self):
        return pytest.fail, ("the file was unpickled",)


def with_header(shape):
    buffer, header = io.BytesIO(), io.BytesIO()
    np.lib.format.write_array_header_1_0(header, {"descr": "<f8", "fortran_order": False, "shape": shape})
    with zipfile.ZipFile(buffer, "w") as archive:
        archive.writestr("locs.npy", header.getvalue())
    return buffer.getvalue()


@pytest.mark.parametrize(
    ("data", "part", "message"),
    [
        (pickle.dumps(Trap()), "", "never do.*numpy.savez"),
        (packed(locs=np.array([Trap()])), "", "'locs' is pickled"),
        (with_header((10**5, 51, 2)), "", "cut short"),
        (with_header((10**9, 51, 2)), "", "too many entries"),
        (with_header((1, 10**8, 0)), "", "too many entries"),
        (packed(locs=np.zeros((1, 6000, 2))), "", "too many locations"),
        (packed(locs=POINTS), "", "holds 3 instances where one is needed"),
        (packed(locs=POINTS), ":3", "the batch holds 0 to 2"),
        (packed(locs=POINTS, prize=[1], max_length=[1]), ":0", "'prize' and 'max_length'"),
        (packed(locs=POINTS, demand=[[1, 1]] * 2), ":0", "has 2 rows, but the batch has 3"),
        (packed(points=POINTS), "", "layout that we do not know"),
        (packed(actions=[[1]]), "", "holds a plan"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_faulty_batch_is_refused(folder, data, part, message):
    with pytest.raises(InputError, match=message):
        read(f"{saved(folder, data)}{part}")


KEYS = "locs depot demand demand_backhaul capacity time_windows service_time open_route speed num_depots actions costs"
arrays = st.builds(
    np.full,
    st.sampled_from([(), (0,), (3,), (3, 1), (3, 2), (3, 3), (3, 2, 2), (3, 3, 2), (3, 0, 2), (1, 1, 1, 1)]),
    st.sampled_from([0, 1, 2, -1, np.float32(0.1), 1e300, np.nan, np.inf, True, "a", 1j]),
)


@settings(max_examples=150)
@given(st.dictionaries(st.sampled_from(KEYS.split()), arrays, max_size=3), st.integers(0, 600), st.binary(max_size=1))
def test_any_arrays_are_read_or_refused(folder, changes, position, byte):
    data = packed(**{"locs": POINTS, "capacity": 9} | changes)
    for each in (data, data[:position] + byte + data[position + 1 :]):
        path = saved(folder, each)
        read_or_refuse(read, expanded([path])[0])
        read_or_refuse(read_plan, f"{path}:0")


@pytest.mark.parametrize(
    ("text", "objective"),
    [
        ("[[0, 1, 2, 0], [0, 0]]", 16),
        ("Route #1: 0 1 2", 16),
        ("[1, 0, 2]", 22),
        ('{"routes": [[0, 1, 0, 2, 0, 0]]}', 22),
        ("0 1 0 2 0\nCost 22", 22),
        (
            "Objective: 16\nRoute for vehicle 0:\n 0 Load(0) -> 1 Load(4) -> 2 Load(11) -> 0 Load(11)\n"
            "Distance of the route: 16m\nRoute for vehicle 1:\n0 Time(0,0) -> 0 Time(0,0)\nTotal distance: 16m",
            16,
        ),
        ("[[1, 0, 2], []]", None),
    ],
)
def test_a_plan_may_name_the_depot(folder, text, objective):
    assert judge(SHOPS, read_plan(saved(folder, text))).objective == objective


def test_a_plan_that_names_its_depots_keeps_them():
    network = {"coordinates": [[0, 0], [1, 0], [9, 0], [10, 0]]}
    instance = VRPTW(network=network, customers=[{}, {}], vehicle_types=[{}, {"depot": 3}])
    assert check(instance, [[0, 2, 0], [3, 1, 3]]).objective == 36
    assert check(instance, [[0, 3, 0], [1, 2, 1]]).objective == 36  # the depots first, as in VRPLIB and OR-Tools
    assert check(instance, [[3], [2]]).objective == 4


def test_a_forgiven_plan_is_neither_optimal_nor_a_start(folder):
    tight = SHOPS.replace(horizon=15.999)
    assert not check(tight, [[1, 2]], tolerance=0.0009)
    verdict = judge(tight, [[1, 2]], tolerance=0.001, prove=True)
    assert (verdict.objective, verdict.optimum, verdict.optimal, verdict.gap) == (16, 22, False, -6 / 16)
    assert best_plan([verdict]) is None
    write_instance(tight, folder / "tight.json")
    ran = routeproof("check", folder / "tight.json", saved(folder, "[[1, 2]]"), "--tolerance", 0.01)
    assert ran.status == 0 and "feasible with 0.001 forgiven" in ran.out


def test_only_measures_are_forgiven_and_types_are_still_assigned():
    assert not check(SHOPS.replace(vehicles=1), [[1], [2]], tolerance=5)
    types = [{"max_distance": 11.99, "count": 1}, {"max_distance": 11, "distance_cost": 2}]
    assert check(SHOPS.replace(vehicle_types=types), [[1], [2]], tolerance=0.02).objective == 32


def test_an_input_file_may_be_given_only_once(folder):
    ran = routeproof("solve", "stops.csv", "--matrix", "a.csv", "--matrix=b.csv")
    assert ran.status == 2 and "given twice" in ran.err and "--times" in ran.err
