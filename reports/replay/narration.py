"""What all steps show of the state of a search: its flows, duals and bounds, and its place in the tree."""

import math
from collections.abc import Iterable, Sequence
from itertools import pairwise

from ...algorithms.engines.tolerances import INTEGRALITY
from ..text import counted
from .places import Leg, Places, Stop, total
from .recording import Decision, Details, Moment
from .step import Step, clipped, figure, finite, table

_MOST_DECISIONS = 6
_MOST_FLOWS = 1500


class Narrator:
    def __init__(self, places: Places) -> None:
        self.places = places
        self.solution = "solution" if places.instance is None else "plan"

    def step(self, moment: Moment) -> Step:
        step = Step(moment.number, lower=finite(moment.lower), upper=finite(moment.upper), rank=moment.rank)
        step.counting, step.plan = moment.stage["counting"], (moment.plan or {}).get("locations", [])
        step.tree, step.node, step.whereabouts = moment.tree, moment.node, self._whereabouts(moment)
        if moment.point and "paths" in moment.point:
            self._show_routes(step, moment.point)
        elif moment.point:
            self._show_values(step, moment.point)
        return step

    def _whereabouts(self, moment: Moment) -> str:
        if moment.node is None:
            return ""
        counts = f"Nodes done: {moment.solved_nodes:,}. Waiting: {moment.open_nodes:,}."
        if (decision := moment.decision) is None:
            return f"This is the root. {counts}"
        taken: list[str] = []
        above: Decision | None = decision
        while above and len(taken) < _MOST_DECISIONS:
            taken.insert(0, self.decision(above))
            above = above.earlier
        path = "; ".join(["…"] * (above is not None) + taken)
        return f"This is node {moment.node:,}, at depth {decision.depth}: {path}. {counts}"

    def decision(self, decision: Decision) -> str:
        branch, more = decision.branch, decision.first_child
        if "variable" in branch:
            return f"{clipped(branch['variable'], 30)} {'≥' if more else '≤'} {branch['at_most'] + more}"
        first = [group[0] for group in branch["nodes"]]
        if branch["on"] == "fleet":
            return f"{self.places.fleet_name(first[0])} {'≥' if more else '≤'} {math.floor(branch['value']) + more}"
        if branch["on"] == "link":
            return f"{'use' if more else 'no'} {'→'.join(map(self.places.customer_at, first))}"
        if branch["on"] == "customer":
            return f"{'serve' if more else 'skip'} {self.places.customer_at(first[0])}"
        return f"{'use' if more else 'no'} {self.places.stop_name(first[0])}"

    def _show_routes(self, step: Step, point: Details) -> None:
        routes = [self.places.route(*column) for column in zip(point["paths"], point["entries"], strict=True)]
        weighted = sorted(zip(routes, point["weights"], strict=True), key=lambda pair: -pair[1])
        # The cost of artificial columns would dwarf every other value in a chart.
        step.value = None if point.get("shortfall", 0.0) > INTEGRALITY else point.get("objective")
        show_flows(step, total((leg, weight) for route, weight in weighted for leg in pairwise(route)))
        rows = [(spelled(route), figure(weight)) for route, weight in weighted]
        step.tables += [table("Routes in the master's solution", ("route", "weight"), rows, 15)] * bool(rows)
        if duals := point.get("duals"):
            nodes = [(node, duals[row]) for node, row in enumerate(self.places.customer_of) if row >= 0]
            step.duals = list(
                {self.places.in_graph(node).location: float(f"{dual:.4g}") for node, dual in nodes}.items()
            )
            by_customer = {self.places.customer_at(node): dual for node, dual in nodes}
            rows = [(customer, figure(dual)) for customer, dual in by_customer.items()]
            step.tables.append(table("Duals", ("customer", "dual"), rows, 200))

    def _show_values(self, step: Step, point: Details) -> None:
        step.value, values = finite(point["bound"]), point["values"]
        show_flows(step, self.places.flows(values))
        step.directed = getattr(self.places.instance, "problem", None) != "vrpsd"  # its master may have edges
        if self.places.instance is not None:
            values = sorted(values, key=lambda pair: is_whole(pair[1]))
        rows = [(clipped(name), figure(value)) for name, value in values]
        step.tables += [table("Variables that are not 0", ("variable", "value"), rows)] * bool(rows)

    def relaxation(self, point: Details) -> str:
        """The opening sentence of a step that follows a linear programme."""
        if "paths" in point:
            text = f"Over its {counted(point['columns'], 'route')}, the master costs {figure(point['objective'])}."
            if point["shortfall"] > INTEGRALITY:
                text += " That includes artificial columns, which stand in for missing routes or keep the duals steady."
            return text
        if "integral" not in point:
            return f"With the scenarios that it holds so far, the master gives the bound {figure(point['bound'])}."
        whole = "no integer variable is fractional" if point["integral"] else "some integer variables are fractional"
        return f"The linear relaxation gives the bound {figure(point['bound'])}, and {whole}."


def is_whole(value: float) -> bool:
    return abs(value - round(value)) <= INTEGRALITY


def spelled(route: Sequence[Stop]) -> str:
    if len(route) == 1:
        return f"leave out {route[0].label}"
    return clipped(" → ".join(stop.label for stop in route), 300)


def show_flows(step: Step, flows: dict[Leg, float]) -> None:
    by_location = total(
        ((Stop(tail.location, ""), Stop(head.location, "")), flow) for (tail, head), flow in flows.items()
    )
    heaviest = sorted(by_location.items(), key=lambda item: -item[1])[:_MOST_FLOWS]
    step.flows = [(tail.location, head.location, round(flow, 3)) for (tail, head), flow in heaviest if flow >= 5e-4]


def mark(step: Step, meaning: str, legs: Iterable[Leg] = (), stops: Iterable[Stop] = ()) -> None:
    step.marked_arcs = list(dict.fromkeys((tail.location, head.location) for tail, head in legs))
    step.marked_places = sorted({stop.location for stop in stops})
    step.marks = meaning if step.marked_arcs or step.marked_places else ""
