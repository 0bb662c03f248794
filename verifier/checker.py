"""Checks a routeproof certificate, trusting none of it, in exact arithmetic:  python -I -S checker.py FILE.json PROOF

Give each customer and each cut a price (a dual value). A plan then costs at least their sum plus its routes' reduced
costs, which labelling bounds. "Sets" are capacity cuts, and "triples" subset-row cuts. See docs/certificates.md.
"""

import gzip
import json
import sys
import zlib
from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from functools import lru_cache
from heapq import heappop, heappush
from io import BytesIO
from itertools import accumulate, pairwise, product
from math import gcd, isqrt, lcm
from operator import add, le
from typing import Any, NamedTuple

UNIT, NEVER = 10**15, 10**70  # amounts are counted in steps of 1 / UNIT, and no sum of them reaches NEVER
SLACK = UNIT // 10**9  # a limit exceeded by at most 1e-9 is met
MOST_BYTES, MOST_LINES, MOST_LINE_BYTES = 2**28, 10**6, 2**24
MOST_STOPS, MOST_CUTS, MOST_DEPTH, MOST_LABELS = 1000, 10_000, 1000, 4_000_000
Number = int | Fraction
Fields = dict[str, Any]
Arc = tuple[int, int]
Worst = tuple[int, ...]  # the stops so far, the start of service under 0, 1, ... delays, and the load under surges
Rank = tuple[int, int, int, int, Worst]  # reduced cost, load, ng-memory, triples with one visit counted, Worst
Label = tuple[int, int, int, int, int, int, Worst, int, int]  # time, reduced cost, stop, the rest of Rank, stops, cost


class Rejected(Exception):
    """The proof does not hold, or the input is not understood."""


def require(holds: object, otherwise: str) -> None:
    if not holds:
        raise Rejected(otherwise)


@lru_cache(2**16)
def decimal(text: str) -> Number:
    require(len(text) <= 50 and len(text.lower().partition("e")[2].lstrip("+-")) <= 3, "a number is too long")
    return value.numerator if (value := Fraction(text)).denominator == 1 else value


def unique(pairs: list[tuple[str, Any]]) -> Fields:
    require(len(fields := dict(pairs)) == len(pairs), "a field is given twice in one object")
    return fields


def parse(text: bytes) -> Any:
    try:
        return json.loads(text, parse_float=decimal, parse_constant=str, object_pairs_hook=unique)
    except (ValueError, RecursionError) as error:
        raise Rejected(f"not valid JSON: {error}") from None


def record(value: Any, what: str, known: str, **idle: object) -> Fields:
    """The fields that are not null. An `idle` field may appear only with the value at which it has no effect."""
    require(type(value) is dict, f"{what} must be an object")
    for name, entry in value.items():
        require(name in known.split() or (name, entry) in idle.items(), f"{what}: {name!r:.40} is not covered")
    return {name: entry for name, entry in value.items() if entry is not None}


def items(value: Any, what: str, length: int | None = None) -> Any:
    require(type(value) is list, f"{what} must be a list")
    require(length in (None, len(value)), f"{what} must be of length {length}")
    return value


def numbers(values: Any, what: str, length: int | None = None, least: Number = 0, most: int = 10**12) -> list[Number]:
    require({*map(type, items(values, what, length))} <= {int, Fraction}, f"{what}: expected a number")
    require(not values or least <= min(values) <= max(values) <= most, f"{what}: a number is out of range")
    return list(values)


def wholes(values: Any, what: str, length: int | None = None, least: int = 0, most: int = 10**12) -> list[int]:
    require({*map(type, numbers(values, what, length, least, most))} <= {int}, f"{what}: expected a whole number")
    return list(values)


def amount(fields: Fields, name: str, default: Number = 0, least: int = 0, most: int = 10**12) -> Number:
    return numbers([fields[name]], name, 1, least, most)[0] if name in fields else default


def window(value: Any, what: str) -> tuple[Number, Number]:
    [opens] = numbers(items(value, what, 2)[:1], what)
    return opens, NEVER if value[1] is None else numbers(value[1:], what, 1, opens)[0]


def units(value: Number, up: bool = False) -> int:
    return (value.numerator * UNIT + up * (value.denominator - 1)) // value.denominator


def written(value: Number, up: bool = False) -> str:
    return f"{units(value, up) // UNIT}.{units(value, up) % UNIT:015}".rstrip("0").rstrip(".")


def bits(mask: int) -> Iterable[int]:
    while mask:
        yield (mask & -mask).bit_length() - 1
        mask &= mask - 1


class Uncertainty:
    def __init__(self, fields: Fields, name: str) -> None:
        given = fields.get(name, {"relative_deviation": 0, "budget": 0})
        given = record(given, name, "relative_deviation deviation budget budget_share")
        require(len(given) == 2 and ("budget" in given) != ("budget_share" in given), f"{name}: one size, one budget")
        self.relative, self.deviation = amount(given, "relative_deviation"), given.get("deviation")
        self.count, self.share = wholes([given.get("budget", 0)], "budget")[0], amount(given, "budget_share", most=1)

    def budget(self, values: int) -> int:
        return min(self.count, values) - (-self.share * values // 1)  # rounded up; one of the two terms is 0


class Stop(NamedTuple):
    customer: int  # from 1; the depot is stop 0, of customer 0
    location: int
    opens: Number
    closes: Number
    service: Number = 0
    demand: Number = 0
    surge: Number = 0  # how far the demand may rise


class Instance:
    """Read exactly. Any field that is not modelled here is refused."""

    def __init__(self, document: Any) -> None:
        problem = document.get("problem") if type(document) is dict else None
        require(problem in ("vrptw", "robust-vrptw", "vrprdl"), f"the problem {problem!r:.40} is not covered")
        known = "problem name network customers opens horizon vehicles capacity objective closed_arcs vehicle_types"
        known += " demand_uncertainty time_uncertainty" * (problem == "robust-vrptw")
        fields = record(document, "the instance", known, version=1, pickups_last=False)
        [kind] = items(fields.get("vehicle_types", [{}]), "vehicle_types, to be covered,", 1)
        idle = {"depot": 0, "end": None, "open": False, "max_distance": None, "max_duration": None}
        kind = record(kind, "the vehicle type", "name count capacity shift", fixed_cost=0, distance_cost=1, **idle)
        self.vehicles_first = fields.get("objective") == "vehicles-then-distance"
        require(self.vehicles_first or fields.get("objective") in (None, "distance"), "the objective is not covered")
        self.surges, self.delays = Uncertainty(fields, "demand_uncertainty"), Uncertainty(fields, "time_uncertainty")
        network = record(fields.get("network"), "network", "coordinates rounding distance travel_time clock degrees")
        self.read_network(network)
        closed = items(fields.get("closed_arcs", []), "closed_arcs")
        self.closed = {tuple(wholes(arc, "a closed arc", 2)) for arc in closed}
        self.capacity = amount(kind, "capacity", amount(fields, "capacity", NEVER))
        self.customers = len(items(fields.get("customers"), "customers"))
        counts = [self.customers, fields.get("vehicles", self.customers), kind.get("count", self.customers)]
        day = amount(fields, "opens"), amount(fields, "horizon", NEVER)
        self.fleet = min(wholes(counts, "vehicles"))
        self.stops = [Stop(0, 0, *(window(kind["shift"], "shift") if "shift" in kind else day))]
        self.stop_of: dict[int, Stop] = {}  # by entry of a plan
        rises = [0] * self.customers if self.surges.deviation is None else self.surges.deviation
        for position, rise in enumerate(numbers(rises, "deviation", self.customers)):
            self.read_customer(position + 1, fields["customers"][position], rise, roaming=problem == "vrprdl")
        require(max(self.customers, len(self.stops) - 1) <= MOST_STOPS, f"more than {MOST_STOPS} stops are not covered")

    def read_network(self, network: Fields) -> None:
        self.rounding, points = network.get("rounding", "none"), network.get("coordinates", [])
        require(self.rounding in ("none", "round", "trunc", "dimacs"), "the rounding is not covered")
        require(not network.get("degrees") or "distance" in network, "degrees without distances are not covered")
        matrices = network.get("distance"), network.get("travel_time"), self.delays.deviation
        self.size = size = len(items(points or matrices[0] or matrices[1], "coordinates, distance or travel_time"))
        given: list[list[Any]] = [[] if rows is None else items(rows, "a matrix", size) for rows in matrices]
        self.distance, self.time, self.delay = ([numbers(row, "a matrix row", size) for row in rows] for rows in given)
        points = [numbers(point, "a point", 2, -(10**12)) for point in items(points, "coordinates")]
        self.scale = lcm(*(x.denominator for point in points for x in point))
        self.points = [[int(x * self.scale) for x in point] for point in points]
        self.distance = self.distance or ([] if points else self.time)

    def read_customer(self, customer: int, given: Any, rise: Number, roaming: bool) -> None:
        what, known = f"customer {customer}", "name demand service " + ("itinerary" if roaming else "location window")
        fields = record(given, what, known, penalty=None, pickup=0, vehicle_types=None)
        service, demand = amount(fields, "service"), amount(fields, "demand")
        for place in items(fields.get("itinerary"), f"{what}: itinerary") if roaming else [fields]:
            place = record(place, what, "location window") if roaming else {"location": customer} | place
            [location] = wholes([place.get("location")], f"{what}: location", 1, int(roaming), self.size - 1)
            opens, closes = window(place.get("window", [0, None]), f"{what}: window")
            require(not roaming or location not in self.stop_of, f"location {location} is in two itineraries")
            stop = Stop(customer, location, opens, closes, service, demand, rise + self.surges.relative * demand)
            self.stop_of[location if roaming else customer] = stop
            self.stops.append(stop)

    def euclidean(self, here: int, there: int, up: bool) -> int:
        (x, y), (u, v) = self.points[here], self.points[there]
        root = isqrt(square := ((x - u) ** 2 + (y - v) ** 2) * UNIT**2) // self.scale
        if self.rounding == "none":
            return root + (up and (root * self.scale) ** 2 < square)
        step = UNIT // 10 if self.rounding == "dimacs" else UNIT
        return (root + step // 10**9 + (step // 2 if self.rounding == "round" else 0)) // step * step

    def drive(self, tail: Stop, head: Stop, up: bool) -> tuple[int, int, int]:
        """The distance, the time from one start of service to the next, and the delay: rounded down, or `up`."""
        here, there, share = tail.location, head.location, self.delays.relative
        distance = units(self.distance[here][there], up) if self.distance else self.euclidean(here, there, up)
        time = units(self.time[here][there], up) if self.time else distance
        delay = (time * share.numerator + up * (share.denominator - 1)) // share.denominator
        return distance, units(tail.service, up) + time, units(self.delay[here][there], up) if self.delay else delay

    def cost_of(self, routes: Any) -> Fraction:
        """At least the plan's distance. Every amount is rounded against the plan, which must still be feasible."""
        depot, total, served = self.stops[0], 0, []
        require(len(items(routes, "routes")) <= self.fleet, "the plan has too many routes")
        for position, route in enumerate(routes, start=1):
            require(wholes(route, "a route") and {*route} <= {*self.stop_of}, f"route {position} is empty or unknown")
            stops = [self.stop_of[entry] for entry in route]
            times = [units(depot.opens, True)] * (self.delays.budget(len(stops) + 1) + 1)
            for tail, head in pairwise([depot, *stops, depot]):
                require((tail.location, head.location) not in self.closed, f"route {position} drives a closed arc")
                distance, duration, delay = self.drive(tail, head, True)
                times = advance(times, duration, delay, units(head.opens, True), units(head.closes) + SLACK)
                require(times[-1] < NEVER, f"route {position} is late at location {head.location}")
                total += distance
            surges = sorted((stop.surge for stop in stops), reverse=True)[: self.surges.budget(len(stops))]
            excess = sum(stop.demand for stop in stops) + sum(surges) - self.capacity
            require(excess * UNIT <= SLACK, f"route {position} is over the capacity")
            served += [stop.customer for stop in stops]
        require(sorted(served) == [*range(1, self.customers + 1)], "the plan does not serve every customer once")
        return Fraction(total, UNIT)


def advance(values: Sequence[int], step: int, rise: int, opens: int, limit: int) -> list[int]:
    """Entry g is the latest time, or greatest load, when up to g values rise. One that breaks the limit is NEVER."""
    worst = [max(value + step, fewer + step + rise, opens) for fewer, value in pairwise([-NEVER, *values])]
    return [value if value <= limit else NEVER for value in worst]


class Graph:
    """The instance with every amount rounded in a route's favour, so that each feasible route stays feasible."""

    def __init__(self, instance: Instance) -> None:
        stops, self.customers, self.surges = instance.stops, instance.customers, instance.surges
        self.customer, self.capacity = [stop.customer for stop in stops], units(instance.capacity, True) + SLACK
        self.loads = {stop.customer: (units(stop.demand), units(stop.surge)) for stop in stops}
        demand = [self.loads[customer][0] for customer in self.customer]
        opens, closes = [units(stop.opens) for stop in stops], [units(stop.closes, True) + SLACK for stop in stops]
        if timeless := min(closes) > NEVER:  # then the load stands in for the time, by which a search is ordered
            opens, closes = [0] * len(stops), [self.capacity] * len(stops)
        self.arcs: dict[Arc, tuple[int, int, int]] = {}  # distance, duration and delay
        quickest, slowest = [NEVER] * len(stops), [0] * len(stops)
        for (i, tail), (j, head) in product(enumerate(stops), repeat=2):
            if opens[i] <= closes[j] and tail.customer != head.customer and demand[i] + demand[j] <= self.capacity:
                distance, duration, delay = instance.drive(tail, head, False)
                duration, delay = (demand[j], 0) if timeless else (duration, delay)
                if opens[i] + duration <= closes[j] and (tail.location, head.location) not in instance.closed:
                    self.arcs[i, j] = distance, duration, delay
                    quickest[j], slowest[i] = min(quickest[j], duration), max(slowest[i], duration + delay)
        self.horizon = min(closes[0], max(opens) + sum(slowest))  # a route leaves each stop at most once
        self.opens, self.closes = opens, [min(time, self.horizon) for time in closes]
        # No route has more stops than this: even the quickest to enter, or the lightest, would break a limit.
        sums = zip(accumulate(sorted(quickest[1:])), accumulate(sorted(demand[1:])), strict=True)
        self.longest = min(self.customers, sum(time <= self.horizon and load <= self.capacity for time, load in sums))
        # By a route's number of stops. A fixed budget that a short route cannot use up does it no harm.
        delays, surges, sizes = instance.delays, instance.surges, range(self.longest + 1)
        self.delay_budget = [delays.budget((size if delays.share else self.longest) + 1) for size in sizes]
        self.surge_budget = [surges.budget(size if surges.share else self.longest) for size in sizes]
        self.split = self.delay_budget[-1] + 2  # where the loads begin in a Worst
        self.robust, self.growing = any(self.delay_budget + self.surge_budget), bool(delays.share or surges.share)

    def vehicles_for(self, customers: set[int]) -> int:
        """At least so many routes serve some of these customers. Between them they allow for the least share of all
        the surges, and also for the few largest. A route that served them all would have the whole set's budget."""
        loads = [self.loads.get(customer, (0, 0)) for customer in customers]
        demand, surges = sum(load[0] for load in loads), sorted((load[1] for load in loads), reverse=True)
        budgets = [(size, self.surges.budget(size)) for size in range(1, len(loads) + 1) if surges[0]]
        share = min((sum(surges) * budget // size for size, budget in budgets), default=0)
        largest = sum(surges[: sum(budget == size for size, budget in budgets)])
        alone = demand + sum(surges[: self.surges.budget(len(loads))]) <= self.capacity
        return max(-(-(demand + max(share, largest)) // self.capacity), min(1, len(loads)) if alone else 2)

    def survives(self, front: Label, times: Worst, back: Label) -> bool:
        """Whether two halves of a route fit together however its budgets fall. `times` are after the arc between."""
        stops, split = front[7] + back[7], self.split
        delays, surges = self.delay_budget[min(stops, self.longest)], self.surge_budget[min(stops, self.longest)]
        latest = max(map(add, times[1 : delays + 2], back[6][delays + 1 : 0 : -1]))
        heaviest = max(map(add, front[6][split:], back[6][split + surges : split - 1 : -1]))
        return latest <= self.horizon and heaviest <= self.capacity and (stops <= self.longest or not self.growing)


class Node(NamedTuple):
    """The plans still to be ruled out: those with `fewest` to `most` routes, along these arcs or from this list."""

    arcs: dict[Arc, int]  # with their costs
    fewest: int
    most: int
    listed: dict[int, tuple[int, list[int]]] | None = None  # by set of customers: its least cost, and any order given

    def without(self, banned: Callable[[int, int], bool]) -> "Node":
        if self.listed is None:
            return self._replace(arcs={arc: cost for arc, cost in self.arcs.items() if not banned(*arc)})
        kept = {served: pair for served, pair in self.listed.items() if not any(map(banned, pair[1], pair[1][1:]))}
        return self._replace(listed=kept)


class Labels:
    """What one search found up to the time `until`. Its labels are by stop, in order of time."""

    def __init__(self, stops: int, until: int) -> None:
        self.at: list[list[Label]] = [[] for _ in range(stops)]
        self.cheapest = [[NEVER] for _ in range(stops)]  # of the first 0, 1, ... labels
        self.arcs: set[Arc] = set()  # those that a label was extended along
        self.routes: dict[int, int] = {}  # the least cost of the whole routes found, by their memory
        self.until, self.least = until, NEVER  # the least reduced cost of those


class Pricing:
    """One step's prices. Every plan of the node costs at least `value` plus the reduced costs of its routes."""

    def __init__(self, graph: Graph, node: Node, step: Fields, tick: Callable[[int], None]) -> None:
        self.graph, self.node, self.tick, size = graph, node, tick, graph.customers
        prices = [step.get("vehicle", 0), *items(step.get("prices", [0] * size), "prices", size)]
        self.prices = [units(price) for price in numbers(prices, "prices", None, -(10**30), 10**30)]
        self.value = sum(self.prices[1:]) + min(self.prices[0] * node.fewest, self.prices[0] * node.most)
        # By customer, as bit masks over the cuts: the sets and the triples that hold it, and those that remember it.
        self.sets, self.triples, self.remembered = [0] * (size + 1), [0] * (size + 1), [0] * (size + 1)
        weights: list[int] = []
        for kind, holders in (("sets", self.sets), ("triples", self.triples)):
            require(len(items(step.get(kind, []), kind)) <= MOST_CUTS, f"the step has more than {MOST_CUTS} {kind}")
            for cut in step.get(kind, []):
                cut = record(cut, "a cut", "customers price memory")
                members, bit = {*wholes(cut.get("customers"), "a cut's customers", None, 1, size)}, 1 << len(weights)
                require(kind == "sets" or len(members) == 3, "a triple must have three different customers")
                weights.append(units(amount(cut, "price", most=10**30)))  # never negative
                self.value += weights[-1] * (graph.vehicles_for(members) if kind == "sets" else -1)
                for customer in members | {*wholes(cut.get("memory", []), "memory", None, 1, size)}:
                    holders[customer] |= bit * (customer in members)
                    self.remembered[customer] |= bit
        self.total = lru_cache(2**18)(lambda cuts: sum(weights[cut] for cut in bits(cuts)))
        # Hints. They decide how long a search takes, and any values are sound.
        self.halfway = units(amount(step, "halfway", most=10**30)) or graph.horizon // 2
        self.with_loads, self.counting = step.get("loads") is not False, graph.growing
        lists = items(step["neighbours"], "neighbours", len(graph.customer)) if "neighbours" in step else []
        self.neighbours = [sum({1 << near for near in wholes(each, "neighbours", None, 1, size)}) for each in lists]

    def reduced_cost(self, served: int, cost: int) -> int:
        """Of a route, from whom it serves. A search charges the route no more than this, in whatever order."""
        sets = once = twice = 0
        for customer in bits(served):
            cost, sets = cost - self.prices[customer], sets | self.sets[customer]
            once, twice = once | self.triples[customer], twice | once & self.triples[customer]
        return cost - self.prices[0] - self.total(sets) + self.total(twice)

    def completions(self, gap: int) -> Labels:
        """Backward labels for the ends of all routes below the gap. Each search is pruned by the one before it."""
        ends = self.grow(True, Labels(len(self.graph.customer), -NEVER), gap, self.graph.horizon - self.halfway)
        return self.grow(True, self.grow(False, ends, gap), gap)

    def arcs_within(self, gap: int, least: int, dropped: set[Arc]) -> set[Arc]:
        """The arcs of all routes below the gap. No route may be below `least`."""
        found = self.completions(gap)
        if found.least < least or found.arcs & dropped:  # perhaps only because the hints let through too much
            found = self.grow(True, self.grow(False, found, gap, least=least), gap, least=least)
        return found.arcs

    def routes_within(self, gap: int, least: int) -> dict[int, int]:
        return self.grow(False, self.completions(gap), gap, least=least, listing=True).routes

    def dominated(self, front: list[Rank], rank: Rank) -> bool:
        """Whether an earlier label is as good, even if it alone must pay each triple with one visit counted."""
        cost, load, memory, halves, worst = rank
        for its_cost, its_load, its_memory, its_halves, its_worst in front:
            if its_cost > cost:
                break
            fits = its_memory | memory == memory and its_load <= load and (not worst or all(map(le, its_worst, worst)))
            if fits and its_cost + self.total(its_halves & ~halves) <= cost:
                return True
        return False

    def completed(self, label: Label, times: Worst, ends: Labels, head: int, place: int, room: int) -> bool:
        """Whether one of the first labels of the opposite search at `head` completes this one for less than `room`."""
        graph, spare, memory, halves = self.graph, self.graph.capacity - label[3], label[4], label[5]
        while ends.cheapest[head][place] < room:
            end = ends.at[head][place := place - 1]
            cheap = end[1] < room and not end[4] & memory and end[1] + self.total(end[5] & halves) < room
            if cheap and end[3] <= spare and (not graph.robust or graph.survives(label, times, end)):
                return True
        return False

    def exits(self, backward: bool, with_loads: bool) -> dict[int, list[Any]]:
        """By stop, all that an extension along each of its arcs needs. Backward, time runs from the horizon."""
        graph, exits = self.graph, defaultdict(list)
        for (i, j), paid in self.node.arcs.items():
            (tail, head), (_, duration, delay) = (j, i) if backward else (i, j), graph.arcs[i, j]
            left, entered, who = graph.customer[i], graph.customer[j], graph.customer[head]
            cost = paid - self.prices[entered] - self.total(self.sets[entered] & ~self.sets[left])
            opens, closes = graph.opens[head], graph.closes[head]
            window = (graph.horizon - closes, graph.horizon - opens) if backward else (opens, closes)
            rest = (i, j), who, cost, paid, delay, *(graph.loads[who] if with_loads else (0, 0))
            exits[tail].append((head, 1 << who, duration, *window, rest))
        return exits

    def grow(
        self, back: bool, ends: Labels, gap: int, until: int = NEVER, least: int | None = None, listing: bool = False
    ) -> Labels:
        """Extend labels from the depot in order of time. Up to `until`, each start of a route below the gap gets one
        that dominates it. Given `least`, the hints are not used, so that only real routes are found."""
        graph, found, exact = self.graph, Labels(len(self.graph.customer), until), least is not None
        horizon, split, exits = graph.horizon, graph.split, self.exits(back, self.with_loads or exact)
        neighbours = [-1] * len(graph.customer) if exact or not self.neighbours else self.neighbours
        time, end_times = 0 if back else graph.opens[0], [[end[0] for end in at] for at in ends.at]
        delays, surges = graph.delay_budget, graph.surge_budget
        worst = (0, *[time] * (delays[-1] + 1), *[0] * (surges[-1] + 1)) if graph.robust or self.counting else ()
        heap: list[Label] = [(time, 0, 0, 0, 0, 0, worst, 0, 0)]
        fronts, kept = defaultdict[object, list[Rank]](list), 0  # by cost; their labels are no later than any to come
        while heap:
            time, cost, tail, load, memory, halves, worst, stops, paid = label = heappop(heap)
            # In a list, a label yields only to one that has served the same customers at no greater cost.
            rank = (paid, load, memory, 0, worst) if listing else (cost, load, memory, halves, worst)
            if self.dominated(front := fronts[(tail, memory) if listing else tail], rank):
                continue
            if stops > 2 * graph.customers:  # going round a cycle that takes hardly any time
                self.counting = True
                return self.grow(back, ends, gap, until, least, listing)
            at = bisect_left(front, rank)  # leaving labels out of the front can only let more labels through
            front[at:] = rank, *(r for r in front[at:] if worst or r[1] < load or memory & ~r[2] or rank[3] & ~r[3])
            found.at[tail].append(label)
            found.cheapest[tail].append(min(cost, found.cheapest[tail][-1]))
            require((kept := kept + 1) + len(heap) <= MOST_LABELS, "the step needs more labels than the limit")
            self.tick(1)
            for head, bit, duration, opens, closes, rest in exits[tail]:
                start = time + duration if time + duration > opens else opens
                if start > closes or memory & bit or start > until:
                    continue
                arc, who, arc_cost, arc_paid, delay, demand, surge = rest
                new_cost, new_worst, count = cost + arc_cost, worst, stops + (head > 0)
                bounded = horizon - start <= ends.until or head == 0  # the opposite search knows all ways on from here
                place = bisect_right(end_times[head], horizon - start) if bounded else 0
                if load + demand > graph.capacity or (bounded and new_cost + ends.cheapest[head][place] >= gap):
                    continue
                if worst:
                    times = advance(worst[1:split], duration, delay, opens, closes)
                    loads = advance(worst[split:], demand, surge, 0, graph.capacity)
                    new_worst = (size := count * self.counting), *times, *loads
                    if size > graph.longest or times[delays[size]] == NEVER or loads[surges[size]] == NEVER:
                        continue
                if bounded and not self.completed(label, new_worst, ends, head, place, gap - new_cost):
                    continue
                found.arcs.add(arc)
                if head == 0:
                    require(least is None or new_cost >= least, "a route's reduced cost is too low for these prices")
                    found.routes[memory] = min(paid + arc_paid, found.routes.get(memory, NEVER))
                    found.least = min(found.least, new_cost)
                    continue
                new_halves, new_memory = halves & self.remembered[who], memory & neighbours[head] | bit
                new_cost += self.total(new_halves & self.triples[who])
                rank = new_cost, load + demand, new_memory, new_halves ^ self.triples[who], new_worst
                if listing or not self.dominated(fronts[head], rank):
                    heappush(heap, (start, new_cost, head, *rank[1:], count, paid + arc_paid))
        return found


class Claim(NamedTuple):
    status: str
    objective: Fraction | None  # the plan is no longer than this
    bound: Number | None
    vehicles: int | None
    vehicles_bound: int | None
    gaps: list[Fraction | None]  # no less than those of the compared plans
    message: str


class Checker:
    def __init__(self, instance: Instance, progress: Callable[[int, int, int], None] = lambda *_: None) -> None:
        self.instance, self.progress, self.line, self.lines, self.labels = instance, progress, 0, 0, 0
        self.pricing = Pricing

    def check(self, proof: bytes) -> Claim:
        """What the proof establishes. Raises Rejected unless all of it holds."""
        try:
            text = gzip.GzipFile(fileobj=BytesIO(proof)).read(MOST_BYTES + 1) if proof[:2] == b"\x1f\x8b" else proof
            require(max(len(proof), len(text)) <= MOST_BYTES, f"the proof has more than {MOST_BYTES} bytes")
            self.text, self.lines = BytesIO(text), text.count(b"\n")
            require(self.lines <= MOST_LINES, f"the proof has more than {MOST_LINES} lines")
            require(all(len(line) <= MOST_LINE_BYTES for line in BytesIO(text)), "a line is longer than the limit")
            claim, self.graph = self.read_claim(), Graph(self.instance)
            fewest, most = self.graph.vehicles_for({*range(1, self.graph.customers + 1)}), self.instance.fleet
            if claim.vehicles_bound is not None:  # a tree in which every route costs 1
                costs = {arc: UNIT * (arc[0] == 0) for arc in self.graph.arcs}
                self.tree(Node(costs, fewest, min(most, claim.vehicles_bound - 1)), claim.vehicles_bound * UNIT)
            if claim.bound is not None:
                most = claim.vehicles if self.instance.vehicles_first and claim.vehicles is not None else most
                costs = {arc: distance for arc, (distance, _, _) in self.graph.arcs.items()}
                self.tree(Node(costs, max(fewest, claim.vehicles_bound or 0), most), units(claim.bound, True))
            require(not self.text.read().strip(), "the proof goes on after its last step")
            return claim
        except (Rejected, MemoryError, gzip.BadGzipFile, EOFError, zlib.error) as error:
            place = f"line {self.line}" if self.line else "the file cannot be taken in"
            raise Rejected(f"{place}: {str(error) or 'out of memory'}") from None

    def next_line(self, known: str) -> Fields:
        self.line, text = self.line + 1, self.text.readline()
        self.tick(0)
        require(text, "the proof ends before every case is closed")
        return record(parse(text), "the line", known)

    def tick(self, labels: int) -> None:
        self.labels += labels
        self.progress(self.line, self.lines, self.labels)

    def read_claim(self) -> Claim:
        head = self.next_line("format version status routes vehicles_bound bound compared")
        require((head.get("format"), head.get("version")) == ("routeproof", 1), "not a certificate of version 1")
        [fewest], bound = wholes([head.get("vehicles_bound", 0)], "vehicles_bound"), amount(head, "bound", most=10**30)
        cost = self.instance.cost_of(head["routes"]) if "routes" in head else None
        vehicles, status = None, "infeasible" if fewest > self.instance.fleet else "unknown"
        first, said = self.instance.vehicles_first, f"No plan has fewer vehicles than {fewest}. " * (fewest > 0)
        said += f"No plan is shorter than {written(bound)}"
        if cost is not None:
            vehicles, margin = len(head["routes"]), cost - Fraction(units(bound), UNIT)
            near = margin * 10**6 <= max(cost, Fraction(1)) and (fewest >= vehicles or not first)
            status = "optimal" if near else "feasible"
            said = f"The plan is feasible and no longer than {written(cost)}. {said}"
            said += f" unless it has more vehicles than {vehicles}" * first
            said += f". So the plan is optimal, {f'to within {written(margin)}' if margin > 0 else 'exactly'}" * near
        require(head.get("status") == status, f"the plan and the bounds amount to {status!r}, which is not the claim")
        said = ("No plan is feasible" if status == "infeasible" else said) + ". A limit may be exceeded by 1e-9"
        gaps: list[Fraction | None] = []
        for position, plan in enumerate(items(head.get("compared", []), "compared"), start=1):
            excess = (length := self.instance.cost_of(plan)) - bound
            gaps.append(gap := None if first and len(plan) != vehicles else Fraction(excess, max(length, Fraction(1))))
            said += f". Compared plan {position} is feasible and no longer than {written(length)}"
            said += f", with {len(plan)} vehicles" if gap is None else f", so its gap is at most {written(gap, True)}"
        return Claim(status, cost, head.get("bound"), vehicles, head.get("vehicles_bound"), gaps, f"{said}.")

    def tree(self, root: Node, bound: int) -> None:
        """Show that every plan of the root costs at least `bound`. Steps come depth first, first side first."""
        step = gcd(*root.arcs.values()) or 1  # every plan costs a multiple of this, so less is enough
        goal = (bound - 1) // step * step + 1
        nodes = [root.without(lambda i, j: root.arcs[i, j] >= goal)]
        while nodes:
            known = "step prices vehicle sets triples least arcs neighbours halfway loads routes vehicles stop link"
            line, node = self.next_line(known), nodes.pop()
            require(line.get("step") in ("close", "drop", "list", "order", "branch"), "there is no such step")
            if line["step"] in ("branch", "order"):
                nodes += self.branch(node, line)[::-1] if line["step"] == "branch" else [self.order(node, line)]
                require(len(nodes) <= MOST_DEPTH, f"the tree is deeper than {MOST_DEPTH}")
                continue
            if goal > 0 and node.fewest <= node.most:  # otherwise there is nothing to rule out
                node = self.shrink(node, line, goal)
            nodes += [] if line["step"] == "close" else [node]

    def shrink(self, node: Node, line: Fields, goal: int) -> Node:
        """Rule out each route whose reduced cost reaches the gap: it lifts its plan to the goal, even if all the other
        routes are at `least`. To close a node is to rule out every route."""
        pricing, closing = self.pricing(self.graph, node, line, self.tick), line["step"] == "close"
        require(pricing.value >= goal or not closing, "the prices add up to less than the bound")
        least = units(amount(line, "least", 0, -(10**30), 0))
        gap = max(least, goal - pricing.value - (node.most - 1) * least)
        if closing:  # each of a plan's routes may take its share of what the prices have to spare, and no more
            least = gap = -((pricing.value - goal) // max(1, node.most))
        if node.listed is None and line["step"] != "list":
            dropped = {(i, j) for i, j in (wholes(arc, "an arc", 2) for arc in items(line.get("arcs", []), "arcs"))}
            useful = pricing.arcs_within(gap, least, dropped)
            require(not useful & dropped, f"arc {min(useful & dropped, default=0)} lies on a route within the gap")
            return node.without(lambda i, j: (i, j) not in useful)
        if (listed := node.listed) is None:
            listed = {served: (cost, []) for served, cost in pricing.routes_within(gap, least).items()}
        reduced = {served: pricing.reduced_cost(served, cost) for served, (cost, _) in listed.items()}
        require(min(reduced.values(), default=0) >= least, "a listed route's reduced cost is too low for these prices")
        return node._replace(listed={served: route for served, route in listed.items() if reduced[served] < gap})

    def order(self, node: Node, line: Fields) -> Node:
        """Branches look at the order of a listed set. Whatever order it is given, each plan falls on one side."""
        listed, who = dict(node.listed or {}), self.graph.customer
        for route in items(line.get("routes"), "routes"):
            served = sum({1 << who[stop] for stop in wholes(route, "an order", None, 1, len(who) - 1)})
            require(served.bit_count() == len(route), "an order repeats a customer")
            if served in listed:
                listed[served] = listed[served][0], [0, *route, 0]
        return node if node.listed is None else node._replace(listed=listed)

    def branch(self, node: Node, line: Fields) -> list[Node]:
        """Two nodes that between them hold every plan of this one."""
        who = self.graph.customer
        if "vehicles" in line:
            [count] = wholes([line["vehicles"]], "vehicles")
            return [node._replace(most=min(node.most, count)), node._replace(fewest=max(node.fewest, count + 1))]
        if "stop" in line:  # a stop is not visited, or its customer's other stops are not
            [stop] = wholes([line["stop"]], "stop", 1, 1, len(who) - 1)
            others = {other for other in range(len(who)) if who[other] == who[stop]} - {stop}
            return [node.without(lambda i, j: stop in (i, j)), node.without(lambda i, j: i in others or j in others)]
        # Customer b does not follow a, or nobody else follows a or precedes b. The depot has many of both.
        a, b = wholes(line.get("link"), "link", 2, 0, self.graph.customers)
        linked = node.without(lambda i, j: (who[i] == a != 0 and who[j] != b) or (who[j] == b != 0 and who[i] != a))
        return [node.without(lambda i, j: who[i] == a and who[j] == b), linked]


if __name__ == "__main__":
    try:
        require(len(sys.argv) == 3, "usage: checker.py FILE.json PROOF")
        with open(sys.argv[1], "rb") as first, open(sys.argv[2], "rb") as second:  # noqa: PTH123
            verdict = Checker(Instance(parse(first.read(MOST_BYTES)))).check(second.read(MOST_BYTES + 1))
    except (OSError, Rejected) as error:
        sys.exit(f"rejected: {error}")
    print("verified:", verdict.message)
