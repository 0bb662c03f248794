"""Random instances survive the trip through each format, and damaged files raise nothing but InputError."""

import json

import numpy as np
import pytest
import vrplib
from hypothesis import given, settings
from hypothesis import strategies as st
from routeproof import Plan
from routeproof.instances.catalog import PROBLEMS
from routeproof.instances.formats.plans import read_claim
from routeproof.instances.formats.read import read
from routeproof.instances.formats.write import write_instance, write_plan

from .format_samples import (
    FOLDER,
    INSTANCES,
    amounts,
    content,
    damaged,
    described,
    read_or_refuse,
    sample,
    saved,
    tables,
)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("files")


@settings(max_examples=40)
@given(tables, st.text(max_size=8))
def test_our_json_gives_back_what_was_written(folder, table, name):
    instance = described(table).replace(name=name)
    write_instance(instance, folder / "instance.json")
    assert read(folder / "instance.json") == instance


@settings(max_examples=60)
@given(tables, st.permutations(range(7)), st.sampled_from([",", ";", "\t", "   "]), st.integers(0, 1))
def test_a_table_may_have_its_columns_in_any_order(folder, table, order, separator, start):
    headings = ["CUST NO.", "XCOORD.", "YCOORD.", "DEMAND", "READY TIME", "DUE DATE", "SERVICE TIME"]
    cells = [headings] + [[str(number), *(f"{value:.17e}" for value in row)] for number, row in enumerate(table, start)]
    text = "NUMBER CAPACITY\n3 50\n" + "\n".join(separator.join(row[column] for column in order) for row in cells)
    assert content(saved(folder, text)) == described(table).to_dict()


@settings(max_examples=40)
@given(tables, st.randoms(use_true_random=False), st.integers(0, 1))
def test_vrplib_sections_rows_and_depot_may_come_in_any_order(folder, table, random, start):
    depot = random.randrange(len(table))
    nodes = list(enumerate([*table[1 : depot + 1], table[0], *table[depot + 1 :]], start))
    parts = [f"DIMENSION: {len(table)}", "VEHICLES: 3", "CAPACITY: 50", f"DEPOT_SECTION\n{depot + start}\n-1"]
    for name, left, right in ("NODE_COORD", 0, 2), ("DEMAND", 2, 3), ("TIME_WINDOW", 3, 5), ("SERVICE_TIME", 5, 6):
        random.shuffle(nodes)
        parts.append("\n".join([f"{name}_SECTION", *(" ".join(map(str, (n, *row[left:right]))) for n, row in nodes)]))
    random.shuffle(parts)
    assert content(saved(folder, "\n".join(parts))) == described(table).to_dict()


@pytest.mark.parametrize("side", ["LOWER", "UPPER"])
@pytest.mark.parametrize("diagonal", ["", "DIAG_"])
@pytest.mark.parametrize("by", ["ROW", "COL"])
def test_each_triangular_layout_fills_the_matrix(folder, side, diagonal, by):
    half = np.triu(np.arange(25).reshape(5, 5), 1)
    matrix = half + half.T
    cells = [(outer, inner) if by == "ROW" else (inner, outer) for outer in range(5) for inner in range(5)]
    kept = [(i, j) for i, j in cells if (i > j if side == "LOWER" else i < j) or (diagonal and i == j)]
    numbers = " ".join(str(matrix[cell]) for cell in kept)
    text = f"DIMENSION: 5\nEDGE_WEIGHT_FORMAT: {side}_{diagonal}{by}\nEDGE_WEIGHT_SECTION\n{numbers}"
    assert read(saved(folder, text)).network.distances.tolist() == matrix.tolist()


@pytest.mark.parametrize(
    ("kind", "scale", "distance"),
    [
        ("EUC_2D", 1, 4),
        ("FLOOR_2D", 1, 3),
        ("CEIL_2D", 1, 4),
        ("EXACT_2D", 1, 13**0.5),
        ("FLOOR_2D", 10, 3.6),
        ("CEIL_2D", 10, 3.7),
        ("EUC_2D", 100, 3.61),
    ],
)
def test_vrplib_rounds_as_its_header_says(folder, kind, scale, distance):
    path = saved(folder, f"DIMENSION: 2\nSCALE: {scale}\nEDGE_WEIGHT_TYPE: {kind}\nNODE_COORD_SECTION\n1 0 0\n2 2 3")
    assert read(path).network.distances[0, 1] == pytest.approx(distance)
    assert read(path, rounding="trunc").network.distances[0, 1] == 3


@settings(max_examples=40)
@given(st.lists(st.lists(st.integers(0, 999)), min_size=1), st.none() | amounts, st.booleans())
def test_plans_give_back_what_was_written(folder, routes, cost, waiting):
    plan = Plan(routes=routes, waits=[[stop / 4 for stop in route] for route in routes] if waiting else None)
    for name in ("plan.json", "plan.sol"):
        write_plan(plan, folder / name, cost)
        assert read_claim(folder / name) == (plan, cost)
    assert vrplib.read_solution(folder / "plan.sol")["routes"] == routes


json_values = st.recursive(
    st.sampled_from([None, True, 0, 1, -1, 2.5, 1e11, 1e300, 10**400, "", "7", "mixed", "\ud800"]),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.sampled_from(["self", "location", "x"]), inner),
    max_leaves=5,
)


def require_sound(instance, folder):
    if instance is not None:
        write_instance(instance, folder / "again.json")
        assert read(folder / "again.json") == instance


@pytest.mark.parametrize("name", INSTANCES)
@given(data=st.data())
def test_a_damaged_instance_is_read_or_refused(folder, name, data):
    require_sound(read_or_refuse(read, saved(folder, data.draw(damaged(sample(name))))), folder)


@given(damaged(sample("matrix.csv")))
def test_a_damaged_matrix_is_read_or_refused(folder, text):
    require_sound(read_or_refuse(read, FOLDER / "table.csv", matrix=saved(folder, text)), folder)


@given(
    damaged(sample("plan.sol")) | damaged(sample("plan.json")) | json_values.map(lambda v: json.dumps({"routes": v}))
)
def test_a_damaged_plan_is_read_or_refused(folder, text):
    if claim := read_or_refuse(read_claim, saved(folder, text)):
        write_plan(claim.plan, folder / "again.json", claim.cost)
        assert read_claim(folder / "again.json") == claim


@given(st.binary(max_size=60))
def test_any_bytes_are_read_or_refused(folder, data):
    require_sound(read_or_refuse(read, saved(folder, data)), folder)
    read_or_refuse(read_claim, saved(folder, data))


PATHS = [
    *("problem", "name", "network", "horizon", "vehicles", "capacity", "customers", "requests", "sites", "scenarios"),
    *("network.rounding", "network.coordinates", "network.distance[1]", "customers[0].window", "customers[*].location"),
    *("time_uncertainty.budget", "time_uncertainty.std", "disruption", "disruption.count", "disruption.congestion"),
    *("arrivals.cutoff", "probability", "windows", "seed", "lateness_cost", "self"),
]


@settings(max_examples=3 * settings().max_examples)
@given(
    st.sampled_from(INSTANCES),
    st.none() | st.sampled_from(list(PROBLEMS)),
    st.none() | st.integers(0, 3),
    st.sampled_from([None, None, "round"]),
    st.dictionaries(st.sampled_from(PATHS), json_values, max_size=1),
)
def test_any_options_are_followed_or_refused(folder, name, problem, first, rounding, overrides):
    instance = read_or_refuse(read, FOLDER / name, problem=problem, first=first, rounding=rounding, overrides=overrides)
    require_sound(instance, folder)
    assert instance is None or problem in (None, instance.problem)
