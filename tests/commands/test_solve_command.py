"""`solve` and `demo`: what they print, what they write, and how they end."""

import json
import os
import re
import signal
import subprocess
import sys

import pytest
import routeproof as rp
from routeproof.reports import progress

from ..command_line import COMMAND, SHOPS, SOLVABLE, routeproof, saved


@pytest.fixture
def shops(tmp_path):
    return saved(tmp_path / "shops.json", SHOPS)


def test_json_gives_one_line_for_each_file_in_order(shops, tmp_path):
    heavy = saved(tmp_path / "heavy.json", SHOPS | {"capacity": 5})
    ran = routeproof("solve", heavy, shops, "--json")
    assert [(line["status"], line["objective"]) for line in ran.lines] == [("infeasible", None), ("optimal", 16)]
    assert "customer 2" in ran.lines[0]["reason"]
    assert ran.status == 1


def test_the_table_gives_routes_times_loads_and_the_rounding(shops):
    ran = routeproof("solve", shops, "--timetable")
    rows = [line.split() for line in ran.out.splitlines()]
    assert ran.status == 0
    assert "rounding none" in ran.out and "optimal: objective 16, 1 vehicle" in ran.out
    assert ["1", "1", "2", "0", "31", "16", "11"] in rows
    assert ["1", "10", "12", "5", "10", "15", "4"] in rows


def test_a_bad_file_keeps_its_line_and_the_others_are_solved(shops, tmp_path):
    ran = routeproof("solve", saved(tmp_path / "bad.json", SHOPS | {"capcity": 1}), shops, "--json")
    assert ran.status == 2
    assert [line["status"] for line in ran.lines] == ["error", "optimal"]
    assert "bad.json" in ran.err and "'capacity'" in ran.err and "Traceback" not in ran.err


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["--method", "brunch-and-cut"], "did you mean 'branch-and-cut'"),
        (["--option", "cut=false"], "did you mean 'cuts'"),
        (["--option", "cuts"], "name=value"),
        (["--time-limit", "-1"], "0 or more"),
        (["--time-limit", "nan"], "0 or more"),
        (["--seed", "-1"], "seed"),
        (["--jobs", "0"], "--jobs"),
        (["--jobs", "2", "--scheduler", "unused"], "exclude each other"),
        (["--output", "plan.xyz"], "must end in"),
        (["--plot", "no/such/folder/map.png"], "folder does not exist"),
        (["--nonsense"], "No such option"),
    ],
)
def test_bad_usage_is_status_2_with_its_cause(shops, words, cause):
    ran = routeproof("solve", shops, *words)
    assert ran.status == 2 and cause in ran.err and not ran.out


def test_overrides_change_the_instance(shops):
    assert routeproof("solve", shops, "--set", "capacity=10", "--json").lines[0]["objective"] == 22
    assert routeproof("solve", shops, "--first", "1", "--json").lines[0]["objective"] == 10


def test_no_output_overwrites_an_input_or_another_output(shops, tmp_path):
    other = saved(tmp_path / "other.json", SHOPS)
    assert "overwrite an input" in routeproof("solve", shops, "-o", tmp_path / "{stem}.json").err
    assert "put {stem}" in routeproof("solve", shops, other, "-o", tmp_path / "plan.sol").err
    assert json.loads(shops.read_text()) == SHOPS


@pytest.mark.parametrize("problem", SOLVABLE)
def test_generate_solve_check_and_plot_agree_for_every_problem(problem, tmp_path):
    file, picture = tmp_path / "instance.json", tmp_path / "picture.svg"
    plans = [tmp_path / "plan.sol", tmp_path / "plan.json"]
    assert routeproof("generate", problem, "--customers", 4, "--seed", 3, "-o", file).status == 0
    solved = routeproof("solve", file, "-o", plans[0], "-o", plans[1], "--plot", picture, "--timetable")
    assert solved.status == 0 and "optimal: " in solved.out
    assert "Timeline" in picture.read_text() and "best plan" in picture.read_text()
    checked = routeproof("check", file, *plans, "--prove", "--json")
    assert [(line["claim_holds"], line["optimal"], line["gap"]) for line in checked.lines] == [(True, True, 0)] * 2


def test_the_demo_proves_a_robust_instance_of_25_customers():
    ran = routeproof("demo")
    assert ran.status == 0
    assert all(words in ran.out for words in ("robust-vrptw, 25 customers", "optimal: ", "worst slack"))


def test_the_same_day_demo_compares_policies():
    ran = routeproof("demo", "same-day", "--option", "scenarios=1")
    assert ran.status == 0 and "myopic" in ran.out and "hindsight" in ran.out
    served, _, _, gain, least_gain = re.findall(r"-?[\d.]+", ran.out.partition("myopic-delay")[2])[:5]
    assert 0 < float(least_gain) < float(gain) < float(served)


def test_the_memory_limit_returns_a_result(tmp_path):
    file = tmp_path / "large.json"
    routeproof("generate", "vrptw", "--customers", 150, "-o", file)
    (line,) = routeproof("solve", file, "--memory-limit", 0.01, "--json").lines
    assert line["stopped"] == "memory limit" and line["status"] in ("feasible", "unknown")


def test_compiling_is_announced_once(capsys):
    with progress.live_progress() as show:
        for stage in ("warm start", "compiling", "compiling", "search"):
            show(rp.Progress(0.0, stage, None, None, None, None, None, 0))
    assert capsys.readouterr() == ("", progress.COMPILING + "\n")


def test_help_and_check_import_nothing_heavy(shops, tmp_path):
    def imported(*words):
        done = subprocess.run(
            [sys.executable, "-X", "importtime", *COMMAND[1:], *words], capture_output=True, text=True
        )
        assert done.returncode == 0
        return {line.split("|")[-1].strip().split(".")[0] for line in done.stderr.splitlines()}

    heavy = {"pyomo", "numba", "matplotlib", "highspy", "scipy"}
    assert not imported("--help") & {*heavy, "numpy", "pydantic", "rich"}
    assert not imported("check", shops, saved(tmp_path / "plan.json", {"routes": [[1, 2]]})) & heavy


@pytest.mark.skipif(os.name != "posix", reason="needs a pseudo-terminal")
def test_a_terminal_shows_progress_and_ctrl_c_prints_the_best_plan(shops, tmp_path):
    instance = rp.generate("vrptw", 200)
    file = saved(tmp_path / "large.json", instance.to_dict())
    screen, terminal = os.openpty()
    words = [*COMMAND, "solve", file, shops, "--json", "--method", "milp", "--time-limit", "100"]
    settings = {"stdout": subprocess.PIPE, "stderr": terminal, "env": os.environ | {"TERM": "xterm"}}
    with subprocess.Popen(words, preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL), **settings) as child:
        os.close(terminal)
        shown = b""
        while not any(b"best %d" % digit in shown for digit in range(1, 10)):
            shown += os.read(screen, 4096)
        child.send_signal(signal.SIGINT)
        (line,) = child.communicate()[0].splitlines()
    os.close(screen)
    result = json.loads(line)
    assert b"bound" in shown and b"gap" in shown and b"nodes" in shown
    assert (child.returncode, result["status"], result["stopped"]) == (130, "feasible", "interrupt")
    assert rp.check(instance, result).objective == pytest.approx(result["objective"])
