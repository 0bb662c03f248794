"""`first`, `rounding`, `problem` and `overrides`; the limits; plans; and writing."""

import json
import tracemalloc
from pathlib import Path

import jsonschema
import numpy as np
import pytest
import routeproof as rp
from routeproof import InputError, check
from routeproof.instances import limits
from routeproof.instances.catalog import PROBLEMS
from routeproof.instances.formats.plans import read_claim, read_plan
from routeproof.instances.formats.read import read
from routeproof.instances.formats.schema import schema
from routeproof.instances.formats.write import replacing, write_instance, write_text

from .format_samples import FOLDER, edited, saved

SOLOMON = FOLDER / "solomon.txt"


def generated(problem, folder):
    instance = rp.generate(problem, 6, seed=1)
    write_instance(instance, folder / "generated.json")
    return instance, folder / "generated.json"


@pytest.mark.parametrize("problem", PROBLEMS)
def test_every_problem_is_written_to_the_schema_and_read_back(tmp_path, problem):
    instance, path = generated(problem, tmp_path)
    assert read(path) == instance
    jsonschema.validate(json.loads(path.read_text(encoding="utf-8")), schema())


def test_the_published_schema_is_current_and_strict():
    published = json.loads((Path(__file__).parents[2] / "docs" / "instance.schema.json").read_text(encoding="utf-8"))
    assert published == schema(), "run: make schema"
    validator = jsonschema.Draft202012Validator(published)
    for old, new in ('"horizon"', '"horizn"'), ("1236", "-1"), ('"problem": "vrptw",', ""):
        assert not validator.is_valid(json.loads(edited("instance.json", old, new)))


@pytest.mark.parametrize("problem", PROBLEMS)
def test_first_keeps_the_first_customers_of_every_problem(tmp_path, problem):
    whole, path = generated(problem, tmp_path)
    cut = read(path, first=2)
    if problem == "ss-vrptw-cr":
        places = list(dict.fromkeys(request.location for request in whole.requests))[:2]
        assert list(cut.requests) == [request for request in whole.requests if request.location in places]
    elif problem == "same-day":
        assert cut.requests == whole.requests[:2]
    else:
        assert cut.customers == whole.customers[:2]
        assert cut.network.size < whole.network.size
    size = cut.network.size
    assert np.array_equal(cut.network.times, whole.network.times[:size, :size])


SQUARE = np.arange(16.0).reshape(4, 4)
FACTORS = np.random.default_rng(0).random((16, 16)) / 4


@pytest.mark.parametrize(
    "fields",
    [
        {"time_uncertainty": {"std": SQUARE / 4}},
        {"time_uncertainty": {"covariance": FACTORS @ FACTORS.T}},
        {"time_uncertainty": {"observations": [SQUARE, SQUARE.T, SQUARE * 2]}},
    ],
)
def test_first_leaves_the_cost_of_a_route_as_it_was(fields):
    overrides = fields | {"problem": "chance-vrptw", "risk": 0.4, "customers[*].window[0]": 20}
    cut = read(SOLOMON, overrides=overrides, first=2)
    uncut = read(SOLOMON, overrides=overrides).replace(customers=cut.customers)
    assert cut.network.size == 3
    assert check(cut, [[1, 2]]).feasible
    assert check(cut, [[1, 2]]).objective == pytest.approx(check(uncut, [[1, 2]]).objective)


def test_first_cuts_deviations_and_scenarios():
    uncertainty = {"demand_uncertainty": {"deviation": [1, 2, 3], "budget": 1}}
    uncertainty["time_uncertainty"] = {"deviation": SQUARE, "budget": 1}
    robust = read(SOLOMON, first=1, overrides=uncertainty | {"problem": "robust-vrptw"})
    assert robust.demand_deviations.tolist() == [0, 1]
    assert robust.time_deviations.tolist() == [[0, 1], [4, 5]]
    roaming = read(FOLDER / "reyes.txt", first=1, problem="stochastic-vrprdl", overrides={"scenarios": [SQUARE]})
    assert np.array_equal(roaming.scenarios, [SQUARE[:3, :3]])


def test_overrides_come_after_the_papers_settings_and_displace_their_alternatives():
    changes = ["time_uncertainty.budget=2", "objective=distance", "name=12", "customers[*].window[0]=0"]
    instance = read(SOLOMON, problem="robust-vrptw", overrides=[*changes, "customers[1].demand=1.5"])
    assert (instance.time_uncertainty.budget, instance.time_uncertainty.budget_share) == (2, None)
    assert instance.time_uncertainty.relative_deviation == 0.2
    assert (instance.objective, instance.name) == ("distance", "12")
    assert [(c.window[0], c.demand) for c in instance.customers] == [(0, 10), (0, 1.5), (0, 9)]


def test_an_override_can_choose_among_the_papers_settings():
    instance = read(FOLDER / "dumas_matrix.txt", problem="ptsptw", overrides=["probability=0.25", "name=mine"])
    assert (instance.name, [customer.probability for customer in instance.customers]) == ("mine", [0.25, 0.25])


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"first": 4}, "only 3 customers"),
        ({"first": -1}, "whole number, 0 or more"),
        ({"rounding": "dimac"}, "did you mean 'dimacs'"),
        ({"problem": "vrptww"}, "did you mean 'vrptw'"),
        ({"problem": "vrprdl"}, "vrprdl"),
        ({"overrides": ["capacity"]}, "expected FIELD=VALUE"),
        ({"overrides": ["capacty=3"]}, "did you mean 'capacity'"),
        ({"overrides": ["customers.1.demand=3"]}, r"customers\[0\].demand \(the first customer\)"),
        ({"overrides": ["customers[3].demand=3"]}, "the list has 3"),
        ({"columns": ["cost=servise"]}, "did you mean 'service'"),
    ],
)
def test_a_bad_option_is_named(options, message):
    with pytest.raises(InputError, match=message):
        read(SOLOMON, **options)


def test_rounding_is_applied_or_refused():
    assert read(SOLOMON, rounding="dimacs").network.distances[0, 2] == 10.4
    with pytest.raises(InputError, match="fixes its own distances"):
        read(FOLDER / "triangle.vrp", rounding="round")


def test_what_is_no_file_of_text_is_refused(tmp_path):
    for path, cause in (
        (tmp_path / "absent", "no such file"),
        (tmp_path, "cannot be read"),
        (saved(tmp_path, " \n", "blank"), "is empty"),
        (saved(tmp_path, b"PK\3\4\24\0" + b"sheet" * 50, "book.xlsx"), "save a spreadsheet as CSV"),
    ):
        with pytest.raises(InputError, match=cause):
            read(path)


TOO_LARGE = {
    "levels of nesting": lambda: '{"a":' + "[" * 100_000,
    "lines in the file": lambda: "\n" * (limits.LINES + 1),
    "locations": lambda: edited("triangle.vrp", "DIMENSION : 3", "DIMENSION : 1000000000"),
    "customers": lambda: json.dumps({"problem": "vrptw", "customers": [{}] * (limits.LOCATIONS + 1)}),
    "scenarios": lambda: '{"problem": "stochastic-vrprdl", "disruption": {"count": 1e9}}',
    "travel times in all": lambda: json.dumps(
        {"problem": "stochastic-vrprdl", "network": {"coordinates": [[0, 0]] * 4000}, "disruption": {"count": 1000}}
    ),
}


@pytest.mark.parametrize("what", [*TOO_LARGE, "bytes in the file"])
def test_an_input_past_a_limit_is_refused_before_memory_is_spent_on_it(tmp_path, what):
    path = saved(tmp_path, TOO_LARGE[what]() if what in TOO_LARGE else "")
    if what not in TOO_LARGE:
        with path.open("wb") as file:
            file.truncate(limits.FILE_BYTES + 1)
    tracemalloc.start()
    try:
        with pytest.raises(InputError, match=f"too many {what}.*the limit is"):
            read(path)
        assert tracemalloc.get_traced_memory()[1] < 20e6
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize(
    ("text", "cost"),
    [
        ("Route #1: 1 2\nRoute #2: 3\nCost 1,5", 1.5),
        ("route #1:\t1, 2\n  ROUTE #2: 3 \ncost: 1122\nOptimal: True\nTime 3.5", 1122),
        ("Instance name : X\nDate : Fri Feb 23 07:56:28 2018\nSolution\nRoute 1 : 1 2\nRoute 2 : 3", None),
        ("Routes: 2\nRoute 1: 1 -> 2\nRoute 2: [3]\nTotal distance = 7.25", 7.25),
        ('{"routes": [[1, 2], [3]], "cost": 4, "solver": "mine"}', 4),
        ('{"routes": [[1, 2], [3]], "objective": null, "gap": NaN}', None),
        ('{"routes": [["1", "2"], ["3"]], "objective": "4.5"}', 4.5),
        ("[[1, 2], [3]]", None),
    ],
)
def test_a_plan_comes_with_its_claimed_cost(tmp_path, text, cost):
    claim = read_claim(saved(tmp_path, text))
    assert (claim.plan.routes, claim.cost) == (((1, 2), (3,)), cost)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Route #1: 1 2\nRoute #2 3 4", "line 2: expected a route"),
        ("Route #1: 1 2\n3 4", "line 2: expected a route"),
        ("Route #1: 1 2\n3", "line 2: expected a route"),
        ("Route #1: 1 2.5", "line 1: a stop must be a whole number"),
        ("Route #1: 1\nCost 5\nRoute #1: 2\nCost 6", "a second cost"),
        ("hello", "holds no plan"),
        ('{"tours": []}', "routes: is required"),
    ],
)
def test_no_line_of_a_plan_is_lost(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        read_plan(saved(tmp_path, text))


def test_a_failed_write_leaves_the_old_file_and_nothing_else(tmp_path):
    path = saved(tmp_path, "old")
    with pytest.raises(KeyboardInterrupt), replacing(path) as scratch:
        scratch.write_text("half")
        raise KeyboardInterrupt
    assert (path.read_text(), list(tmp_path.iterdir())) == ("old", [path])
    with pytest.raises(InputError, match="cannot be written"):
        write_text(tmp_path / "absent" / "file", "new")
