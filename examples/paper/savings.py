"""Stands for your own program: the savings heuristic of Clarke and Wright with some noise, for a Solomon file.

    python3 savings.py INSTANCE PLAN SEED

It uses nothing of routeproof, and could be written in any language.
"""

import math
import random
import sys
from itertools import pairwise, permutations
from pathlib import Path

instance, plan, seed = sys.argv[1:]
lines = [line.split() for line in Path(instance).read_text().splitlines()]
(_, capacity), *rows = [[float(word) for word in words] for words in lines if words and words[0].isdigit()]
_, x, y, demand, ready, due, service = zip(*rows, strict=True)


def distance(i, j):
    return math.dist((x[i], y[i]), (x[j], y[j]))


def is_feasible(route):
    clock = 0.0
    for here, there in pairwise([0, *route, 0]):
        clock = max(clock + service[here] + distance(here, there), ready[there])
        if clock > due[there]:
            return False
    return sum(demand[stop] for stop in route) <= capacity


noise = random.Random(int(seed))
savings = {
    (i, j): (distance(i, 0) + distance(0, j) - distance(i, j)) * noise.uniform(0.9, 1.1)
    for i, j in permutations(range(1, len(rows)), 2)
}
route_of = {stop: [stop] for stop in range(1, len(rows))}
for i, j in sorted(savings, key=savings.get, reverse=True):
    first, second = route_of[i], route_of[j]
    if first is not second and (first[-1], second[0]) == (i, j) and is_feasible(first + second):
        route_of |= dict.fromkeys(first + second, first + second)

routes = [route for stop, route in route_of.items() if route[0] == stop]
cost = sum(distance(*arc) for route in routes for arc in pairwise([0, *route, 0]))
listed = (f"Route #{number}: {' '.join(map(str, route))}\n" for number, route in enumerate(routes, start=1))
Path(plan).write_text("".join(listed) + f"Cost {cost:.2f}\n")
