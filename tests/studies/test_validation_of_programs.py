"""`validate` on executables: whatever they do is a row, names stay text, and nothing is left running."""

import os
import shlex
import signal
import subprocess
import sys
import time

import psutil
import pytest
import routeproof as rp

from ..command_line import COMMAND, SHOPS, routeproof, saved

pytestmark = pytest.mark.skipif(os.name != "posix", reason="needs signals")

PROGRAM = """
import json, os, subprocess, sys, time

instance, plan = sys.argv[1:3]
name = json.load(open(instance))["name"]
print("chatter")
if name.startswith("leaves a child"):
    # In a session of its own, and started by a process that is gone at once: a daemon.
    start = "import subprocess; print(subprocess.Popen(['sleep', '600'], stdout=-3, start_new_session=True).pid)"
    child = subprocess.run([sys.executable, "-c", start], stdout=subprocess.PIPE, text=True).stdout
    open(instance + ".new", "w").write(f"{os.getpid()} {child}")
    os.replace(instance + ".new", instance + ".pids")
if name.endswith("hangs"):
    time.sleep(600)
if name == "fails":
    sys.exit("out of ideas")
if name == "is killed":
    os.kill(os.getpid(), 9)
texts = {"scribbles": "Route #1: one two", "boasts": "Route #1: 1 2\\nCost 3", "is late": "Route #1: 2 1"}
if name != "gives up":
    open(plan, "w").write(texts.get(name, "Route #1: 1\\nRoute #2: 2\\nCost 22"))
"""


@pytest.fixture
def line(tmp_path):
    return shlex.join([sys.executable, "-S", str(saved(tmp_path / "solver.py", PROGRAM)), "{instance}", "{plan}"])


def shops(tmp_path, name, file=None):
    return saved(tmp_path / (file or f"{name}.json"), SHOPS | {"name": name})


def still_running(file):
    found = []
    for pid in map(int, file.with_name(f"{file.name}.pids").read_text().split()):
        try:
            found += [pid] * (psutil.Process(pid).status() != psutil.STATUS_ZOMBIE)
        except psutil.NoSuchProcess:
            continue
    return found


def test_whatever_a_program_does_is_a_row(line, tmp_path, capfd):
    expected = {
        "works": ("feasible", None),
        "fails": ("crashed", "exit status 1: out of ideas"),
        "is killed": ("crashed", "killed by signal 9"),
        "scribbles": ("unreadable", "its plan: line 1: expected a number, found 'one'"),
        "gives up": ("no plan", "the program wrote no plan"),
        "boasts": ("optimal", "the claimed cost 3 differs from ours, 16"),
        "is late": ("infeasible", "customer 1 is reached at 16"),
    }
    ran = routeproof("validate", "--command", line, *(shops(tmp_path, name) for name in expected), "--json")
    for row, (status, note) in zip(ran.lines, expected.values(), strict=True):
        assert row["status"] == status and (row["note"] is None if note is None else note in row["note"])
    assert (ran.lines[0]["gap_to_optimum"], ran.lines[0]["vehicles"]) == (pytest.approx(6 / 22), 2)
    assert ran.status == 1 and "chatter" not in capfd.readouterr().out


def test_a_files_name_stays_text(line, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = ["a; touch made.json", "$(touch made) 'b\".json", "{plan}.json", "-c.json"]
    files = [shops(tmp_path, "works", name).name for name in names]
    table = rp.validate(rp.Command(line), files, prove=False)
    assert [(row.name, row.objective) for row in table] == [(name, 22) for name in names]
    assert not list(tmp_path.glob("made*"))


@pytest.mark.parametrize(("name", "status"), [("leaves a child", "feasible"), ("leaves a child and hangs", "crashed")])
def test_no_process_outlives_its_turn(line, tmp_path, name, status):
    file, left = shops(tmp_path, name), []
    settings = {"patience": 3, "prove": False, "on_trial": lambda _: left.extend(still_running(file))}
    (row,) = rp.validate(rp.Command(line), [file], **settings)
    assert (row.status, left) == (status, []) and (status == "feasible" or row.note.startswith("no answer within 3 s"))


@pytest.mark.parametrize(("blow", "jobs"), [(signal.SIGINT, 1), (signal.SIGKILL, 1), (signal.SIGINT, 2)])
def test_no_process_outlives_a_validation_that_is_ended(line, tmp_path, blow, jobs):
    file = shops(tmp_path, "leaves a child and hangs")
    words = [*COMMAND, "validate", "--command", line, file, "--jobs", str(jobs)]
    with subprocess.Popen(words, preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)) as run:
        while run.poll() is None and not list(tmp_path.glob("*.pids")):
            time.sleep(0.05)
        run.send_signal(blow)
    for _ in range(600):
        if still_running(file):
            time.sleep(0.05)
    assert not still_running(file) and run.returncode == (130 if blow == signal.SIGINT else -9)


def test_a_function_that_hangs_takes_its_children_with_it(tmp_path):
    code = """
import subprocess

def plan(instance, path):
    child = subprocess.Popen(["sleep", "600"])
    path.with_name(path.name + ".pids").write_text(str(child.pid))
    child.wait()
"""
    file = shops(tmp_path, "works")
    (row,) = rp.validate(f"{saved(tmp_path / 'mine.py', code)}:plan", [file], patience=1)
    assert row.status == "crashed" and not still_running(file)


def test_a_program_may_print_its_plan_and_take_the_instance_as_read(tmp_path):
    code = "import json, sys; print([[k + 1] for k in range(len(json.load(open(sys.argv[1]))['customers']))])"
    command = rp.Command([sys.executable, "-S", "-c", code, "{json}"])
    (row,) = rp.validate(command, [shops(tmp_path, "works")], reading={"first": 1}, prove=False)
    assert row.objective == 10


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("./absent {instance} {plan}", "there is no program './absent'"),
        ("cat {plan}", "needs {instance} or {json}"),
        ("cat {instance} > {plan}", "> needs a shell"),
        ("cat {instance} {plans}", "did you mean 'plan'"),
        ("cat '{instance}", "no closing quotation"),
        ("", "needs {instance}"),
    ],
)
def test_a_line_that_cannot_work_is_bad_usage(tmp_path, command, message):
    ran = routeproof("validate", "--command", command, shops(tmp_path, "works"))
    assert ran.status == 2 and message in ran.err


LEAVES_CHILDREN = """
import multiprocessing, os, subprocess, sys, time
from concurrent.futures import ProcessPoolExecutor

POOL = ProcessPoolExecutor(1, multiprocessing.get_context("fork"))

def plan(instance, path):
    start = "import subprocess; print(subprocess.Popen(['sleep', '600'], stdout=-3, start_new_session=True).pid)"
    daemon = subprocess.run([sys.executable, "-S", "-c", start], stdout=subprocess.PIPE, text=True).stdout
    path.with_name(path.name + ".pids").write_text(f"{POOL.submit(os.getpid).result()} {daemon}")
    if instance.name == "dies":
        os._exit(3)
    return [[1, 2]]
"""


def test_a_functions_processes_end_with_its_turn_and_its_pool_works_in_the_next(tmp_path):
    files, left = [shops(tmp_path, name) for name in ("works", "dies", "works again")], []
    table = rp.validate(
        f"{saved(tmp_path / 'mine.py', LEAVES_CHILDREN)}:plan",
        files,
        prove=False,
        patience=60,
        on_trial=lambda row: left.extend(still_running(tmp_path / row.name)),
    )
    assert [(row.objective, row.note) for row in table] == [
        (16, None),
        (None, "its worker process died (exit code 3)"),
        (16, None),
    ]
    assert not left
