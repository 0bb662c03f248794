"""What the Pyomo formulations share."""

from collections.abc import Callable
from typing import Any

import pyomo.environ as pyo

Values = Callable[[Any], float]  # the value of each variable: `pyo.value`, or a point of one of our engines


def if_driven(drive: Any, smaller: Any, larger: Any, worst_excess: float) -> Any:
    """smaller ≤ larger if the arc is driven. `worst_excess`, the big-M, is the most that smaller − larger can be."""
    return smaller <= larger + float(worst_excess) * (1 - drive) if worst_excess > 0 else pyo.Constraint.Skip


def stated(relation: Any) -> Any:
    """A relation between empty sums is plain True or False, which Pyomo wants spelled out."""
    if isinstance(relation, bool):
        return pyo.Constraint.Skip if relation else pyo.Constraint.Infeasible
    return relation
