"""The Reyes format, and the published costs of its files."""

import csv

import numpy as np
import pytest
import routeproof as rp
from routeproof.instances.formats.read import read

TIMES = "\n".join(f"({i}, {j}) {27 * (i + 2 * j) * (i != j)}" for j in range(4) for i in range(4))
TEXT = f"""General parameters

1 4 720 750

Customer schedules

0 0\t0 [0,720]
1 75\t1 [0,46]\t2 [191,264]
2 0\t3 [0,720]

Location coordinates

0 \t 0.0 0.0
1 \t 1.4 0.0
2 \t 2.8 0.0
3 \t 0.0 0.0

Travel time matrix

{TIMES}
"""


def read_text(tmp_path, text, **settings):
    (tmp_path / "tiny.txt").write_text(text)
    return read(tmp_path / "tiny.txt", **settings)


def test_distance_is_the_closure_of_the_rounded_distance(tmp_path):
    instance = read_text(tmp_path, TEXT)
    assert instance.network.distances.tolist() == [[0, 1, 2], [1, 0, 1], [2, 1, 0]]
    assert instance.network.times[1, 2] == 27 * 5
    assert (instance.windows, instance.horizon, instance.capacity) == ({1: (0, 46), 2: (191, 264)}, 720, 750)
    assert read_text(tmp_path, TEXT, rounding="none").network.distances[0, 2] == pytest.approx(2.8)


@pytest.mark.parametrize("overrides", [{}, {"disruption.congestion": 0.8}, {"disruption": {"congestion": 0}}])
def test_the_files_times_are_the_means_at_any_congestion(tmp_path, overrides):
    instance = read_text(tmp_path, TEXT, problem="stochastic-vrprdl", overrides=overrides)
    means = instance.network.times * (1 + instance.disruption.congestion)
    assert np.allclose(means, read_text(tmp_path, TEXT).network.times)
    assert (instance.scenario_count, instance.disruption.cv2, instance.windows[2]) == (30, 0.25, (191, 264))


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("1 4 720", "2 4 720", "line 3: 2 customers and two depots need 4 schedules"),
        ("[191,264]", "[191]", "line 8: expected a stop"),
        ("2 0\t3", "2 0\t2", "line 9: must be the depot"),
        ("(1, 2) 135\n", "", "from 1 to 2 is missing"),
        ("(1, 2) 135", "(1, 1) 135", "from 1 to 1 is given twice"),
        ("(1, 2) 135", "(1, 4) 135", "no location 4"),
        ("Travel time matrix", "", "'Travel time matrix' is missing"),
    ],
)
def test_a_damaged_file_is_refused(tmp_path, old, new, message):
    with pytest.raises(rp.InputError, match=message):
        read_text(tmp_path, TEXT.replace(old, new))


@pytest.mark.parametrize("number", [0, 1, 2, 3, 4, 7, 12, 20])
def test_published_costs(shared, number):
    folder, name = shared / "data" / "vrprdl", f"instance_{number}-triangle.txt"
    costs = {
        row["file"]: float(row["cost"]) for row in csv.DictReader((folder / "optima.csv").read_text().splitlines())
    }
    result = rp.solve(read(folder / name))
    assert (result.status, result.objective) == ("optimal", costs[name])
