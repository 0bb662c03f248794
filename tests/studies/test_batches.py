"""Batches save each result as it comes, resume, and outlive bad files and dead workers."""

import csv
import json
import os
import shutil
import signal
import subprocess
import time
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import replace
from functools import partial
from pathlib import Path

import psutil
import pytest
import routeproof as rp
from routeproof.studies.batches import journal
from routeproof.studies.batches.results_file import ResultsFile
from routeproof.studies.workers import WorkerDied

from ..command_line import COMMAND, SHOPS, routeproof, saved

posix_only = pytest.mark.skipif(os.name != "posix", reason="needs signals")


@pytest.fixture
def files(tmp_path):
    """Three instances, of optima 10, 20 and 30."""
    line = {"problem": "vrptw", "customers": [{}]}
    networks = [{"coordinates": [[0, 0], [0, far]]} for far in (5, 10, 15)]
    return [saved(tmp_path / f"{index}.json", line | {"network": network}) for index, network in enumerate(networks)]


def rows_of(path):
    lines = path.read_text().splitlines()
    return list(csv.DictReader(lines) if path.suffix == ".csv" else map(json.loads, lines))


def objectives_in(path):
    return sorted(float(row["objective"]) for row in rows_of(path))


@pytest.mark.parametrize("name", ["results.jsonl", "results.csv"])
def test_a_file_cut_off_anywhere_resumes_to_one_row_for_each_instance(files, tmp_path, name):
    output = tmp_path / name
    first = rp.solve_batch(files, output=output, method="warm-start")
    whole = output.read_bytes()
    ends = [index + 1 for index, byte in enumerate(whole) if byte == ord("\n")]
    for cut in sorted({0, 3, *ends, *(end - 1 for end in ends), *(end - 30 for end in ends)}):
        output.write_bytes(whole[:cut])
        outcomes = rp.solve_batch(files, output=output, method="warm-start")
        assert sum(outcome.resumed for outcome in outcomes) == sum(end <= cut for end in ends[-3:])
        assert objectives_in(output) == [10, 20, 30]
    assert [outcome.to_dict() for outcome in outcomes] == [outcome.to_dict() for outcome in first]


def test_each_result_is_on_disk_before_the_next_is_handed_over(files, tmp_path):
    output, seen = tmp_path / "results.jsonl", []
    rp.solve_batch(files, output=output, on_outcome=lambda outcome: seen.append(len(rows_of(output))))
    assert seen == [1, 2, 3]


@pytest.mark.parametrize("name", ["results.jsonl", "results.csv"])
def test_a_mended_file_replaces_its_error(files, tmp_path, name):
    output, good = tmp_path / name, files[1].read_text()
    saved(files[1], "{")
    for _ in range(2):
        assert routeproof("solve", *files, "-o", output).status == 2
        assert sorted(row["status"] for row in rows_of(output)) == ["error", "optimal", "optimal"]
    saved(files[1], good)
    assert routeproof("solve", *files, "-o", output).status == 0
    assert objectives_in(output) == [10, 20, 30]


def test_changed_content_or_settings_are_solved_again(files, tmp_path):
    solve = partial(rp.solve_batch, files[:1], output=tmp_path / "results.jsonl")
    assert [solve(**settings)[0].resumed for settings in ({}, {}, {"seed": 1})] == [False, True, False]
    saved(files[0], SHOPS)
    assert solve()[0].result.objective == 16


def test_starting_plans_that_print_alike_are_different_settings(files, tmp_path):
    solve = partial(rp.solve_batch, files[:1], output=tmp_path / "results.jsonl")
    one, other = (rp.Plan(routes=[*[[]] * 100, route]) for route in ([1], [2]))
    assert repr(one) == repr(other)
    assert [solve(start=start)[0].resumed for start in (one, one, other)] == [False, True, False]


@pytest.mark.parametrize("name", ["notes.jsonl", "notes.csv"])
def test_somebody_elses_file_is_left_alone(files, tmp_path, name):
    notes = saved(tmp_path / name, "my only copy")
    ran = routeproof("solve", *files, "-o", notes)
    assert ran.status == 2 and "not a results file" in ran.err and notes.read_text() == "my only copy"


def test_a_search_that_fills_the_memory_does_not_stop_the_next(files, monkeypatch):
    def greedy(instance, search, options):
        if instance.network.distances[0, 1] == 5:
            hoard = bytearray(b"x") * 200_000_000
            time.sleep(1)  # like HiGHS, it cannot be broken into
            while hoard:
                search.checkpoint()
        time.sleep(0.15)  # long enough for the memory to be looked at

    rp.solve_batch(files, method="milp")  # loads all that it needs
    monkeypatch.setattr("routeproof.algorithms.vrptw.milp.run", greedy)
    outcomes = rp.solve_batch(files[:2], method="milp", memory_limit=psutil.Process().memory_info().rss / 1e9 + 0.1)
    assert [outcome.result.stopped for outcome in outcomes] == ["memory limit", None]
    assert outcomes[0].result.objective == 10


def test_a_dead_worker_costs_only_its_own_task():
    with rp.Workers(1) as workers:
        futures = [
            workers.submit(abs, -1),
            workers.submit(os._exit, 3),
            workers.submit(int, "x"),
            workers.submit(abs, -2),
        ]
        assert (futures[0].result(), futures[3].result()) == (1, 2)
        assert isinstance(futures[2].exception(), ValueError)
        with pytest.raises(WorkerDied, match="exit code 3"):
            futures[1].result()


class LosesTheSecondTask(ThreadPoolExecutor):
    count = 0

    def submit(self, function, *arguments, **settings):
        def die():
            raise WorkerDied("its worker process died")

        self.count += 1
        return super().submit(die) if self.count == 2 else super().submit(function, *arguments, **settings)


def test_a_dead_worker_is_a_row_and_is_tried_again(files, tmp_path):
    output = tmp_path / "results.jsonl"
    with LosesTheSecondTask(1) as executor:
        outcomes = rp.solve_batch(files, output=output, executor=executor)
    assert [outcome.to_dict()["status"] for outcome in outcomes] == ["optimal", "error", "optimal"]
    assert [outcome.resumed for outcome in rp.solve_batch(files, output=output)] == [True, False, True]
    assert objectives_in(output) == [10, 20, 30]


@pytest.fixture
def slow_batch(files, tmp_path):
    """A running batch of two jobs: one is held by a large instance, and the other has saved the three small ones."""
    large, output = saved(tmp_path / "large.json", rp.generate("vrptw", 200).to_dict()), tmp_path / "results.jsonl"
    words = ["solve", large, *files, "--jobs", "2", "--json", "--method", "milp", "--time-limit", "100", "-o", output]
    hear_ctrl_c = partial(signal.signal, signal.SIGINT, signal.SIG_DFL)
    with subprocess.Popen([*COMMAND, *words], stdout=subprocess.PIPE, preexec_fn=hear_ctrl_c) as child:
        while child.poll() is None and not (output.exists() and output.read_text().count("\n") == 3):
            time.sleep(0.05)
        yield child, words, output
        child.kill()


@posix_only
def test_a_killed_batch_leaves_no_worker_and_resumes(slow_batch):
    child, words, output = slow_batch
    workers = psutil.Process(child.pid).children()
    child.kill()
    child.communicate(timeout=60)  # the workers hold the pipe too, so this ends only when they have
    assert len(workers) >= 2
    before = output.read_text()
    ran = routeproof(words[0], *words[2:])
    assert [line["objective"] for line in ran.lines] == [10, 20, 30] and output.read_text() == before


@posix_only
def test_ctrl_c_prints_what_there_is_and_saves_only_finished_results(slow_batch):
    child, _, output = slow_batch
    child.send_signal(signal.SIGINT)
    lines = [json.loads(line) for line in child.communicate(timeout=60)[0].splitlines()]
    assert child.returncode == 130
    assert [line["objective"] for line in lines[-3:]] == objectives_in(output) == [10, 20, 30]
    assert all(line["stopped"] == "interrupt" for line in lines[:-3])


@pytest.mark.parametrize("name", ["results.jsonl", "results.csv"])
def test_a_row_that_comes_while_another_batch_opens_the_file_is_kept(files, tmp_path, name, monkeypatch):
    output, (outcome,) = tmp_path / name, rp.solve_batch(files[:1], method="warm-start")
    first, write = ResultsFile(output, []), journal.write_text
    with ThreadPoolExecutor(1) as thread:

        def write_late(path, text):
            """The second batch has read the file, and the first gets every chance to add a row now."""
            monkeypatch.undo()
            wait([thread.submit(first.append, "late", outcome)], timeout=0.3)
            write(path, text)

        monkeypatch.setattr(journal, "write_text", write_late)
        ResultsFile(output, [])
    assert [row["job"] for row in rows_of(output)] == ["late"]


@pytest.mark.parametrize("name", ["results.jsonl", "results.csv"])
def test_a_line_that_another_batch_left_unfinished_spoils_no_row(files, tmp_path, name):
    output = tmp_path / name

    def die_in_mid_line(outcome):
        if outcome.result.objective < 30:
            output.write_text(output.read_text() + '{"job": "j12')

    rp.solve_batch(files, output=output, method="warm-start", on_outcome=die_in_mid_line)
    assert objectives_in(output) == [10, 20, 30]


def test_an_older_csv_gains_the_newer_columns_and_keeps_its_rows(files, tmp_path):
    output = Path(shutil.copy(Path(__file__).parents[1] / "promises/version_1/results.csv", tmp_path))
    before, (outcome,) = rows_of(output), rp.solve_batch(files[:1], method="warm-start")
    result = replace(outcome.result, rule="toll", types=[1], history=[])
    ResultsFile(output, []).append("new", replace(outcome, result=result))
    assert ResultsFile(output, []).result_of("new", outcome.instance) == result
    assert [{name: row[name] for name in before[0]} for row in rows_of(output)[:-1]] == before
