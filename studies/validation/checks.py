"""Checks files of plans against an instance, or a batch of plans against a batch of instances."""

from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import Executor
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

from ...algorithms.result import Result
from ...instances.errors import InputError
from ...instances.formats.parts import file_of, members
from ...instances.formats.plans import read_claim
from ...instances.formats.read import read
from ...models.user_rule import rule_for
from ..tasks import InOrder, Tasks, tasks_on
from .verdict import Verdict, best_plan, judge, with_gaps_certified


class Pair(NamedTuple):
    """The name of an instance, and those of its plans."""

    file: str
    plans: list[str]


Findings = list[Verdict | InputError]  # one for each plan of a pair


def paired(file: str, plans: Sequence[str]) -> list[Pair]:
    """A whole batch of plans follows the numbers of the instances. Picked plans, and single files, go in order."""
    instances = members(file)
    if not instances:
        return [Pair(file, [each for plan in plans for each in members(plan) or [plan]])]
    if not any(map(members, plans)) and len(instances) in (1, len(plans)):
        return [Pair(each, list(plans) if len(instances) == 1 else [plans[at]]) for at, each in enumerate(instances)]
    columns = []
    for plan in plans:
        found, is_whole = members(plan), plan == str(file_of(plan))
        if is_whole and len(found) == len(members(file_of(file))):
            found = [f"{plan}:{each.rpartition(':')[2]}" for each in instances]
        if not found:
            read_claim(plan)  # its own fault explains more
        if len(found) != len(instances):
            raise InputError(
                f"{plan}: holds {len(found) or 1:,} plans for {len(instances):,} instances; "
                "pick the same number of each, as in FILE:0-19"
            )
        columns.append(found)
    return [Pair(each, list(row)) for each, *row in zip(instances, *columns, strict=True)]


def check_pairs(
    pairs: Sequence[Pair],
    on_findings: Callable[[Pair, Findings], None],
    *,
    reading: Mapping[str, Any],
    judging: Mapping[str, Any],
    proving: Callable[[Pair], Mapping[str, Any]] | None,
    executor: Executor | None = None,
) -> None:
    """`judging` holds keywords of `judge`, and `proving` gives those of `solve` for a pair that is to be proven.

    `on_findings` is called in the order of the pairs, and after Ctrl-C for what there is.
    """
    in_order = InOrder(lambda found: on_findings(*found))
    try:
        with tasks_on(executor) as tasks:
            for position, pair in enumerate(pairs):
                try:
                    findings = _judged(pair, reading, judging)
                except InputError as error:
                    if len(pairs) == 1:
                        raise
                    findings = [error] * len(pair.plans)
                hand_over = partial(lambda at, each, found: in_order.put(at, (each, found)), position, pair)
                if proving and any(isinstance(found, Verdict) for found in findings):
                    _prove(tasks, findings, proving(pair), hand_over)
                else:
                    hand_over(findings)
                tasks.catch_up()
    except KeyboardInterrupt:
        in_order.flush()
        raise


def _judged(pair: Pair, reading: Mapping[str, Any], judging: Mapping[str, Any]) -> Findings:
    instance = read(pair.file, **reading)
    rule = rule_for(instance, judging["rule"])
    findings: Findings = []
    for name in pair.plans:
        try:
            plan, stated = read_claim(name)
            findings.append(judge(instance, plan.claiming(stated), **{**judging, "rule": rule}))
        except InputError as error:
            findings.append(error)
    return findings


def _prove(tasks: Tasks, findings: Findings, settings: Mapping[str, Any], then: Callable[[Findings], None]) -> None:
    from ...algorithms.solve import solve  # only here, so that a plain check starts at once

    verdicts = [found for found in findings if isinstance(found, Verdict)]

    def proven(get_result: Callable[[], Result]) -> None:
        proof = with_gaps_certified(get_result(), verdicts)
        then([replace(found, proof=proof) if isinstance(found, Verdict) else found for found in findings])
        if proof.stopped == "interrupt" and not tasks.interrupted:
            raise KeyboardInterrupt

    first = verdicts[0]
    tasks.start(partial(solve, first.instance, start=best_plan(verdicts), rule=first.rule, **settings), proven)
