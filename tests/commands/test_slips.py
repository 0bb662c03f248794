"""The slips that a new user makes. Each gets one message that says what to do next."""

import shlex
import shutil
from importlib import import_module
from pathlib import Path

import pytest
import routeproof as rp
from routeproof.cli.main import COMMANDS

from ..command_line import SHOPS, routeproof, saved

HEURISTICS = """
def heuristic(instance):
    return [[number] for number in range(1, len(instance.customers) + 1)]

def misspelt(instance):
    return instance.distance_matrix

def nothing(instance):
    return None
"""
INSTANCE = rp.VRPTW(**SHOPS)


@pytest.fixture(autouse=True)
def in_a_users_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, content in {"shops.json": SHOPS, "plan.sol": "Route #1: 1 2", "mine.py": HEURISTICS}.items():
        saved(Path(name), content)


def test_the_examples_of_the_help_pages_run_one_after_the_other():
    rp.write_instance(rp.generate("ptsptw", 5), "tour.json")
    shutil.copytree(Path(__file__).parents[2] / "examples/logs", ".", dirs_exist_ok=True)
    for command in dict.fromkeys(["generate", *COMMANDS]):
        example = import_module(f"routeproof.cli.{command}").EXAMPLE
        assert f"routeproof {command} {example}" in routeproof(command, "--help").out
        if command in ("saa", "dispatch"):  # the next test runs them
            continue
        if command == "verify":  # as its page says next
            assert routeproof("solve", "mine.json", "--certificate", "mine.proof").status == 0
        if command == "convert":
            rp.write_instance(rp.generate("vrptw", 30), "R101.json")
            Path("R101.json").rename("R101.txt")
        ran = routeproof(command, *shlex.split(example.partition(">")[0]))
        assert ran.status == (1 if command == "counterexample" else 0), (command, ran.err)


def example_of(command):
    lines = routeproof(command, "--help").out.partition("Example:\n")[2].splitlines()
    before, example = (shlex.split(line)[1:] for line in lines[:2])
    assert routeproof(*before).status == 0
    return routeproof(*example, "--json").lines[0]


def test_the_examples_of_the_studies_show_a_gain_beyond_chance():
    assert example_of("saa")["value_of_stochastic_solution"]["low"] > 0.01
    assert example_of("dispatch")["policies"][1]["gain"]["low"] > 0.01


def test_no_summary_of_a_command_is_cut_short():
    assert "..." not in routeproof("--help").out.partition("Options:")[2]


def test_the_help_lists_each_command_once_under_its_job():
    sections = [part.splitlines() for part in routeproof("--help").out.split("\n\n")]
    jobs = {title: [line.split()[0] for line in lines] for title, *lines in sections if title.endswith(":")}
    del jobs["Options:"]
    modules = [path for path in (Path(rp.__file__).parent / "cli").glob("*.py") if "\ndef command(" in path.read_text()]
    assert sorted(name for names in jobs.values() for name in names) == sorted(path.stem for path in modules)
    assert len(jobs) > 1 and "solve" in jobs["Solve:"]


@pytest.mark.parametrize(
    ("line", "advice"),
    [
        ("solve absent.json", "check the name"),
        ("solve .", "FOLDER/*"),
        ("solve shops.json -o absent/plan.sol", "make it first"),
        ("solve shops.json --option cut=false", "unknown option 'cut': did you mean 'cuts'"),
        ("solve shops.json --method milp --option route_enumeration=false", "an option of branch-and-price"),
        ("solve shops.json --problem chance-vrptw --option samples=10", "also set hybrid"),
        ("solve shops.json --problem ptsptw --option classic_cuts=true", "an option of l-shaped"),
        ("solve shops.json --problem ptsptw --option route_enumeration=false", "unknown option"),
        ("solve shops.json --problem ptsptw --set probabilty=0.9", "did you mean 'probability'"),
        ("solve shops.json --problem robust-vrptw --set budget=2", "'time_uncertainty.budget'"),
        ("solve shops.json --set service=2", "'customers[*].service'"),
        ("check plan.sol shops.json", "name the instance first"),
        ("check shops.json shops.json", "holds an instance, not a plan"),
        ("validate shops.json mine.py:heuristic", "expected your Python code here"),
        ("validate mine.py:heurstic shops.json", "did you mean 'heuristic'"),
        ("counterexample mine.py:nothing --attempts 3", "nothing was tested"),
        ("export shops.json --problem same-day -o model.lp", "--problem mttoptw"),
        ("saa shops.json", "use a vrprdl file"),
        ("generate vrptw --option horizon=50", "horizon: must be a number, 200 or more, not 50"),
        ("generate stochastic-vrprdl --set recourse=R1", "R1 as skip-next"),
        ("generate stochastic-vrprdl --set scenarios=10", "disruption.count"),
    ],
)
def test_a_command_says_what_to_do(line, advice):
    ran = routeproof(*line.split())
    assert ran.status == 2 and advice in ran.err and len(ran.err.splitlines()) == 1


@pytest.mark.parametrize(
    ("slip", "advice"),
    [
        (lambda: rp.judge(INSTANCE, [[1, 2]], cost=1), "takes claimed"),
        (lambda: rp.validate(lambda instance: None, [INSTANCE], prove=False, timelimit=1), "time_limit"),
        (lambda: rp.solve_batch(["shops.json"], timelimit=1), "time_limit"),
        (lambda: rp.check([[1, 2]], INSTANCE), "pass first"),
        (lambda: rp.solve_batch(["shops.json"], first=1), "reading={'first'"),
        (lambda: rp.plot(INSTANCE, rp.check(INSTANCE, [[1, 2]])), "the plan itself"),
        (lambda: rp.check(INSTANCE, "plan.sol"), "read_plan"),
        (lambda: rp.check(INSTANCE, [1, [2]]), "[[1, 3], [2]]"),
        (lambda: rp.check(INSTANCE, rp.solve(INSTANCE.replace(capacity=1))), "optimal or feasible"),
        (lambda: rp.write_plan("other.sol", [[1, 2]]), "order of the arguments"),
        (lambda: rp.write_plan([[1, 2]], "plan.txt"), ".json or .sol"),
        (lambda: rp.write_instance("other.json", INSTANCE), "pass first"),
        (lambda: rp.write_instance(INSTANCE, "shops.vrp"), "must end in .json"),
        (lambda: rp.solve(INSTANCE, options=["cuts=false"]), "a mapping"),
        (lambda: rp.solve(INSTANCE, progress=True), "a function"),
        (lambda: rp.solve_batch(["shops.json"], executor=4), "Workers(4)"),
        (lambda: rp.solve_batch([INSTANCE]), "write_instance"),
        (lambda: rp.saa(rp.generate("stochastic-vrprdl", 2), target_gap=5), "less than 1"),
    ],
)
def test_a_function_says_what_to_do(slip, advice):
    with pytest.raises(rp.InputError) as refusal:
        slip()
    assert advice in str(refusal.value)


def test_a_frozen_instance_points_to_replace():
    with pytest.raises(AttributeError, match="replace"):
        INSTANCE.capacity = 3


def test_a_crash_is_placed_in_the_users_own_file():
    (row,) = routeproof("validate", "mine.py:misspelt", "shops.json", "--json").lines
    assert row["note"].endswith("(mine.py, line 6)")


def test_check_says_that_a_method_needs_prove():
    ran = routeproof("check", "shops.json", "plan.sol", "--method", "milp")
    assert ran.status == 0 and "add --prove" in ran.err


@pytest.mark.parametrize("verdict_on", [rp.check, rp.judge])
def test_an_assertion_on_a_verdict_fails_for_a_bad_plan(verdict_on):
    assert verdict_on(INSTANCE, [[1, 2]]) and not verdict_on(INSTANCE, [[1]])


@pytest.mark.parametrize(
    ("prove", "summary"), [(False, "1 of 1 feasible"), (True, "1 of 1 feasible, 1 of them optimal")]
)
def test_a_plan_without_a_proof_is_not_counted_as_worse_than_optimal(prove, summary):
    assert rp.validate(lambda instance: [[1, 2]], [INSTANCE], prove=prove).summary().split(", mean")[0] == summary
