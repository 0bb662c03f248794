"""Several heuristics, folders of plans, resuming, reused proofs, and the table for a paper."""

import csv
import json
from dataclasses import replace

import numpy as np
import pytest
import routeproof as rp
from routeproof.studies.validation import contest

from ..command_line import SHOPS, routeproof, saved

TOGETHER, APART = [[1, 2]], [[1], [2]]
SEEDED = """
from pathlib import Path

def plan(instance, path, seed):
    with path.with_suffix(".calls").open("a") as calls:
        calls.write(f"{seed}\\n")
    return [[1, 2]] if seed % 2 else [[1], [2]]
"""


@pytest.fixture
def files(tmp_path):
    """The optimum is 16 in the first, and 22 in the second, whose vehicles are too small for both customers."""
    return [saved(tmp_path / "roomy.json", SHOPS), saved(tmp_path / "tight.json", SHOPS | {"capacity": 10})]


@pytest.fixture
def solves(monkeypatch):
    """The capacity of each instance that a validation solves."""
    seen = []
    monkeypatch.setattr(
        contest, "solve", lambda instance, **given: seen.append(instance.capacity) or rp.solve(instance, **given)
    )
    return seen


def test_all_heuristics_are_held_against_one_proof(files, solves):
    table = rp.validate(
        {"apart": lambda _: APART, "either": lambda _, seed: [APART, TOGETHER][seed]}, files, seeds=[0, 1]
    )
    assert [(row.heuristic, row.seed) for row in table] == [("apart", None), ("either", 0), ("either", 1)] * 2
    assert [row.status for row in table] == ["feasible", "feasible", "optimal", "optimal", "optimal", "infeasible"]
    assert solves == [11, 10] and "either: 3 of 4 feasible, 2 of them optimal, mean gap 9.09% to the optimum" in str(
        table
    )


def test_a_function_learns_its_path_only_if_it_asks(files):
    def asks(instance, path):
        return TOGETHER if rp.read(path) == instance else None

    def has_its_own(instance, path="scratch.txt"):
        return TOGETHER if path == "scratch.txt" else None

    assert all(row.feasible for row in rp.validate([asks, has_its_own], [files[0], rp.read(files[0])], prove=False))


def test_a_folder_of_plans_is_matched_by_name(files, tmp_path):
    (folder := tmp_path / "plans").mkdir()
    others = [saved(tmp_path / f"{name}.json", SHOPS) for name in ("absent", "torn", "twice")]
    texts = {"ROOMY.sol": "Route #1: 1 2\nCost 15", "tight.json.sol": "[[1], [2]]", "torn.json": "{", "roomy.log": "?"}
    for name, text in (texts | {"twice.sol": "Route #1: 1 2", "twice.json": "[[1], [2]]"}).items():
        saved(folder / name, text)
    for words in ([folder], ["--plans", folder]):
        rows = routeproof("validate", *words, *files, *others, "--json").lines
        assert [row["status"] for row in rows] == ["optimal", "optimal", "no plan", "unreadable", "unreadable"]
        assert rows[0]["claim_holds"] is False and "no absent.sol" in rows[2]["note"]
    saved(tmp_path / "roomy.sol", "Route #1: 1 2")
    assert rp.validate(tmp_path, files[:1], prove=False)[0].objective == 16  # an instance is not its own plan


@pytest.mark.parametrize(("name", "jobs"), [("rows.csv", 1), ("rows.jsonl", 2)])
def test_a_run_resumes_with_what_is_missing(files, tmp_path, name, jobs):
    code, output = saved(tmp_path / "mine.py", SEEDED), tmp_path / name

    def run(seeds):
        rows = routeproof("validate", f"{code}:plan", *files, "--seeds", seeds, "-o", output, "--jobs", jobs, "--json")
        return rows.lines, sorted(files[0].with_suffix(".calls").read_text().split())

    first, calls = run("1-2")
    assert calls == ["1", "2"] and not any(row["resumed"] or row["proof_reused"] for row in first)
    rows, calls = run("1-3")
    assert calls == ["1", "2", "3"] and all(row["proof_reused"] for row in rows)
    assert [row for row in rows if row["seed"] < 3] == [row | {"resumed": True, "proof_reused": True} for row in first]
    lines = output.read_text().splitlines()
    stored = list(csv.DictReader(lines) if name.endswith("csv") else map(json.loads, lines))
    assert sorted(float(row["optimum"]) for row in stored) == [16] * 3 + [22] * 3


def test_changed_code_runs_again_and_an_interrupt_loses_no_answer(files, tmp_path, monkeypatch):
    output = tmp_path / "rows.csv"
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(contest, "solve", lambda instance, **_: replace(rp.solve(instance), stopped="interrupt"))
        rp.validate(lambda _: APART, files, output=output)
    table = rp.validate(lambda _: APART, files, output=output)
    assert [(row.resumed, row.proof_reused) for row in table] == [(True, False), (False, False)]
    table = rp.validate(lambda _: TOGETHER, files, output=output)
    assert [(row.resumed, row.proof_reused, row.objective) for row in table] == [(False, True, 16), (False, True, None)]
    assert len(output.read_text().splitlines()) == 3


@pytest.mark.parametrize("name", ["optima.csv", "optima.jsonl"])
def test_the_optima_of_a_batch_are_reused_for_the_same_instance_alone(files, tmp_path, solves, name):
    assert routeproof("solve", *files, "--time-limit", 77, "--seed", 4, "-o", tmp_path / name).status == 0
    moved = files[0].rename(tmp_path / "moved.json")
    saved(files[1], SHOPS | {"capacity": 12})
    table = rp.validate(lambda _: APART, [moved, files[1]], optima=tmp_path / name)
    assert [(row.optimum, row.proof_reused) for row in table] == [(16, True), (16, False)] and solves == [12]
    ran = routeproof("validate", tmp_path, moved, "-o", tmp_path / name)
    assert ran.status == 2 and "pass it as --optima" in ran.err


def edited(path, **changes):
    rows = [json.loads(line) | changes for line in path.read_text().splitlines()]
    return saved(path, "".join(json.dumps(row) + "\n" for row in rows))


def test_an_older_batch_is_reused_too(files, tmp_path, solves):
    routeproof("solve", *files, "--time-limit", 600, "-o", tmp_path / "old.jsonl")
    table = rp.validate(lambda _: APART, files, optima=edited(tmp_path / "old.jsonl", instance=None))
    assert [row.optimum for row in table] == [16, 22] and solves == []


@pytest.mark.parametrize(
    "lie",
    [
        {"objective": 15, "bound": 15},
        {"objective": 22, "bound": 22, "routes": APART},
        {"status": "infeasible", "objective": None, "routes": None},
    ],
)
def test_a_stored_proof_that_the_plans_contradict_is_run_again(files, tmp_path, lie):
    rp.solve_batch(files[:1], output=tmp_path / "optima.jsonl")
    (row,) = rp.validate(lambda _: TOGETHER, files[:1], optima=edited(tmp_path / "optima.jsonl", **lie))
    assert (row.status, row.optimum, row.proof_reused) == ("optimal", 16, False)


@pytest.fixture
def table(monkeypatch):
    """A plan of 22 against an optimum of 16, a plan of 22 against a bound of 11, and an infeasible plan."""

    def solve(instance, **given):
        result = rp.solve(instance, **given)
        return replace(result, status="feasible", bound=11.0) if instance.name == "open" else result

    monkeypatch.setattr(contest, "solve", solve)
    changes = [{"name": r"=[a_b] & 5% | <i>\x"}, {"name": "open", "capacity": 10}, {"name": "one", "vehicles": 1}]
    rows = rp.validate(lambda _: APART, [rp.VRPTW(**SHOPS | change) for change in changes])
    rows[:] = [replace(row, seconds=seconds) for row, seconds in zip(rows, (1.0, 2.0, 6.0), strict=True)]
    return rows


def written(table, path):
    table.write(path)
    return path.read_text(encoding="utf-8").splitlines()


def test_the_table_keeps_the_two_gaps_apart_and_ends_with_means(table, tmp_path):
    first, second, _, count, mean = csv.DictReader(written(table, tmp_path / "table.csv"))
    assert first["instance"] == r"'=[a_b] & 5% | <i>\x"
    assert (float(first["gap to optimum %"]), first["gap to bound %"]) == (pytest.approx(600 / 22), "")
    assert (second["gap to optimum %"], float(second["gap to bound %"]), second["optimum"]) == ("", 50, "")
    means = [float(mean[name]) for name in ("vehicles", "objective", "gap to optimum %", "gap to bound %", "seconds")]
    assert means == pytest.approx([2, 22, 600 / 22, 50, 3]) and (count["objective"], count["seconds"]) == ("2", "3")


def test_names_are_escaped_in_markdown_and_latex(table, tmp_path):
    numbers = ["16.0000", "-", "feasible", "2", "22.0000", "27.27", "-", "1.00"]
    assert written(table, tmp_path / "t.md")[2] == " | ".join([r"| =\[a\_b\] \& 5% \| \<i\>\\x", *numbers]) + " |"
    latex, name = written(table, tmp_path / "t.tex"), r"={[}a\_b{]} \& 5\% \textbar{} \textless{}i\textgreater{}"
    assert latex[4] == " & ".join([name + r"\textbackslash{}x", *numbers]) + r" \\"
    assert latex[0] == r"\begin{tabular}{lrrlrrrrr}" and latex[-3].startswith("mean & ")


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["--seeds", "1-3"], "nothing takes them"),
        (["--seeds", "3-1"], "write it like"),
        (["--label", "a", "--label", "b"], "one for each heuristic"),
        (["--plans", "absent"], "absent: is not a folder"),
        (["--optima", "absent.csv"], "there is no such file"),
        (["--table", "table.doc"], "must end in .csv or .md or .tex"),
    ],
)
def test_a_slip_is_refused_before_any_work(files, tmp_path, solves, words, message):
    ran = routeproof("validate", tmp_path, *files, *words)
    assert (ran.status, solves) == (2, []) and message in ran.err


def test_a_batch_of_plans_goes_with_a_batch_of_instances_by_number(tmp_path):
    points = [[[0, 0], [3, 4], [6, 0]]] * 3
    np.savez(tmp_path / "tests.npz", locs=np.array(points, float), demand=np.ones((3, 2)), capacity=np.full(3, 2.0))
    np.savez(tmp_path / "mine.npz", actions=np.array([[1, 2, 0], [1, 0, 2], [1, 0, 0]]))
    ran = routeproof("validate", "--plans", tmp_path / "mine.npz", f"{tmp_path / 'tests.npz'}:1-2", "--json")
    assert [(row["name"], row["objective"]) for row in ran.lines] == [("tests.npz:1", 22), ("tests.npz:2", None)]


def test_a_tolerance_forgives_a_plan_but_leaves_the_proof_alone(files, solves, tmp_path):
    def judged(tolerance):
        table = rp.validate(lambda _: TOGETHER, files[1:], tolerance=tolerance, output=tmp_path / "rows.csv")
        with (tmp_path / "rows.csv").open() as stream:
            (stored,) = csv.DictReader(stream)
        assert stored["status"] == table[0].status and table[0].optimum == 22
        return table

    assert (judged(0.5)[0].status, judged(0.5)[0].forgiven) == ("infeasible", None)
    (row,) = table = judged(1)
    assert (row.status, row.forgiven, row.resumed, row.gap) == ("feasible", 1, True, pytest.approx(-6 / 16))
    assert "feasible, forgiven" in str(table) and row.note.startswith("forgiven: ") and solves == [10]
    saved(tmp_path / "tight.sol", "Route #1: 1 2")
    words = ["validate", tmp_path, files[1], "--no-prove", "--tolerance"]
    assert [routeproof(*words, amount).status for amount in ("0", "1", "nan")] == [1, 0, 2]
