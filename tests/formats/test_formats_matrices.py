"""Every layout of a matrix gives the same numbers, beside a table or alone."""

import io
import json

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from routeproof import InputError, check, read

from .format_samples import damaged, read_or_refuse, saved

NAMES = ["Depot", "Old Mill", "B", "x", "Café 7"]


def delimited(rows, separator=","):
    return "\n".join(separator.join("" if cell is None else str(cell) for cell in row) for row in rows)


def labelled(values, names):
    return [["", *names], *([name, *row] for name, row in zip(names, values, strict=True))]


def arcs(values, names):
    return [(a, b, values[i][j]) for i, a in enumerate(names) for j, b in enumerate(names) if i != j]


LAYOUTS = {
    "bare": lambda values, names: delimited(values),
    "under its size": lambda values, names: f"{len(values)}\n" + LAYOUTS["aligned"](values, names),
    "aligned": lambda values, names: delimited([[v if v is not None else "-" for v in row] for row in values], "  "),
    "labelled": lambda values, names: delimited(labelled(values, names)),
    "labelled with tabs": lambda values, names: "Road distances\n" + delimited(labelled(values, names), "\t"),
    "numbered": lambda values, names: delimited(labelled(values, range(len(names))), ";"),
    "labels on top": lambda values, names: delimited([names, *values]),
    "labels on the left": lambda values, names: delimited(labelled(values, names)[1:]),
    "json": lambda values, names: json.dumps(values),
    "json by label": lambda values, names: json.dumps(
        {name: dict(zip(names, row, strict=True)) for name, row in zip(names, values, strict=True)}
    ),
    "osrm": lambda values, names: json.dumps({"code": "Ok", "durations": values}),
    "long": lambda values, names: delimited([("From", "To", "Minutes"), *arcs(values, names)]),
    "long without headings": lambda values, names: delimited(arcs(values, range(len(names)))),
    "long in json": lambda values, names: json.dumps(
        [{"origin": a, "destination": b, "distance": value} for a, b, value in arcs(values, names)]
    ),
}


@st.composite
def matrices(draw):
    size = draw(st.integers(3, 5))
    entries = st.integers(0, 400).map(lambda quarters: quarters / 4 if quarters % 4 else quarters // 4)
    values = [[0 if i == j else draw(entries) for j in range(size)] for i in range(size)]
    if closed := draw(st.none() | st.permutations(range(size)).map(lambda order: tuple(order[:2]))):
        values[closed[0]][closed[1]] = None
    return values, closed


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("matrices")


def names_table(folder, size):
    return saved(folder, "\n".join(["name", *NAMES[:size]]), "names")


@pytest.mark.parametrize("layout", LAYOUTS)
@settings(max_examples=15)
@given(matrices())
def test_each_layout_gives_the_matrix(folder, layout, drawn):
    values, closed = drawn
    path = saved(folder, LAYOUTS[layout](values, NAMES[: len(values)]))
    for instance in (read(names_table(folder, len(values)), matrix=path), read(path)):
        assert instance.closed_arcs == ((closed,) if closed else ())
        found = instance.network.distances.tolist()
        if closed:
            found[closed[0]][closed[1]] = None
        assert found == values


@pytest.mark.parametrize("layout", LAYOUTS)
@settings(max_examples=15)
@given(data=st.data())
def test_a_damaged_layout_is_read_or_refused(folder, layout, data):
    path = saved(folder, data.draw(damaged(LAYOUTS[layout]([[0, 4, 5.5], [6, 0, 2], [7, 3, 0]], NAMES[:3]))))
    read_or_refuse(read, path)
    read_or_refuse(read, names_table(folder, 3), times=path)


@pytest.mark.parametrize(
    "text",
    [
        "0,4,5\n,0,2\n,,0",
        "0,,\n4,0,\n5,2,0",
        "0\n4 0\n5 2 0",
        "0 4 5\n0 2\n0",
        ",Depot,Old Mill,B\nDepot,,,\nOld Mill,4,,\nB,5,2,",
        "km,B,Old Mill,Depot\nB,-,2,5\nOld Mill,,-,4\nDepot,,,-",
        "[[0], [4, 0], [5, 2, 0]]",
        "[[0, 4, 5], [null, 0, 2], [null, null, 0]]",
        "from,to,km\nOld Mill,Depot,4\nDepot,B,5\nB,Old Mill,2",
        ",Depot,Z,B,Old Mill\nDepot,0,9,5,4\nZ,9,0,9,9\nB,5,9,0,2\nOld Mill,4,9,2,0",
    ],
)
def test_a_triangle_is_symmetric_and_labels_give_the_order(folder, text):
    instance = read(names_table(folder, 3), matrix=saved(folder, text))
    assert instance.network.distances.tolist() == [[0, 4, 5], [4, 0, 2], [5, 2, 0]] and not instance.closed_arcs


def test_a_matrix_follows_the_rows_wherever_the_depot_stands(folder):
    table = saved(folder, "name\nA\nDepot\nB", "table")
    buffer = io.BytesIO()
    np.save(buffer, np.array([[0, 1, 2], [3, 0, 4], [5, 6, 0]]))
    instance = read(table, matrix=saved(folder, buffer.getvalue()))
    assert instance.network.distances.tolist() == [[0, 3, 4], [1, 0, 2], [6, 5, 0]]


def test_a_routers_seconds_become_the_tables_minutes(folder):
    table = saved(folder, "name,open,close\nDepot,8:00,9:00\nA,8:00,8:10", "table")
    reply = {"code": "Ok", "durations": [[0, 600], [660, 0]], "distances": [[0, 5000], [5500, 0]]}
    instance = read(table, matrix=saved(folder, json.dumps(reply)))
    assert instance.network.times.tolist() == [[0, 10], [11, 0]] and check(instance, [[1]]).objective == 10500
    assert read(table, matrix=folder / "file", speed=60).network.times.tolist() == [[0, 5], [5.5, 0]]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("0,4,5\n4,0,2\n5,2", "line 3: expected 3 cells"),
        ("0,4,-1\n4,0,2\n5,2,0", "line 1: -1 is negative"),
        ("from,to,km\n0,1,4\n1,0,4\n0,2,5\n2,0,5\n1,2,2", "no row from '2' to '1'"),
        ("from,to,km\n0,1,4\n0,1,5", "line 3: gives a second value"),
        ("day,from,to,km\n1,0,1,4\n1,1,0,4", "'day' would be neither"),
        ('{"code": "NoTable", "message": "No route"}', "report of an error"),
        ('{"code": "Ok", "durations": [[1]], "sources": [1], "destinations": [2]}', "sources differ"),
        ('{"a": {}, "b": {}}', "layout that we do not know"),
        pytest.param("from,to,km" + "".join(f"\n0,{to},1" for to in range(300)), "far too few", id="sparse"),
        ('{"rows": [{"elements": []}]}', "layout that we do not know"),
        (",Depot,Old Mill,C\nDepot,0,1,1\nOld Mill,1,0,1\nC,1,1,0", "'C': no such row"),
    ],
)
def test_a_faulty_matrix_is_refused(folder, text, message):
    with pytest.raises(InputError, match=message):
        read(names_table(folder, 3), matrix=saved(folder, text))
