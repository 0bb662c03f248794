"""The adaptive shaking step of Hu et al. (2018, section 4.2.3)."""

from random import Random

from ...instances.fields import Integers
from .data import Data, Routing

# Table 1: the number of routes, the longest stretch, and whether stretches go round in a cycle or only one moves.
NEIGHBOURHOODS = (
    *((2, length, False) for length in (1, 2, 3, 4, 5)),
    *((routes, length, True) for routes in (2, 3) for length in (1, 2, 3, 4, 5, 8, 9, 10)),
    *((4, length, True) for length in (1, 2, 3, 4, 5)),
)
_REACTION, _PERIOD = 0.3, 20


class Roulette:
    """Draws rules in proportion to their recent scores."""

    def __init__(self, rules: tuple[str, ...], random: Random) -> None:
        self.random, self.weights = random, dict.fromkeys(rules, 1.0)
        self.scores: list[tuple[str, float]] = []

    def draw(self) -> str:
        self.drawn: str = self.random.choices(list(self.weights), list(self.weights.values()))[0]
        return self.drawn

    def reward(self, score: float) -> None:
        self.scores.append((self.drawn, score))
        if len(self.scores) == _PERIOD:
            for rule, weight in self.weights.items():
                if own := [score for drawn, score in self.scores if drawn == rule]:
                    self.weights[rule] = max(0.05, (1 - _REACTION) * weight + _REACTION * sum(own) / len(own))
            self.scores.clear()


class Shaker:
    """Nearness is measured in the distance matrix, since an instance need not have coordinates."""

    def __init__(self, data: Data, random: Random) -> None:
        self.data, self.random = data, random
        self.route_rules = Roulette(("random", "length", "load", "slack", "missed"), random)
        self.stretch_rules = Roulette(("random", "near", "slack", "missed"), random)

    def reward(self, score: float) -> None:
        self.route_rules.reward(score)
        self.stretch_rules.reward(score)

    def shake(self, routes: Routing, neighbourhood: int) -> Routing:
        count, longest, cyclic = NEIGHBOURHOODS[neighbourhood]
        chosen, rule = self._choose_routes(routes, count), self.stretch_rules.draw()
        shaken, cuts = list(routes), []
        for turn, number in enumerate(chosen):
            most = min(longest, len(routes[number]))
            length = (
                0 if turn and not cyclic else most if longest > 5 else self.random.randint(min(most, turn == 0), most)
            )
            target = routes[chosen[(turn + 1) % len(chosen)]]
            start = self._choose_stretch(routes[number], length, target, rule)
            cuts.append(slice(start, start + length))
        for turn, number in enumerate(chosen):
            shaken[number] = list(routes[number])
            shaken[number][cuts[turn]] = routes[chosen[turn - 1]][cuts[turn - 1]]
        if len(chosen) == 1:  # with nowhere else to go, the stretch moves within its route
            route = shaken[chosen[0]]
            stretch, route[cuts[0]] = route[cuts[0]], []
            place = self.random.randint(0, len(route))
            route[place:place] = stretch
        return shaken

    def _choose_routes(self, routes: Routing, count: int) -> list[int]:
        rule = self.route_rules.draw()
        chosen = [self._draw([self._route_weight(route, rule) if route else 0.0 for route in routes])]
        others = [number for number in range(len(routes)) if number != chosen[0]]
        while others and len(chosen) < count:
            row = self.data.distance[routes[chosen[-1]] or [0]].mean(axis=0).tolist()
            others.sort(key=lambda number: _mean(row, routes[number] or [0]))
            chosen.append(others.pop(self.random.randrange(min(3, len(others)))))
        return chosen

    def _route_weight(self, route: list[int], rule: str) -> float:
        if rule == "length":
            return float(self.data.distance[[0, *route], [*route, 0]].sum())
        if rule == "load":
            surges = sorted(self.data.surge[route], reverse=True)[: self._budget(route, self.data.surge_budget)]
            return float(self.data.demand[route].sum() + sum(surges))
        return 1.0 if rule == "random" else self._time_weight(self._slacks(route), rule)

    def _choose_stretch(self, route: list[int], length: int, target: list[int], rule: str) -> int:
        starts = range(len(route) - length + 1)
        if rule == "random" or length == 0:
            return self.random.choice(starts)
        if rule == "near":
            row = self.data.distance[target or [0]].mean(axis=0).tolist()
            return self._draw([1 / (1e-9 + _mean(row, route[start : start + length])) for start in starts])
        slacks = self._slacks(route)
        return self._draw([self._time_weight(slacks[start : start + length], rule) for start in starts])

    def _time_weight(self, slacks: list[float], rule: str) -> float:
        if rule == "missed":
            return sum(slack < 0 for slack in slacks)
        return 1 / (max(sum(slacks), 0.0) + 1e-3 * self.data.horizon + 1e-9)

    def _budget(self, route: list[int], budgets: Integers) -> int:
        return int(budgets[min(len(route), self.data.most_stops)])

    def _slacks(self, route: list[int]) -> list[float]:
        """How long before its window closes each customer is served, in the worst case."""
        data, arcs = self.data, ([0, *route[:-1]], route)
        starts, slacks = [0.0] * (self._budget(route, data.delay_budget) + 1), []
        columns = data.duration[arcs], data.delay[arcs], data.opens[route], data.closes[route]
        for duration, delay, opens, closes in zip(*(column.tolist() for column in columns), strict=True):
            delayed = [opens, *(start + duration + delay for start in starts)]
            starts = [max(opens, start + duration, late) for start, late in zip(starts, delayed, strict=False)]
            slacks.append(closes - starts[-1])
        return slacks

    def _draw(self, weights: list[float]) -> int:
        return self.random.choices(range(len(weights)), weights if sum(weights) > 0 else None)[0]


def _mean(row: list[float], nodes: list[int]) -> float:
    return sum(row[node] for node in nodes) / len(nodes)
