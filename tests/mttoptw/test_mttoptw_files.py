import csv

import pytest
import routeproof as rp
from routeproof.instances.generators.mttoptw import generate

FILE = """4 2 2 {days}
0 200
0 0 0 0 0 0 0 0 100
1 1 1 10 7 1 1 1 5 20
2 3 4 10 9 1 2 1 2 30 40
"""


def read(tmp_path, text, **options):
    (tmp_path / "tiny.txt").write_text(text)
    return rp.read(tmp_path / "tiny.txt", **options)


def test_a_toptw_file_is_one_trip_of_one_vehicle(tmp_path):
    instance = read(tmp_path, FILE.format(days=1))
    assert (instance.problem, instance.vehicles, instance.max_trips, instance.horizon) == ("mttoptw", 1, 1, 100)
    assert [(each.reward, each.service, each.window) for each in instance.customers] == [
        (7, 10, (5, 20)),
        (9, 10, (30, 40)),
    ]


@pytest.mark.parametrize(("days", "rounding", "distance"), [(1, None, 1.4), (4, None, 1.41), (4, "none", 2**0.5)])
def test_each_family_has_its_own_rounding(tmp_path, days, rounding, distance):
    assert read(tmp_path, FILE.format(days=days), rounding=rounding).network.times[0, 1] == distance


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("4 2 2", "4 2 3", "line 1: announces 3 customers, but 2"),
        ("1 2 1 2 30", "1 2 1 30", "line 5: expected 11 numbers, found 10"),
        ("10 7", "10 -7", "line 4: the reward is negative"),
        ("30 40", "40 30", "line 5: the window closes"),
    ],
)
def test_a_faulty_file_names_the_line(tmp_path, old, new, message):
    with pytest.raises(rp.InputError, match=message):
        read(tmp_path, FILE.format(days=1).replace(old, new))


@pytest.mark.parametrize("name", ["solomon100/c102", "solomon100/r105", "solomon100/rc103", "cordeau/pr01"])
def test_published_optima_are_proven(shared, name):
    file = shared / "data" / "toptw" / f"{name}.txt"
    rows = csv.DictReader((shared / "data" / "toptw" / "best.csv").read_text().splitlines())
    published = next(float(row["reward"]) for row in rows if (row["instance"], row["m"]) == (file.stem, "1"))
    result = rp.solve(rp.read(file))
    assert (result.status, result.objective) == ("optimal", published)


def test_a_solomon_file_becomes_its_toptw_twin(shared):
    built = rp.read(shared / "data" / "solomon" / "R101.txt", problem="mttoptw")
    twin = rp.read(shared / "data" / "toptw" / "solomon100" / "r101.txt")
    assert built.customers == twin.customers


def test_the_generator_is_seeded():
    assert generate(9, seed=3) == generate(9, seed=3) != generate(9, seed=4)
    assert len(generate(130).customers) == 130
