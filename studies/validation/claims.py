"""Compares a claimed cost with ours, and looks for the convention under which it was worked out."""

import math
from collections.abc import Iterator
from contextlib import suppress
from decimal import Decimal
from typing import get_args

import numpy as np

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
_LEG_DECIMALS = range(3, 7)  # fewer make a convention of their own, as `--rounding dimacs` is
_MOST_ROUNDED_AWAY = 0.01  # of the cost; beyond that, the legs are too short for so few decimals
_SINGLE_ERROR = 2.0**-22


def agrees(claimed: float, value: float, *, as_printed: bool = True) -> bool:
    """Whether the claim is the value or, if `as_printed`, the value rounded to the claim's one or more decimals."""
    rounding = 0.5 * 10.0 ** -max(1, _decimals(claimed)) if as_printed else 0.0
    return abs(claimed - value) <= PROOF_TOLERANCE * max(1.0, abs(value)) + rounding


def _decimals(claimed: float) -> int:
    """Those that were stored: 8.9 has one, also where float32 has made it 8.899999618530273."""
    with np.errstate(over="ignore"):
        single = np.float32(claimed)
    return -int(Decimal(str(single if float(single) == claimed else claimed)).as_tuple().exponent)


def _is_sum_of_rounded_legs(instance: Instance, plan: Plan, claimed: float, rule: GivenRule) -> bool:
    """Solvers that need whole numbers count in thousandths or finer, and so round each leg, not the sum."""
    network = instance.network
    for decimals in range(max(_LEG_DECIMALS.start, _decimals(claimed)), _LEG_DECIMALS.stop):
        values = []
        for nudge in (-_SINGLE_ERROR, _SINGLE_ERROR):  # in float32, a leg close to a half may round either way
            legs = np.round(network.distances * (1 + nudge), decimals)
            with suppress(InputError):  # some problems need whole numbers
                changed = instance.replace(network=Network(distance=legs, travel_time=network.times))
                values.append(evaluate(changed, plan, rule).value)
        known = [value for value in values if value is not None]
        if known and agrees(claimed, float(np.clip(claimed, min(known), max(known))), as_printed=False):
            return True
    return False


def explain_claim(instance: Instance, plan: Plan, report: Report, claimed: float, rule: GivenRule = None) -> str | None:
    """Why a claimed cost is not ours, in words. None if it is ours."""
    if report.value is None:
        return f"the claimed cost {claimed:.10g} cannot be checked, as the plan has no value"
    is_close = math.isclose(claimed, report.value, rel_tol=_MOST_ROUNDED_AWAY)
    if agrees(claimed, report.value) or (is_close and _is_sum_of_rounded_legs(instance, plan, claimed, rule)):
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
