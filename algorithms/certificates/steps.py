"""From the record of a solve to the lines of its certificate, as docs/certificates.md defines them."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ...instances.fields import Flags, Integers
from ...instances.record import Fields
from ..engines.tolerances import PROOF_TOLERANCE, PRUNING_TOLERANCE
from ..result import Result
from ..routing.branch_and_price.problem import ArcCut
from .recording import Evidence, NodeRecord, Recorder, StageRecord

# Relative. The claim stays this far below what the solver found in floating point, so that it also holds exactly.
_MARGIN = 0.9 * PRUNING_TOLERANCE
_DECIMALS = 12
_ORDERS_PER_LINE = 20_000


class Tree(NamedTuple):
    bound: float  # as claimed
    enough: float  # a node whose evidence reaches this is closed
    root: NodeRecord | None  # None if the claim needs no duals


def certificate_lines(recorder: Recorder, result: Result, vehicles_first: bool) -> Iterator[Fields]:
    """The claim, and then its trees. The claim is the result's, as far as the record bears it out."""
    fleet, vehicles, distance = recorder.stops.fleet, None, None
    wanted = fleet + 1 if result.status == "infeasible" else result.vehicles_bound
    if recorder.vehicles and wanted is not None:
        vehicles = _tree(recorder.vehicles, wanted, 1.0)
        if (by_capacity := min(wanted, recorder.vehicles.fewest_routes)) >= (vehicles.bound if vehicles else 0):
            vehicles = Tree(by_capacity, -math.inf, None)
    if recorder.distance and result.bound is not None:
        distance = _tree(recorder.distance, result.bound, recorder.distance.search.step)
    if not recorder.stops.customers:
        vehicles, distance = None, Tree(0, -math.inf, None)
    fewest = round(vehicles.bound) if vehicles else None
    status = "infeasible" if (fewest or 0) > fleet else "unknown"
    if result.objective is not None:
        near = distance and result.objective - distance.bound <= 0.9 * PROOF_TOLERANCE * max(1.0, result.objective)
        status = "optimal" if near and (not vehicles_first or (fewest or 0) == result.vehicles) else "feasible"
    routes = None if result.routes is None else [route for route in result.routes if route]
    claim = {"routes": routes, "vehicles_bound": fewest, "bound": distance.bound if distance else None}
    yield {"format": "routeproof", "version": 1, "status": status} | {k: v for k, v in claim.items() if v is not None}
    for tree in filter(None, (vehicles, distance)):
        yield from _steps(tree, recorder.stops.customer_of)


def _tree(stage: StageRecord, wanted: float, step: float) -> Tree | None:
    """The greatest bound up to `wanted` that one of the stage's trees proves. Nothing is known beyond the cutoff."""
    proven, root = max(((root.proven(), root) for root in stage.roots), key=lambda pair: pair[0], default=(0.0, None))
    level = min(proven, wanted, stage.search.cutoff)
    if wanted <= 0:
        return Tree(0, -math.inf, None)
    if level <= 0:
        return None
    margin = _MARGIN * max(1.0, level)
    if step <= 2 * margin:
        return Tree(max(0.0, round(level - margin, 9)), level, root)
    bound = round(math.ceil((level - margin) / step) * step, 9)
    return Tree(bound, min(level, bound - step + margin), root)


def _steps(tree: Tree, customer_of: Integers) -> Iterator[Fields]:
    """Depth first. A node ends at its first evidence that is enough, which is often well before the solver left it."""
    if tree.root is None:
        yield {"step": "close"}
    waiting = [tree.root] if tree.root else []
    while waiting:
        record = waiting.pop()
        for event in record.events:
            if isinstance(event, Evidence):
                if event.bound >= tree.enough:
                    yield {"step": "close", **_priced(event, customer_of)}
                    break
                continue
            least = event.evidence.least - 0.2 * _MARGIN * max(1.0, tree.enough) / (customer_of.max() + 1)
            shared = _priced(event.evidence, customer_of) | {"least": round(float(least), _DECIMALS)}
            if event.dropped is None:
                yield {"step": "list", **shared}
            else:
                yield {"step": "drop", **shared, "arcs": event.dropped.tolist()}
        else:
            assert record.fork
            branch, sides, orders = record.fork
            for first in range(0, 0 if orders is None else len(orders), _ORDERS_PER_LINE):
                paths = [] if orders is None else orders[first : first + _ORDERS_PER_LINE].tolist()
                yield {"step": "order", "routes": [path[1 : path.index(0, 1)] for path in paths]}
            if branch:
                yield {"step": "branch", **branch}
            waiting += reversed(sides)


def _priced(evidence: Evidence, customer_of: Integers) -> Fields:
    def customers_at(nodes: Flags) -> list[int]:
        return sorted({*(customer_of[nodes] + 1).tolist()} - {0})

    customers, hints = int(customer_of.max()) + 1, evidence.hints
    duals = [round(dual, _DECIMALS) + 0.0 for dual in evidence.duals.tolist()]
    sets, triples = [], []
    for cut, dual in zip(evidence.cuts, duals[customers + 1 :], strict=True):
        if dual and isinstance(cut, ArcCut):  # the depot is outside every set, so its arcs enter all members
            sets.append({"customers": customers_at(cut.arcs[0] > 0), "price": dual})
        elif dual and not isinstance(cut, ArcCut):
            memory = {"memory": customers_at(cut.memory & ~cut.members)} if hints else {}
            triples.append({"customers": customers_at(cut.members), "price": -dual, **memory})
    step = {"prices": duals[:customers], "vehicle": duals[customers], "sets": sets, "triples": triples}
    step = {name: value for name, value in step.items() if value}
    if hints:
        near = np.unpackbits(hints.neighbours.astype("<i8").view(np.uint8), axis=1, bitorder="little")
        neighbours = [(np.flatnonzero(row) + 1).tolist() for row in near]
        step |= {"neighbours": neighbours, "loads": bool(hints.loads)}
        step |= {} if hints.halfway is None else {"halfway": round(float(hints.halfway), 6)}
    return step
