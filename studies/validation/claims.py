"""Holds a claimed cost against ours, and looks for the convention under which it was worked out."""

from collections.abc import Iterator
from decimal import Decimal
from typing import get_args

from ...algorithms.engines.tolerances import PROOF_TOLERANCE
from ...instances.base import Instance
from ...instances.errors import InputError
from ...instances.network import Network, Rounding
from ...instances.plan import Plan
from ...models.catalog import evaluate
from ...models.report import Report
from ...models.user_rule import GivenRule
from ...models.user_rule_report import EXTRA_COST

_SCALES = (1, 10, 100, 1000, 0.1)


def agrees(claimed: float, value: float, *, as_printed: bool = True) -> bool:
    """Whether the claim is the value or, if `as_printed`, the value rounded to the claim's one or more decimals."""
    decimals = max(1, -int(Decimal(repr(claimed)).as_tuple().exponent))
    rounding = 0.5 * 10.0**-decimals if as_printed else 0.0
    return abs(claimed - value) <= PROOF_TOLERANCE * max(1.0, abs(value)) + rounding


def explain_claim(instance: Instance, plan: Plan, report: Report, claimed: float, rule: GivenRule = None) -> str | None:
    """Why a claimed cost is not ours, in words. None if it is ours."""
    if report.value is None:
        return f"the claimed cost {claimed:.10g} cannot be checked, as the plan has no value"
    if agrees(claimed, report.value):
        return None
    differs = f"the claimed cost {claimed:.10g} differs from ours, {report.value:.10g}"
    if rule and agrees(claimed, report.value - report.figures[EXTRA_COST]):
        return f"{differs}, but is ours without the rule's extra cost"
    if not rule and plan.found_under and claimed > report.value:
        return f"{differs}, but may include the extra cost of the rule {plan.found_under}"
    readings = [(None, report), *_under_other_roundings(instance, plan, rule)]
    for as_printed in (False, True):  # an exact fit explains more than one to the printed decimals
        for scale in _SCALES:
            for rounding, other in readings:
                if other.value and agrees(claimed, other.value * scale, as_printed=as_printed):
                    return f"{differs}, but {_convention(rounding, scale, other.feasible, report.feasible)}"
    return f"{differs}, by {claimed - report.value:+.6g}, and fits no other rounding or scale"


def _under_other_roundings(instance: Instance, plan: Plan, rule: GivenRule) -> Iterator[tuple[str | None, Report]]:
    ours, network = instance.network.convention, instance.network
    for rounding in get_args(Rounding) if ours else ():
        if rounding != ours:
            changed = Network(coordinates=network.coordinates, travel_time=network.travel_time, rounding=rounding)
            try:
                yield rounding, evaluate(instance.replace(network=changed), plan, rule)
            except InputError:  # some problems need whole numbers
                continue


def _convention(rounding: str | None, scale: float, feasible_there: bool, feasible_here: bool) -> str:
    if rounding is None:
        return f"is ours at a scale of {scale:g}"
    words = f"fits --rounding {rounding}" + ("" if scale == 1 else f" at a scale of {scale:g}")
    if feasible_there != feasible_here:
        words += f", under which the plan is {'feasible' if feasible_there else 'infeasible'}"
    return words
