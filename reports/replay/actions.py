"""What the search did at a step, and why: one function for each event of the trace."""

import math
from collections.abc import Callable
from itertools import pairwise

from ...instances.plan import Plan
from ...models.catalog import evaluate
from ..text import counted, percent
from .cut_kinds import REASONS
from .narration import Narrator, is_whole, mark, spelled
from .places import Places
from .recording import Decision, Details, Moment
from .step import Step, clipped, figure, listed, table

_MOST_TERMS, _MOST_COLUMNS = 8, 5
_TRIAL = (
    "This belongs to a dive, which fixes routes in search of a plan, or to the trial of a branch. "
    "Neither proves anything, and the master is put back afterwards."
)


def told(narrator: Narrator, moment: Moment) -> Step:
    step = narrator.step(moment)
    step.kind, tell = _ACTIONS[moment.event]
    tell(narrator, step, moment, moment.details[0] if moment.details else {})
    return step


def _opening(narrator: Narrator, moment: Moment) -> list[str]:
    if moment.point is None:
        return []
    return [narrator.relaxation(moment.point), *[_TRIAL] * bool(moment.point.get("trial"))]


def _added(count: int, noun: str) -> str:
    return f"A {noun} is added" if count == 1 else f"{counted(count, noun)} are added"


def _solved(narrator: Narrator, step: Step, moment: Moment, _: Details) -> None:
    point = moment.point or {}
    step.title = "The relaxation is solved" if "integral" in point else "The master is solved"
    step.title += " on trial" * bool(point.get("trial"))
    step.text = _opening(narrator, moment)


def _plan(narrator: Narrator, step: Step, moment: Moment, plan: Details) -> None:
    warm = moment.stage["name"] == "warm start"
    step.title = "The warm start finds a plan" if warm else f"A better {narrator.solution} is found"
    cost = f"uses {counted(round(plan['cost']), 'vehicle')}" if step.counting else f"costs {figure(plan['cost'])}"
    step.text = [
        *_opening(narrator, moment),
        f"The {narrator.solution} has been checked, and {cost}. The optimum can be no higher, so from now on the "
        "search may discard whatever cannot beat it.",
    ]
    if routes := [route for route in plan.get("routes", ()) if route]:
        step.flows = []
        rows = [(str(number), clipped(" ".join(map(str, route)), 300)) for number, route in enumerate(routes, 1)]
        step.tables = [table("The plan", ("route", "stops"), rows)]


def _cuts(narrator: Narrator, step: Step, moment: Moment, cut: Details) -> None:
    places, values = narrator.places, dict((moment.point or {}).get("values", ()))
    step.title = _added(moment.count, "cut")
    which = "The cut" if moment.count == 1 else "The first"
    inside = [places.in_model(node) for node in cut["inside"]]
    about = f", on the set of {listed(stop.label for stop in inside)}" if inside else ""
    low = cut["activity"] < cut["lower"]
    side = f"at least {figure(cut['lower'])}" if low else f"at most {figure(cut['upper'])}"
    step.text = [
        *_opening(narrator, moment),
        f"{which} is of the kind “{cut['kind']}”{about}. {REASONS.get(cut['kind'], '')}".strip(),
        "The row says the same by limiting the arcs within the set. " * bool(inside and _counts_within(cut, places))
        + f"Its left side is {figure(cut['activity'])} here, but must be {side}, so it removes this solution.",
    ]
    step.formulas = [_row(each, values) for each in moment.details]
    driven = [leg for name, _ in cut["terms"] if name in values for leg in places.legs(name)]
    mark(step, "in the cut" if moment.count == 1 else "in the first cut", driven, inside)


def _counts_within(cut: Details, places: Places) -> bool:
    inside = {places.in_model(node) for node in cut["inside"]}
    return all(inside.issuperset(leg) for name, factor in cut["terms"] if factor for leg in places.legs(name))


def _row(cut: Details, values: dict[str, float]) -> str:
    """A long row starts with the variables that are not 0."""
    terms = [term for term in cut["terms"] if term[1]]
    if len(terms) > _MOST_TERMS:
        terms.sort(key=lambda term: term[0] not in values)
    parts = [
        f"{'−' if factor < 0 else '+'} {'' if abs(factor) == 1 else figure(abs(factor)) + ' '}{clipped(name)}"
        for name, factor in terms[:_MOST_TERMS]
    ]
    parts += [f"+ … ({len(terms) - _MOST_TERMS:,} more)"] * (len(terms) > _MOST_TERMS)
    sides = [
        f"{sign} {figure(cut[side])}" for sign, side in (("≥", "lower"), ("≤", "upper")) if math.isfinite(cut[side])
    ]
    return f"{' '.join(parts).removeprefix('+ ') or '0'} {' and '.join(sides)}"


def _recalled(narrator: Narrator, step: Step, moment: Moment, _: Details) -> None:
    step.title = "Earlier rows return"
    why = "Rows that had long been slack were set aside, to keep the programme small. This solution breaks some."
    step.text = [*_opening(narrator, moment), why]


def _scenarios(narrator: Narrator, step: Step, moment: Moment, scenario: Details) -> None:
    step.title, step.text = _added(moment.count, "scenario"), _opening(narrator, moment)
    if "position" in scenario:
        cost = scenario["cost"]
        harm = f"its second stage costs {figure(cost)}" if cost < math.inf else "it has no feasible second stage"
        step.text += [
            f"The scenario at position {scenario['position']} is one that the master does not hold yet. "
            f"For this first stage, {harm}.",
            "The master gains a copy of the second stage for it: new columns and new rows.",
        ]
        return
    which, places = "In it" if moment.count == 1 else "In the first scenario", narrator.places
    if scenario["resource"] == "time":
        legs = [leg for arc in scenario["deviating"] for leg in places.arc(*arc)]
        step.text.append(f"The adversary has found a worst case. {which}, it delays {listed(map(spelled, legs))}.")
        mark(step, "delayed", legs)
    else:
        stops = [places.in_model(customer) for customer in scenario["deviating"]]
        raised = listed(stop.label for stop in stops)
        step.text.append(f"The adversary has found a worst case. {which}, it raises the demand at {raised}.")
        mark(step, "raised demand", stops=stops)
    step.text += [_harm(narrator, moment, scenario), "The master gains columns and rows that follow this scenario."]


def _harm(narrator: Narrator, moment: Moment, scenario: Details) -> str:
    """The evaluator's own words for what the scenario does to the master's plan."""
    from ...models.vrptw.formulation import routes_along  # only here, as it loads Pyomo

    instance, values = narrator.places.instance, (moment.point or {}).get("values", ())
    arcs = [name[6:-1].split(",") for name, value in values if name.startswith("drive[") and value > 0.5]
    plan = Plan(routes=routes_along((int(tail), int(head)) for tail, head in arcs))
    key = "delayed_arcs" if scenario["resource"] == "time" else "raised_demands"
    wanted = [list(each) if isinstance(each, tuple) else each for each in scenario["deviating"]]
    for violation in evaluate(instance, plan).violations if len(instance.types) == 1 else ():
        if sorted((violation.scenario or {}).get(key, ())) == wanted:
            return f"That breaks this plan: {clipped(violation.message, 300)}."
    return "That breaks a plan that the master has allowed."


def _columns(narrator: Narrator, step: Step, moment: Moment, found: Details) -> None:
    places, reduced, point = narrator.places, found["reduced_costs"], moment.point or {}
    best = sorted(range(len(reduced)), key=reduced.__getitem__)[:_MOST_COLUMNS]
    routes = [places.route(found["paths"][each], found["entries"][each]) for each in best]
    costs = [1.0 if step.counting else found["costs"][each] for each in best]
    prizes = sum(point["duals"][places.customer_of[node]] for node in found["paths"][best[0]][1:-1])
    others = costs[0] - reduced[best[0]] - prizes
    more = (
        f", and those of the fleet and the cuts to {figure(others)}" if abs(others) > 1e-6 * (1 + abs(prizes)) else ""
    )
    step.title = _added(len(reduced), "column") + " on trial" * point["trial"]
    step.text = [
        *_opening(narrator, moment),
        f"Pricing looks for routes that cost less than the duals pay for them. The best that it found costs "
        f"{figure(costs[0])}. The duals of its customers add up to {figure(prizes)}{more}. "
        f"Its reduced cost is therefore {figure(reduced[best[0]])}, which is negative, so it may improve the master.",
    ]
    served = [places.customer_of[node] for node in found["paths"][best[0]][1:-1]]
    if len(set(served)) < len(served):
        step.text.append("It repeats a customer. Relaxed pricing allows that, but no plan will hold such a route.")
    step.formulas = [spelled(routes[0])]
    rows = [
        (spelled(route), figure(cost), figure(reduced[each]))
        for route, cost, each in zip(routes, costs, best, strict=True)
    ]
    step.tables.insert(0, table("The best new columns", ("route", "cost", "reduced cost"), rows))
    mark(step, "best new column", pairwise(routes[0]), routes[0] if len(routes[0]) == 1 else ())


def _priced_out(narrator: Narrator, step: Step, moment: Moment, node: Details) -> None:
    step.title = "Pricing finds no better route"
    proven = f"The node's bound is {figure(node['bound'])}." if math.isfinite(node["bound"]) else ""
    step.text = [*_opening(narrator, moment), f"No new route would improve it, so column generation stops. {proven}"]
    if not all(is_whole(weight) for weight in (moment.point or {}).get("weights", ())):
        step.text.append("Some routes have fractional weights, and a plan needs whole ones.")


def _tightened(narrator: Narrator, step: Step, moment: Moment, _: Details) -> None:
    step.title = "Pricing is tightened"
    step.text = [
        "The solution uses routes that return to a customer. Pricing allowed them, because an ng-route remembers only "
        "nearby visits. From now on it remembers more, and these routes leave the master."
    ]
    point = moment.point or {}
    for path, entries in zip(point["paths"], point["entries"], strict=True):
        served = [narrator.places.customer_of[node] for node in path[1:-1]]
        if len(set(served)) < len(served):
            step.formulas = [spelled(route := narrator.places.route(path, entries))]
            mark(step, "a route with a cycle", pairwise(route))


def _master_cuts(narrator: Narrator, step: Step, moment: Moment, added: Details) -> None:
    places, (kind, nodes, activity, limit) = narrator.places, added["cuts"][0]
    nodes = [node for node in nodes if places.customer_of[node] >= 0]
    customers = listed(dict.fromkeys(map(places.customer_at, nodes)))
    which, now, needed = "The cut" if added["count"] == 1 else "The first", figure(activity), figure(limit)
    step.title = _added(added["count"], "cut")
    if kind == "subset-row":
        why = (
            f"{which} is a subset-row cut on customers {customers}. In a plan, at most one route serves two or more of "
            f"them. Here the weights of such routes add up to {now}."
        )
    elif kind == "arc":
        why = (
            f"{which} is on the set of {customers}. For its demand or its windows, that set needs at least "
            f"{counted(round(limit), 'vehicle')}. Here a flow of only {now} enters it."
        )
    else:
        why = (
            f"{which} weighs the arcs into {customers}, for example by the capacity of their vehicles. "
            f"In a plan they add up to at least {needed}, but here only to {now}."
        )
    step.text = [*_opening(narrator, moment), why, "The cuts' duals will count in the reduced costs from now on."]
    mark(step, "in the cut" if added["count"] == 1 else "in the first cut", stops=map(places.in_graph, nodes))


def _listed(narrator: Narrator, step: Step, moment: Moment, routes: Details) -> None:
    step.title = "The remaining routes are listed"
    step.text = [
        "A route whose reduced cost exceeds the gap between the node's bound and the best plan is in no better plan.",
        f"That leaves {counted(routes['count'], 'route')}. From here down, pricing only looks through this list.",
    ]


def _branch(narrator: Narrator, step: Step, moment: Moment, branch: Details) -> None:
    places, value = narrator.places, figure(branch["value"])
    step.title = "The node is split"
    if "variable" in branch:
        name, step.text = clipped(branch["variable"]), _opening(narrator, moment)
        if is_whole(branch["value"]):
            step.text.append(f"No cut removes this solution, yet the bound does not close the node. {name} is {value}.")
        else:
            step.text.append(f"No more cuts are found, or they no longer pay. {name} is {value}, but must be whole.")
        mark(step, "branched on", places.legs(branch["variable"]))
    else:
        groups = [[places.in_graph(node) for node in group] for group in branch["nodes"]]
        first = [group[0] for group in branch["nodes"]]
        subject = {
            "link": lambda: f"The flow from {' to '.join(map(places.customer_at, first))}",
            "customer": lambda: f"The flow into customer {places.customer_at(first[0])}",
            "stop": lambda: f"The flow through {places.stop_name(first[0])}",
            "fleet": lambda: f"The total weight of {places.fleet_name(first[0])}",
        }[branch["on"]]()
        step.text = [f"{subject} is {value}, but in a plan it is a whole number."]
        driven = {(tail, head) for tail, head, _ in step.flows}
        legs = [(a, b) for a in groups[0] for b in groups[-1] if (a.location, b.location) in driven]
        stops = [] if branch["on"] == "fleet" else [stop for group in groups for stop in group]
        mark(step, "branched on", legs if branch["on"] == "link" else (), stops)
    step.text.append(f"Every {narrator.solution} that is still worth finding lies in one of these two children.")
    step.formulas = [narrator.decision(Decision(branch, first_child, 0, None)) for first_child in (True, False)]


def _closed(narrator: Narrator, step: Step, moment: Moment, node: Details) -> None:
    best = f"the best {narrator.solution}"
    why = {
        "bounded": f"The node's bound of {figure(node['bound'])} leaves no room for anything better than {best}, "
        f"at {figure(moment.upper)}.",
        "infeasible": "With its branches and cuts, the node's relaxation has no solution.",
        "empty": f"The node holds no {narrator.solution} that has not been checked already.",
        "unresolved": "The node can be neither solved nor split, so the proof cannot rise above its bound.",
    }[node["outcome"]]
    step.title = "The node is given up" if node["outcome"] == "unresolved" else "The node is closed"
    step.text = [*([] if node["outcome"] == "infeasible" else _opening(narrator, moment)), why]


def _stage(narrator: Narrator, step: Step, moment: Moment, _: Details) -> None:
    step.title = "The search turns to the distance"
    step.text = [
        "So far it has counted vehicles. Now it starts again, and minimises the distance with no more of them."
    ]


def _turn(narrator: Narrator, step: Step, moment: Moment, turn: Details) -> None:
    step.title = f"The turn of {turn['method']} {'ends' if turn['over'] else 'begins'}"
    step.text = [
        "The first method goes on where it was, with any better plan and bound."
        if turn["over"]
        else "The first method is slow to find a bound, so a second one gets some of the work."
    ]


def _level(narrator: Narrator, step: Step, moment: Moment, level: Details) -> None:
    step.title = f"Tours are extended to {counted(level['depth'], 'customer')}"
    step.text = [f"The bounds leave {counted(level['prefixes'], 'such beginning')} that may lead to a better tour."]


def _prices(narrator: Narrator, step: Step, moment: Moment, prices: Details) -> None:
    step.title, step.value = "The Lagrangian prices are tuned", prices["bound"]
    step.text = [f"The prices of this round give the bound {figure(prices['bound'])}."]


def _sampled(narrator: Narrator, step: Step, moment: Moment, sample: Details) -> None:
    step.title = f"Sampling {'accepts' if sample['accepted'] else 'rejects'} a route"
    step.text = [f"On sampled days, the route's risk is {percent(sample['risk'])}."]
    step.text += ["It is forbidden, and no plan that drives it counts any longer."] * (not sample["accepted"])
    route = [narrator.places.in_model(stop) for stop in (0, *sample["route"], 0)]
    step.formulas = [spelled(route)]
    mark(step, "sampled", pairwise(route))


# By event: the kind of step, which gives it its colour, and its teller.
_ACTIONS: dict[str, tuple[str, Callable[[Narrator, Step, Moment, Details], None]]] = {
    "solved": ("solved", _solved),
    "relaxation": ("solved", _priced_out),
    "plan": ("plan", _plan),
    "solution": ("plan", _plan),
    "cut": ("cut", _cuts),
    "recalled": ("cut", _recalled),
    "master cuts": ("cut", _master_cuts),
    "tightened": ("cut", _tightened),
    "scenario": ("scenario", _scenarios),
    "sampled": ("scenario", _sampled),
    "columns": ("column", _columns),
    "listed": ("column", _listed),
    "branch": ("branch", _branch),
    "route branch": ("branch", _branch),
    "node": ("closed", _closed),
    "stage": ("solved", _stage),
    "turn": ("solved", _turn),
    "level": ("solved", _level),
    "prices": ("solved", _prices),
}
