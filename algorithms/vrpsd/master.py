"""The Pyomo master as its separators see it: points and cuts as matrices over the nodes."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ...instances.fields import Flags, Floats, Integers
from ...instances.plan import Plan
from ...models.vrpsd.formulation import add_recourse, master
from ..engines.cuts import Cut, Point
from ..engines.tolerances import allowance
from ..routing.capacity import Capacity
from .costing import Costing

_UNITS_IN_A_PLAN, _MOST_UNITS = 512, 8192
_NEGLIGIBLE = 1e-8  # of a unit


class Bound(NamedTuple):
    """A lower bounding functional: Σ recourse[members] ≥ constant + Σ coefficient · drive. It is at most `most`."""

    members: Integers
    coefficient: Floats
    constant: float
    most: float


class Master:
    """Recourse is counted in a unit that suits the size of a plan's cost, and only up to a cap.

    Cutting a plan's recourse variables down to the cap breaks no cut, as none asks for more. The cap keeps a cost
    that stands for "forbidden" out of the rows.
    """

    def __init__(self, costing: Costing, arcs: Flags, undirected: bool) -> None:
        self.costing, self.undirected, self.nodes = costing, undirected, len(arcs)
        search, arc_bounds = costing.search, np.where(costing.stops.arcs, costing.data.arc_bound, math.inf)
        size = search.best[1].objective if search.best else float(np.median(arc_bounds.min(axis=0))) * self.nodes
        self.unit = 2.0 ** round(math.log2((size if size and math.isfinite(size) else 1.0) / _UNITS_IN_A_PLAN))
        self.cap = _MOST_UNITS * self.unit
        self.model = master(costing.stops, arcs, undirected)
        add_recourse(self.model, self.unit, _MOST_UNITS)
        self.tails, self.heads = np.array(list(self.model.ARCS), np.int64).reshape(-1, 2).T
        self.drives = np.fromiter(self.model.drive.values(), np.object_, len(self.tails))
        self.degrees = np.bincount(np.concatenate((self.tails, self.heads)), minlength=self.nodes)

    def flows(self, point: Point) -> Floats:
        """An undirected edge counts half in each direction."""
        flows, values = np.zeros((self.nodes, self.nodes)), point.array(self.model.drive)
        flows[self.tails, self.heads] = np.where(values > 1e-7, values, 0.0)
        return (flows + flows.T) / 2 if self.undirected else flows

    def recourse(self, point: Point) -> Floats:
        return np.append(0.0, self.unit * point.array(self.model.recourse))

    def routes(self, point: Point) -> list[list[int]]:
        """At an integral point. Subtours are left out."""
        links, routes = self.flows(point) > 0.25, []
        while links[0].any():
            path = [0, int(links[0].argmax())]
            while path[-1]:
                here, before = path[-1], path[-2]
                links[before, here] = links[here, before] = False
                path.append(int(links[here].argmax()))  # the depot, if no link is left
            links[0, path[-2]] = False
            routes.append(path[1:-1])
        return routes

    def plan_at(self, point: Point) -> Plan:
        return self.costing.plan_of(self.routes(point))

    def optimality_cut(self, kind: str, bound: Bound) -> Cut:
        scale = min(1.0, self.cap / bound.most) / self.unit
        return self.cut(kind, bound.members, bound.coefficient * scale, bound.constant * scale)

    def cut(self, kind: str, members: Integers, coefficient: Floats, constant: float) -> Cut:
        """Σ recourse[members] ≥ constant + Σ coefficient · drive. In an undirected model `coefficient` is symmetric.

        Two arcs meet at each customer, so a coefficient that most of its arcs share can move to the constant. That
        leaves far fewer terms.
        """
        coefficients, largest = (
            coefficient[self.tails, self.heads],
            np.maximum(coefficient.max(axis=0), coefficient.max(axis=1)),
        )
        sharing = sum(np.bincount(ends, coefficients == largest[ends], self.nodes) for ends in (self.tails, self.heads))
        moved = np.where((sharing > self.degrees / 3) & (np.arange(self.nodes) > 0), largest / 2, 0.0)
        coefficients = coefficients - moved[self.tails] - moved[self.heads]
        kept = np.abs(coefficients) > _NEGLIGIBLE
        lower = constant + 2 * float(moved.sum() + coefficients[~kept & (coefficients < 0)].sum())
        if len(members):
            lower -= allowance(self.nodes, abs(constant) + 2 * float(largest.sum()))
        terms = [(self.model.recourse[customer], 1.0) for customer in members.tolist()]
        return Cut(kind, terms + list(zip(self.drives[kept], (-coefficients[kept]).tolist(), strict=True)), lower=lower)


@dataclass
class CapacityCuts:
    """A set of customers that needs k vehicles holds at most its size less k arcs. With k = 1 this bars subtours."""

    master: Master
    capacity: Capacity
    fractional: bool

    def separate(self, point: Point) -> Iterator[Cut]:
        if self.fractional or point.integral:
            self.master.costing.search.checkpoint(300 + self.master.nodes**3 / 1000)
            for inside, vehicles in self.capacity.violated_sets(self.master.flows(point), most=12):
                kind, within = "capacity" if vehicles > 1 else "subtour", np.outer(inside, inside).astype(np.float64)
                cut = self.master.cut(kind, np.zeros(0, np.int64), within, float(vehicles - inside.sum()))
                yield replace(cut, inside=inside)
