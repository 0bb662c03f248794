"""The two forms of the Dumas files."""

import numpy as np
import pytest
import routeproof as rp
from routeproof.instances.formats.read import read

MATRIX = "3\n0 5 10\n6 0 4\n9 5 0\n0 100\n3 20\n12 30\n"
COORDINATES = """!! tiny 1.0 30

CUST NO.   XCOORD.   YCOORD.    DEMAND   READY TIME   DUE DATE   SERVICE TIME
    1       0.00       0.00       0.00       0.00     100.00       0.00
    2       2.00       2.00       0.00       3.00      20.00       0.00
    3       4.00       4.00       0.00      12.00      30.00       0.00
  999       0.00       0.00       0.00       0.00       0.00       0.00
"""


def read_text(tmp_path, text, **arguments):
    (tmp_path / "tiny.txt").write_text(text)
    return read(tmp_path / "tiny.txt", **arguments)


@pytest.mark.parametrize("text", [MATRIX, MATRIX + "# a remark\n", COORDINATES, COORDINATES.split("\n", 3)[3]])
def test_a_file_is_a_vrptw_with_one_vehicle(tmp_path, text):
    instance = read_text(tmp_path, text)
    assert (instance.problem, instance.vehicles, instance.horizon) == ("vrptw", 1, 100)
    assert [customer.window for customer in instance.customers] == [(3, 20), (12, 30)]
    assert read_text(tmp_path, text, problem="vrptw") == instance
    assert read_text(tmp_path, text, problem="ptsptw", first=1).probabilities.tolist() == [1, 0.5]


def test_a_row_of_the_matrix_holds_the_times_from_a_location(tmp_path):
    assert read_text(tmp_path, MATRIX).network.times[0].tolist() == [0, 5, 10]


def test_coordinates_are_rounded_down_and_shortened_unless_a_rounding_is_named(tmp_path):
    assert read_text(tmp_path, COORDINATES).network.times[0].tolist() == [0, 2, 4]
    assert read_text(tmp_path, COORDINATES, rounding="round").network.times[0].tolist() == [0, 3, 6]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (MATRIX.removesuffix("12 30\n"), "line 6: the file ends after 3 rows of the matrix and 2 windows"),
        (MATRIX + "1 2\n", "line 8: the file goes on"),
        (MATRIX.replace("6 0 4", "6 0"), "line 3: expected 3 numbers"),
        (MATRIX.replace("6 0 4", "6 0 -4"), "line 3: a travel time is negative"),
        (MATRIX.replace("3 20", "23 20"), "line 6: the window closes"),
        (COORDINATES.rsplit("\n", 2)[0], "line 6: .* cut short"),
        (COORDINATES.replace("    3   ", "    7   "), "line 6: expected number 3"),
    ],
)
def test_a_damaged_file_is_refused_at_its_line(tmp_path, text, message):
    with pytest.raises(rp.InputError, match=message):
        read_text(tmp_path, text)


def test_both_forms_give_the_same_instance(shared):
    paths = sorted((shared / "data/dumas/coords").iterdir())
    assert paths
    for path in [*paths, *shared.glob("data/wild/13*")]:
        name = path.name if path in paths else "n20w20.001.txt"
        points, matrix = read(path), read(shared / "data/dumas/matrix" / name)
        assert np.array_equal(points.network.times, matrix.network.times)
        assert (points.customers, points.horizon) == (matrix.customers, matrix.horizon)


def test_published_tours_have_their_published_cost(shared):
    rows = [line.split() for line in (shared / "data/dumas/best_known_tours.txt").read_text().splitlines()]
    rows = [row for row in rows if row and (shared / "data/dumas/matrix" / row[0]).exists()]
    assert rows
    for name, cost, _, *tour in rows:
        assert rp.check(read(shared / "data/dumas/matrix" / name), [list(map(int, tour))]).objective == float(cost)


def test_road_times_stay_asymmetric(shared):
    instance = read(shared / "data/roads/lyon/41_0_01_01", problem="ptsptw")
    assert (len(instance.customers), instance.network.times[0, 1], instance.network.times[1, 0]) == (40, 333, 192)
