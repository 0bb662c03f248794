"""Rules that break their promises, and compiled rules that would not do what Python does."""

import math
import sys
import traceback
from dataclasses import replace

import numpy as np
import pytest
import routeproof as rp
from routeproof.algorithms.user_rule.compiled import compiled
from routeproof.algorithms.user_rule.faithful import NotCompiled
from routeproof.algorithms.user_rule.labelling import grow

INSTANCE = rp.generate("vrptw", 6, seed=2, window_width=300)
ONE_EACH = [[customer] for customer in range(1, 7)]
TABLE = np.arange(4.0)
LIMIT = [2]


def answering(answer, monotone=False):
    return rp.Rule((0,), lambda state, i, j: answer, monotone, compile=False)


@pytest.mark.parametrize(
    ("rule", "words"),
    [
        (answering(((0,), -1)), "extra cost -1"),
        (answering(((0,), math.nan)), "extra cost nan"),
        (answering(((0,), "1")), "extra cost '1'"),
        (answering(([0], 0)), "not hashable"),
        (answering((0,)), "must return"),
        (answering(False), "must return"),
        (answering((0, 0), monotone=True), "tuples of numbers"),
        (answering(((math.nan,), 0), monotone=True), "tuples of numbers"),
        (answering(((0, 0), 0), monotone=True), "as long as its start"),
        (rp.Rule((0,), lambda state, i, j: (state, 3.0 - j)), "extra cost -"),
        (rp.Rule((), lambda state, i, j: sys.exit(), compile=False), "end the program"),
        (lambda state, i, j: None, "does not take an instance"),
        (lambda instance: None, "must return a Rule"),
        ("mine.py:rule", "must be a Rule"),
    ],
)
def test_a_wrong_answer_is_bad_input(rule, words):
    with pytest.raises(rp.InputError, match=words):
        rp.solve(INSTANCE, rule=rule)
    with pytest.raises(rp.InputError, match=words):
        rp.check(INSTANCE, ONE_EACH, rule=rule)


@pytest.mark.parametrize(
    "arguments", [([], print), (0, print, True), ((), None), ((), print, "yes"), ((), lambda state, j: None)]
)
def test_a_rule_is_checked_when_it_is_made(arguments):
    with pytest.raises(rp.InputError, match="rule"):
        rp.Rule(*arguments)


def fewest_stops(state, i, j):
    return None if j == 0 and state[0] < 2 else ((state[0] + 1,), 0.0)


@pytest.mark.parametrize(
    ("extend", "compile", "words"),
    [
        (fewest_stops, True, "refuses the first"),
        (fewest_stops, False, "refuses the first"),
        (lambda state, i, j: ((state[0] + 1,), 9 - state[0]), False, "charges the first"),
        (lambda state, i, j: ((1 - state[0],), 0), False, "takes the first"),
    ],
)
def test_a_false_promise_is_shown_with_both_states(extend, compile, words):
    with pytest.raises(rp.InputError, match=rf"not monotone: the state \(\d,\) is no greater than \(\d,\).*{words}"):
        rp.solve(INSTANCE, rule=rp.Rule((0,), extend, monotone=True, compile=compile))


def fickle_rules():
    draw, seen = np.random.default_rng(0).random, set()

    def remembers(state, i, j):
        seen.intersection_update(seen if i else ())
        seen.add(j)
        return state, 20 * len(seen)

    class Counter:
        stops = 0

    def changes_its_state(state, i, j):
        state.stops = state.stops + 1 if i else 0
        return None if j and state.stops == 2 else (state, 0)

    return [
        rp.Rule((), lambda state, i, j: (state, draw()), compile=False),
        rp.Rule((0.0,), lambda state, i, j: ((state[0] + draw(),), 0), compile=False),
        rp.Rule((), remembers, compile=False),
        rp.Rule(Counter(), changes_its_state, compile=False),
    ]


@pytest.mark.parametrize("warm_start", [True, False])
@pytest.mark.parametrize("which", range(4))
def test_an_answer_that_depends_on_more_than_the_arguments_is_caught(which, warm_start):
    with pytest.raises(rp.InputError, match="must depend on the arguments alone"):
        rp.solve(INSTANCE, rule=fickle_rules()[which], options={"warm_start": warm_start})


def test_a_fresh_object_is_a_sound_state():
    rule = rp.Rule(None, lambda state, i, j: (object(), 0), compile=False)
    assert rp.solve(INSTANCE, rule=rule).objective == pytest.approx(rp.solve(INSTANCE).objective)


def test_whole_numbers_too_large_for_a_float_are_not_confused():
    def extend(state, i, j):
        return None if j and state[0] >= 2**60 + 2 else ((state[0] + 1,), 0)

    result = rp.solve(INSTANCE, rule=rp.Rule((2**60,), extend, monotone=True), options={"warm_start": False})
    assert result.objective == pytest.approx(rp.solve(INSTANCE, rule=rp.Rule((0,), at_most, True)).objective)


def divides(state, i, j):
    return state, 1 / abs(j - 5)


def reads_too_far(state, i, j):
    return state, TABLE[j]


def takes_a_root(state, i, j):
    return state, max(0.0, math.sqrt(5 - j))


@pytest.mark.parametrize(
    ("extend", "error"), [(divides, ZeroDivisionError), (reads_too_far, IndexError), (takes_a_root, ValueError)]
)
def test_an_exception_comes_out_of_a_compiled_rule_with_its_traceback(extend, error):
    assert compiled(rp.Rule((), extend))
    with pytest.raises(error) as caught:
        rp.solve(INSTANCE, rule=rp.Rule((), extend))
    assert traceback.extract_tb(caught.tb)[-1].name == extend.__name__
    assert "extend(()," in caught.value.__notes__[0]


@pytest.mark.parametrize(
    "extend",
    [
        lambda state, i, j: (state, 50 * ((2**32 * j) * (2**32 * i) > 0)),
        lambda state, i, j: (state, 50 * ((1 << (16 * j)) >> 40 > 0)),
        lambda state, i, j: (state, 50 * 2**-i),
    ],
)
def test_integers_do_not_wrap_round(extend):
    rule = rp.Rule((), extend)
    result, plain = rp.solve(INSTANCE, rule=rule), rp.solve(INSTANCE, rule=replace(rule, compile=False))
    assert (result.status, result.objective) == ("optimal", pytest.approx(plain.objective))
    assert "range of exact numbers" in result.rule_not_compiled


def test_what_would_differ_when_compiled_is_not_compiled():
    narrow, names, row = TABLE.astype(np.float32), {1: 2}, [1, 2]

    def forgets(state, i, j):
        if j == 1:
            cost = 1
        return state, cost

    for extend, why in [
        (lambda state, i, j: (state, narrow[j] * 0.1), "float32"),
        (lambda state, i, j: (state, names.get(j, 0)), "'names'"),
        (lambda state, i, j: (state, len(row + row)), "whole list"),
        (lambda state, i, j: (state, (TABLE[i] > 0) + (TABLE[j] > 0)), "truth values"),
        (lambda state, i, j: ((*state, j), 0), "Numba says|one length"),
        (forgets, "before giving it a value"),
    ]:
        with pytest.raises(NotCompiled, match=why):
            compiled(rp.Rule((), extend))


def at_most(state, i, j):
    return None if j and state[0] >= LIMIT[0] else ((state[0] + 1,), 0)


def test_a_changed_global_is_seen_and_no_rule_compiles_the_pricer_again(monkeypatch):
    rule = rp.Rule((0,), at_most, monotone=True)
    assert rp.solve(INSTANCE, rule=rule).vehicles == 3
    assert compiled(rule) is compiled(replace(rule))
    monkeypatch.setitem(globals(), "LIMIT", [1])
    result = rp.solve(INSTANCE, rule=rule)
    assert (result.vehicles, result.rule_not_compiled) == (6, None)
    LIMIT[0] = 3
    assert max(map(len, rp.solve(INSTANCE, rule=rule).routes)) == 3
    rp.solve(INSTANCE, rule=rp.Rule("text", lambda state, i, j: (state, 0)))
    assert len(grow.signatures) == 1


def test_compiled_answers_are_held_against_python(monkeypatch):
    liar = compiled(rp.Rule((0,), at_most, monotone=True))
    monkeypatch.setattr("routeproof.algorithms.user_rule.stepper.compiled", lambda rule: liar)
    result = rp.solve(INSTANCE, rule=replace(answering(((0,), 0)), compile=True))
    assert result.objective == pytest.approx(rp.solve(INSTANCE).objective)
    assert "another answer" in result.rule_not_compiled


@pytest.mark.parametrize("method", ["milp", "branch-and-cut", "column-and-row"])
def test_other_methods_refuse_by_name(method):
    with pytest.raises(rp.InputError, match=f"{method} cannot take a rule"):
        rp.solve(rp.generate("robust-vrptw", 3), method, rule=answering(None))


@pytest.mark.parametrize("problem", ["chance-vrptw", "stochastic-vrprdl", "mttoptw", "ptsptw", "ss-vrptw-cr"])
def test_other_problems_refuse_by_name(problem):
    for call in (rp.solve, lambda instance, rule: rp.check(instance, [], rule=rule)):
        with pytest.raises(rp.InputError, match=f"{problem} cannot take a rule"):
            call(rp.generate(problem, 3), rule=answering(None))
