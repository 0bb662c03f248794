"""An interpreted kernel answers as its machine code does, and a tiny solve needs no compiler."""

import json
import math
import os
import subprocess
import sys

import numpy as np
import pytest
import routeproof as rp
from routeproof.algorithms.engines import kernel_dispatch
from routeproof.algorithms.engines.bits import lowest_bit, mixed
from routeproof.algorithms.engines.blocks import BLOCK, at_most, disjoint
from routeproof.algorithms.engines.kernel import kernel
from routeproof.algorithms.engines.kernel_interpreter import Run
from routeproof.algorithms.engines.kernel_numbers import NotInterpreted
from routeproof.algorithms.engines.kernel_translation import translated
from routeproof.algorithms.engines.limits import Limits
from routeproof.algorithms.engines.supervisor import supervise
from routeproof.algorithms.routing.search import PlanSearch

from ..command_line import SOLVABLE
from .kernel_census import all_kernels


@kernel
def awkward(words, small, flags, values):
    squares = [values[index] ** 2 for index in range(len(values))]
    hashed = mixed(words[0], words[1]), words[2] << 40, -words[3], lowest_bit(words[4] | 1 << 63)
    narrow = small[0] * small[1], flags[0] + flags[1], ~flags[2], small[2] // -7, small[3] % -7
    blocks = at_most(values, 1, 0.25, values[0]), disjoint(words, 2, 5)
    return hashed, narrow, blocks, squares, math.erfc(values[2]), np.exp(values[3])


@kernel
def scramble(values, rng, rounds, divisor):
    for turn in range(rounds):
        values[turn % len(values)] += rng.random()
    return values[0] / divisor


@kernel
def sort_in_place(values):
    values.sort()


@pytest.mark.parametrize("seed", range(20))
def test_arithmetic_that_differs_in_python_comes_out_as_compiled(seed):
    rng, size = np.random.default_rng(seed), BLOCK + 2
    words, small = rng.integers(-(2**63), 2**63, size), rng.integers(-(2**31), 2**31, 4).astype(np.int32)
    arguments = words, small, rng.random(3) < 0.7, rng.normal(size=size)
    assert Run(10**6, Limits()).call(awkward, arguments) == awkward(*arguments)


def test_a_call_that_could_change_an_array_unnoticed_is_refused():
    with pytest.raises(NotInterpreted, match=r"values\.sort"):
        translated(sort_in_place)


@pytest.mark.parametrize("name", all_kernels())
def test_every_kernel_can_be_interpreted(name):
    assert callable(translated(all_kernels()[name]))


@pytest.mark.parametrize(
    ("rounds", "divisor", "tiny", "compiles"),
    [(20, 2.0, True, False), (5000, 2.0, True, True), (20, 0.0, True, True), (20, 2.0, False, True)],
    ids=["short", "too long", "raises", "not tiny"],
)
def test_a_call_has_its_effect_once_however_it_is_run(rounds, divisor, tiny, compiles, monkeypatch, tmp_path):
    monkeypatch.setenv("ROUTEPROOF_ALWAYS_COMPILE", "0")
    monkeypatch.setenv("ROUTEPROOF_CACHE", str(tmp_path))
    monkeypatch.setattr(kernel_dispatch, "STEPS_IN_ONE_CALL", 1000)
    fresh, values, answers = kernel(scramble.py_func), np.zeros(4), []
    search = PlanSearch(None, limits=Limits(tiny=tiny))
    supervise(lambda: answers.append(fresh(values, np.random.default_rng(0), rounds, divisor)), search, lambda: None)
    expected = np.random.default_rng(0).random(rounds).reshape(-1, 4).sum(axis=0)
    assert values == pytest.approx(expected, rel=1e-12)
    assert answers == [values[0] / divisor if divisor else math.inf]
    assert bool(fresh.signatures) == any(tmp_path.iterdir()) == compiles
    assert not search.limits.paused


def no_third_stop(state, i, j):
    return None if j and state[0] == 2 else ((state[0] + 1,), 0.5 * i)


CASES = [
    *((problem, {"sites": 2} if problem == "ss-vrptw-cr" else {}, "auto") for problem in SOLVABLE),
    ("vrptw", {"sizes": 2}, "auto"),
    ("vrptw", {}, "rule"),
    ("robust-vrptw", {}, "branch-and-cut"),
    ("chance-vrptw", {"constraint": "joint", "truncate": True}, "auto"),
    ("stochastic-vrprdl", {"recourse": "skip-best", "scenarios": 5}, "auto"),
    ("ss-vrptw-cr", {"sites": 2, "capacity": 2, "wait_multiple": 120}, "auto"),
    ("vrpsd", {"recourse": "restock", "load_factor": None}, "enumeration"),
]


def outcomes():
    """Everything but the times: even the counts of labels and of work must agree."""
    for problem, settings, method in CASES:
        rule = rp.Rule((0,), no_third_stop, compile=False) if method == "rule" else None
        result = rp.solve(rp.generate(problem, 6, 1, **settings), "auto" if rule else method, rule=rule)
        yield [problem, result.status, result.objective, result.bound, result.routes, result.waits, result.statistics]


def test_tiny_solves_compile_nothing_and_take_the_same_steps(tmp_path):
    program = f"import json; from {__name__} import outcomes; print(json.dumps([*outcomes()]))"
    cold = {
        "ROUTEPROOF_CACHE": str(tmp_path),
        "ROUTEPROOF_ALWAYS_COMPILE": "0",
        "PYTHONPATH": os.pathsep.join(sys.path),
    }
    printed = subprocess.check_output([sys.executable, "-c", program], env=os.environ | cold)
    assert not any(tmp_path.iterdir())
    assert json.loads(printed) == [*outcomes()]
