"""Third-party files: each is read correctly, or refused with the option that mends it."""

import re

import numpy as np
import pytest
import vrplib
from routeproof import InputError, check
from routeproof.instances.formats.plans import read_claim
from routeproof.instances.formats.read import read

from .format_samples import content

CAPACITY = {"overrides": ["capacity=200"]}
MENDS = dict.fromkeys(["04", "05", "08", "09", "10", "11"], ("--set capacity=", CAPACITY))
MENDS |= {"12": ("--ignore 'KMS/TRIP'", {"ignore": ["KMS/TRIP"]})}
MENDS |= {"15": ("--column 'cost=service'", {"columns": ["cost=service"]})}
REFUSED = {
    "NoColonSpecification.txt": "line 2: expected 'KEYWORD : value'",
    "empty.txt": "is empty",
}


def wild(shared, number):
    return next((shared / "data" / "wild").glob(f"{number}_*"))


def rows_of(instance):
    points = instance.network.coordinates.tolist()[1:]
    return [(*point, c.demand, *c.window, c.service) for point, c in zip(points, instance.customers, strict=True)]


@pytest.mark.parametrize("number", [f"{number:02}" for number in (*range(1, 13), 15, 16)])
def test_a_wild_copy_of_c101_is_c101(shared, number):
    hint, options = MENDS.get(number, (None, {}))
    if hint:
        with pytest.raises(InputError, match=re.escape(hint)):
            read(wild(shared, number))
    found = read(wild(shared, number), **options)
    original = read(shared / "data" / "solomon" / "C101.txt", first=len(found.customers))
    order = sorted if number == "07" else list  # that copy renumbers its customers
    assert len(found.customers) in (25, 100)
    assert order(rows_of(found)) == order(rows_of(original))
    assert (found.capacity, found.horizon) == (200, 1236)
    assert found.network.rounding == ("dimacs" if number == "16" else "none")


def test_the_wild_files_that_are_not_c101(shared):
    matrix = read(shared / "data" / "dumas" / "matrix" / "n20w20.001.txt").network.distances
    assert np.array_equal(read(wild(shared, "13")).network.distances, matrix)
    with pytest.raises(InputError, match="the depot's row"):
        read(wild(shared, "14"))


def test_vrplib_files_agree_with_the_vrplib_package_or_are_refused_by_name(shared):
    paths = [path for path in (shared / "data" / "vrplib_tests").rglob("*.*") if path.suffix != ".sol"]
    assert len(paths) > 30
    for path in paths:
        if path.name in REFUSED:
            with pytest.raises(InputError, match=REFUSED[path.name]):
                read(path)
            continue
        ours = read(path)
        layout = "solomon" if path.name in ("C101.txt", "C1_2_1.txt") else "vrplib"
        theirs = vrplib.read_instance(path, layout, compute_edge_weights=False)
        if "pickup_and_delivery" in theirs:
            assert [[c.pickup, c.demand] for c in ours.customers] == theirs["pickup_and_delivery"][1:, -2:].tolist()
        else:
            assert [c.demand + c.pickup for c in ours.customers] == theirs["demand"][1:].tolist()
        assert (ours.capacity, ours.vehicles) == (theirs["capacity"], theirs.get("vehicles"))
        if "time_window" in theirs:
            assert np.array_equal([customer.window for customer in ours.customers], theirs["time_window"][1:])
        for field, key in ("coordinates", "node_coord"), ("distance", "edge_weight"):
            assert key not in theirs or np.array_equal(getattr(ours.network, field), theirs[key])


@pytest.mark.parametrize("folder", ["solomon", "solomon_vrplib", "homberger", "vrplib_tests"])
def test_every_solution_checks_out_at_its_stated_cost(shared, folder):
    paths = [path for path in (shared / "data" / folder).iterdir() if path.suffix in (".txt", ".vrp")]
    paths = [path for path in paths if path.with_suffix(".sol").exists() and path.name not in REFUSED]
    assert len(paths) >= 6
    for path in paths:
        with_windows = folder != "vrplib_tests" or path.suffix == ".txt"
        rounding = "dimacs" if with_windows else "none" if path.stem == "tai75a" else None
        plan, cost = read_claim(path.with_suffix(".sol"))
        assert check(read(path, rounding=rounding), plan).objective == pytest.approx(cost, abs=0.005), path


def test_lkh_solutions_visit_each_customer_once(shared):
    paths = list((shared / "data" / "vrplib_tests" / "lkh-3").rglob("*.sol"))
    assert paths
    for path in paths:
        stops = sorted(stop for route in read_claim(path).plan.routes for stop in route)
        assert stops == list(range(1, int(path.name.split("-")[1][1:])))


def test_solomon_and_vrplib_forms_of_an_instance_agree(shared):
    paths = list((shared / "data" / "homberger").glob("*.vrp"))
    assert paths
    for path in paths:
        assert content(path, rounding="dimacs") == content(path.with_suffix(".txt"), rounding="dimacs")


def test_road_times_keep_their_direction(shared):
    paths = sorted((shared / "data" / "roads" / "carolina").iterdir())
    for path in paths:
        with pytest.raises(InputError, match=r"drones.*--ignore 'DRONE_EDGE_WEIGHT_SECTION'"):
            read(path)
        rows = path.read_text().split("TRUCK_EDGE_WEIGHT_SECTION")[1].split("DRONE")[0].strip().splitlines()
        assert np.array_equal(read(path, ignore=["DRONE_EDGE_WEIGHT_SECTION"]).network.times, np.loadtxt(rows))
    for path in (shared / "data" / "roads" / "lyon").iterdir():
        assert np.array_equal(read(path).network.times, np.loadtxt(path, skiprows=1, max_rows=41))
    assert len(paths) == 5


def test_multi_trip_files_are_read_only_as_orienteering(shared):
    paths = list((shared / "data" / "mtvrptwr").glob("*.vrp"))
    assert paths
    for path in paths:
        with pytest.raises(InputError, match=r"release times.*--problem mttoptw"):
            read(path)
        instance = read(path, problem="mttoptw", rounding="dimacs")
        assert any(customer.release for customer in instance.customers)
        assert check(instance, read_claim(path.with_suffix(".sol")).plan).objective == 100
