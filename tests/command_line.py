"""Runs the command inside the test's process, and builds the small files that its tests share."""

import contextlib
import io
import json
import sys
from typing import NamedTuple

from routeproof.cli.main import run
from routeproof.instances.catalog import PROBLEMS

COMMAND = [sys.executable, "-m", "routeproof"]
SOLVABLE = [problem for problem in PROBLEMS if problem != "same-day"]

# Customers 1 and 2 fit one vehicle, in that order only: 5 + 5 + 6 = 16. Alone they cost 10 + 12 = 22.
SHOPS = {
    "problem": "vrptw",
    "name": "two shops",
    "network": {"coordinates": [[0, 0], [3, 4], [6, 0]]},
    "horizon": 100,
    "capacity": 11,
    "customers": [{"demand": 4, "service": 5, "window": [10, 12]}, {"demand": 7, "service": 5, "window": [0, 60]}],
}


class Ran(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def lines(self):
        return [json.loads(line, parse_constant=int) for line in self.out.splitlines()]  # int refuses NaN


def routeproof(*words):
    out, err = io.TextIOWrapper(io.BytesIO(), encoding="utf-8"), io.StringIO()
    with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
        status = run([str(word) for word in words])
    out.flush()
    return Ran(status, out.buffer.getvalue().decode(), err.getvalue())


def saved(path, content):
    path.write_text(content if isinstance(content, str) else json.dumps(content), encoding="utf-8")
    return path
