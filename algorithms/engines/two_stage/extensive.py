"""The extensive form: one programme for the first stage and the second stages of some scenarios."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ....instances.fields import Floats, Integers
from ..certificates import Rows
from ..highs import scale_for
from ..programme import Programme
from ..rows import Row
from .subproblem import Subproblem


def unit_of(first: Programme, subproblems: Sequence[Subproblem]) -> float:
    """The unit for variables that stand for second-stage costs, so that their rows hold numbers of ordinary size."""
    return 1 / scale_for(np.concatenate([first.costs[:-1], *(each.programme.costs[:-1] for each in subproblems)]))


def with_columns(first: Programme, costs: Floats, lower: Floats, upper: Floats) -> Programme:
    """More continuous columns, before the one that carries the constant."""
    parts = ((first.costs, costs), (first.lower, lower), (first.upper, upper))
    all_costs, all_lower, all_upper = (np.concatenate((old[:-1], new, old[-1:])) for old, new in parts)
    return Programme(all_costs, all_lower, all_upper, first.integers, first.rows)


def expected_form(first: Programme, subproblems: Sequence[Subproblem], probabilities: Floats) -> Programme:
    """min  first-stage cost + Σ probability · cost"""
    form, columns = _side_by_side(first, subproblems)
    for subproblem, own, probability in zip(subproblems, columns, probabilities, strict=True):
        form.costs[own] += probability * subproblem.programme.costs
    return form


def worst_case_form(first: Programme, subproblems: Sequence[Subproblem]) -> Programme:
    """min  first-stage cost + η,  with η ≥ each scenario's cost. The column after the first stage's holds η."""
    unit, worst, free = unit_of(first, subproblems), len(first.costs) - 1, np.array([math.inf])
    form, columns = _side_by_side(with_columns(first, np.array([unit]), -free, free), subproblems)
    rows, reach = [], np.maximum(np.abs(form.lower), np.abs(form.upper))
    for subproblem, own in zip(subproblems, columns, strict=True):
        if not subproblem.unbounded_variable:
            costs = subproblem.programme.costs / unit
            paid = np.flatnonzero(costs[:-1])
            row = Row(np.append(own[paid], worst), np.append(-costs[paid], 1.0), costs[-1], math.inf)
            rows.append(row.made_visible(reach, "a scenario's cost"))
    return replace(form.with_rows(rows), greatest=worst)


def _side_by_side(first: Programme, subproblems: Sequence[Subproblem]) -> tuple[Programme, list[Integers]]:
    """All variables and rows, but only the first stage's costs. Also returns where each subproblem's columns lie."""
    owned = [slice(len(each.linked), -1) for each in subproblems]
    lower = [each.programme.lower[own] for each, own in zip(subproblems, owned, strict=True)]
    upper = [each.programme.upper[own] for each, own in zip(subproblems, owned, strict=True)]
    starts = len(first.costs) - 1 + np.cumsum([0, *map(len, lower)])
    form = with_columns(first, np.zeros(sum(map(len, lower))), np.hstack([[], *lower]), np.hstack([[], *upper]))
    columns, integers, rows = [], [first.integers], [first.rows]
    for position, each in enumerate(subproblems):
        columns.append(np.concatenate((each.linked, np.arange(starts[position], starts[position + 1]), starts[-1:])))
        entries, low, high = each.programme.rows
        integers.append(columns[-1][each.programme.integers])
        rows.append(Rows(entries._replace(indices=columns[-1][entries.indices]), low, high))
    return Programme(form.costs, form.lower, form.upper, np.concatenate(integers), Rows.followed_by(*rows)), columns
