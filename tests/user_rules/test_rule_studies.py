"""Rules in checks, verdicts, validation, batches and the commands."""

import subprocess
import sys
from functools import partial

import numpy as np
import pytest
import routeproof as rp
from routeproof.models.user_rule_digest import digest_of

from ..command_line import SHOPS, routeproof, saved

INSTANCE = rp.VRPTW(**SHOPS)
RULES = """
import routeproof as rp

print("loading")
TOLL = {toll}
tolled = rp.Rule((), lambda state, i, j: (state, TOLL * (i * j > 0)), compile=False)
alone = rp.Rule((), lambda state, i, j: None if i and j else (state, 0.5), compile=False)
number = 3


def by_demand(instance):
    return rp.Rule((), lambda state, i, j: (state, instance.customers[j - 1].demand if j else 0))


def divide(state, i, j):
    return state, 1 / j


broken = rp.Rule((), divide, compile=False)


def together(instance):
    return [[1, 2]]
"""
ALONE = rp.Rule((), lambda state, i, j: None if i and j else (state, 0.5 * j), name="alone", compile=False)


@pytest.fixture
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    saved(tmp_path / "shops.json", SHOPS)
    saved(tmp_path / "plan.json", {"routes": [[1, 2]]})
    saved(tmp_path / "mine.py", RULES.format(toll=1))
    return tmp_path


def test_check_shows_the_refusal_and_each_routes_extra_cost():
    (violation,) = rp.check(INSTANCE, [[], [1, 2]], rule=ALONE).violations
    assert (violation.kind, violation.route, violation.stop) == ("rule", 2, 2)
    assert "alone refuses stop 2 after stop 1" in violation.message
    report = rp.check(INSTANCE, [[2], [], [1]], rule=ALONE)
    assert report.objective == 23.5 and [day.figures["extra cost"] for day in report.timetables] == [1, 0.5]
    assert rp.judge(INSTANCE, [[2], [], [1]], rule=ALONE).to_dict()["extra_costs"] == [1, 0, 0.5]


def test_a_rule_never_sees_an_unknown_stop_or_a_customer_twice():
    seen = []
    rule = rp.Rule((), lambda state, i, j: seen.append(j) or (state, 0))
    assert not rp.check(INSTANCE, [[1, 9, 2, 1]], rule=rule) and seen == [1, 2]
    roaming = rp.generate("vrprdl", 5)
    first, second, *_ = (stop.location for stop in max(roaming.customers, key=lambda one: len(one.itinerary)).itinerary)
    seen.clear()
    assert not rp.check(roaming, [[first, second]], rule=rule) and seen == [first]


def test_judge_proves_under_the_rule():
    verdict = rp.judge(INSTANCE, [[1], [2]], claimed=22, prove=True, rule=ALONE)
    assert verdict.optimal and verdict.optimum == 23.5 and verdict.proof.rule == "alone"
    assert "without the rule's extra cost" in verdict.claim_fault
    assert "rule" not in rp.solve(INSTANCE).to_dict()


def test_validation_and_counterexamples_hold_a_heuristic_to_the_rule():
    def unaware(instance):
        return rp.solve(instance).routes

    (trial,) = rp.validate(unaware, [INSTANCE], rule=ALONE)
    assert (trial.status, trial.optimum) == ("infeasible", 23.5) and "alone" in trial.note
    found = rp.find_counterexample(unaware, customers=3, rule=ALONE)
    assert found.causes == {"rule"} and len(found.instance.customers) == 2


def test_the_commands_take_a_rule_or_a_function_that_makes_one(files):
    (line,) = routeproof("solve", "shops.json", "--rule", "mine.py:by_demand", "--json").lines
    assert (line["objective"], line["rule"]) == (27, "by_demand") and "instance" in line["rule_not_compiled"]
    shown = routeproof("solve", "shops.json", "--rule", "mine.py:tolled").out
    assert "objective 17" in shown and "rule tolled" in shown and "extra cost" in shown and "ran as Python" in shown
    ran = routeproof("check", "shops.json", "plan.json", "--rule", "mine.py:alone")
    assert ran.status == 1 and "refuses stop 2" in ran.out and "no effect" not in ran.err
    (line,) = routeproof("check", "shops.json", "plan.json", "--rule", "mine.py:alone", "--prove", "--json").lines
    assert line["optimum"] == 24
    (line,) = routeproof("validate", "mine.py:together", "shops.json", "--rule", "mine.py:tolled", "--json").lines
    assert (line["status"], line["objective"]) == ("optimal", 17)


def test_checking_a_result_without_its_rule_says_so(files):
    routeproof("solve", "shops.json", "--rule", "mine.py:tolled", "-o", "result.json")
    shown = " ".join(routeproof("check", "shops.json", "result.json").out.split())
    assert "extra cost of the rule tolled" in shown and "add --rule" in shown
    assert routeproof("check", "shops.json", "result.json", "--json").lines[0]["rule_not_applied"] == "tolled"
    assert "add --rule" not in routeproof("check", "shops.json", "result.json", "--rule", "mine.py:tolled").out
    assert rp.judge(INSTANCE, rp.solve(INSTANCE, rule=ALONE)).rule_not_applied == "alone"
    assert rp.judge(INSTANCE, rp.solve(INSTANCE)).rule_not_applied is None


@pytest.mark.parametrize(("name", "words"), [("number", "must be a Rule"), ("toled", "did you mean 'tolled'")])
def test_a_wrong_name_is_explained(files, name, words):
    ran = routeproof("solve", "shops.json", "--rule", f"mine.py:{name}")
    assert ran.status == 2 and words in ran.err and "Traceback" not in ran.err


@pytest.mark.parametrize("words", [("solve", "shops.json"), ("check", "shops.json", "plan.json")])
def test_a_command_shows_the_rules_own_traceback(files, words):
    ran = routeproof(*words, "--rule", "mine.py:broken")
    assert ran.status == 2 and "in divide" in ran.err and "ZeroDivisionError" in ran.err and "internal" not in ran.err


@pytest.mark.parametrize("output", ["results.jsonl", "results.csv"])
def test_a_batch_resumes_only_under_the_same_rule(files, output):
    def run(toll, *words):
        saved(files / "mine.py", RULES.format(toll=toll))
        (line,) = routeproof("solve", "shops.json", "-o", output, "--json", *words).lines
        return line["objective"], line.get("rule"), len((files / output).read_text().splitlines()) - (".csv" in output)

    tolled = "--rule", "mine.py:tolled"
    assert run(1) == (16, None, 1)
    assert run(1, *tolled) == run(1, *tolled) == (17, "tolled", 2)
    assert run(2, *tolled) == (18, "tolled", 3)
    assert run(2) == (16, None, 3)


def test_a_closure_reaches_a_worker_and_its_exception_comes_back(files, capsys):
    broken = rp.Rule((), lambda state, i, j: (state, 1 / j), compile=False)
    with rp.Workers(1) as workers:
        (good,), (bad,) = (rp.solve_batch(["shops.json"], executor=workers, rule=rule) for rule in (ALONE, broken))
    assert good.result.objective == 23.5
    assert "the rule raised ZeroDivisionError" in bad.error and "1 / j" in capsys.readouterr().err


def test_the_digest_follows_whatever_a_rule_refers_to():
    class Toll:
        def __init__(self, amount):
            self.amount = amount

        def __call__(self, state, i, j):
            return state, self.amount

    def rules(amount):
        table, nested, instance = np.full(3, amount), {"a": [{amount}]}, INSTANCE.replace(capacity=20 + amount)

        def helper():
            return amount

        def with_a_setting(state, i, j):
            return state, with_a_setting.cost

        with_a_setting.cost = amount
        return [
            rp.Rule((), with_a_setting),
            rp.Rule((), lambda state, i, j: (state, table[j])),
            rp.Rule((), lambda state, i, j: (state, len(nested))),
            rp.Rule((), lambda state, i, j: (state, instance.capacity)),
            rp.Rule((), lambda state, i, j: (state, helper())),
            rp.Rule((), lambda state, i, j, cost=amount: (state, cost)),
            rp.Rule((), partial(Toll.__call__, Toll(amount))),
            rp.Rule((), Toll(amount)),
            rp.Rule((amount,), print),
        ]

    one, again, two = ([digest_of(rule) for rule in rules(amount)] for amount in (1, 1, 2))
    assert one == again and len({*one, *two}) == 2 * len(one)


def test_the_digest_is_the_same_in_every_process(files):
    code = (
        "import routeproof as rp; from routeproof.models.user_rule_digest import digest_of; names = {'a', 'b', 'c'};"
        "print(digest_of(rp.Rule((), lambda state, i, j: (state, len(names) + (i in {'x', 'y', 'z'})))))"
    )
    assert len({subprocess.check_output([sys.executable, "-c", code]) for _ in range(2)}) == 1
