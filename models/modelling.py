"""What the Pyomo formulations share."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pyomo.environ as pyo

from ..instances.fields import Flags

Values = Callable[[Any], float]  # the value of each variable: `pyo.value`, or a point of one of our engines


def inflow(model: Any, arcs: Flags, node: int) -> Any:
    """Σ drive[i, node] over the arcs into a node."""
    return pyo.quicksum(model.drive[i, node] for i in np.flatnonzero(arcs[:, node]).tolist())


def outflow(model: Any, arcs: Flags, node: int) -> Any:
    """Σ drive[node, j] over the arcs out of a node."""
    return pyo.quicksum(model.drive[node, j] for j in np.flatnonzero(arcs[node]).tolist())


def if_driven(drive: Any, smaller: Any, larger: Any, worst_excess: float) -> Any:
    """smaller ≤ larger if the arc is driven. `worst_excess`, the big-M, is the most that smaller − larger can be."""
    return smaller <= larger + float(worst_excess) * (1 - drive) if worst_excess > 0 else pyo.Constraint.Skip


def stated(relation: Any) -> Any:
    """A relation between empty sums is plain True or False, which Pyomo wants spelled out."""
    if isinstance(relation, bool):
        return pyo.Constraint.Skip if relation else pyo.Constraint.Infeasible
    return relation
