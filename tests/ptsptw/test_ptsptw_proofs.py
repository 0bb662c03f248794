"""Each bound, dominance verdict and cut against all tours. A right optimum alone could hide a wrong one."""

from collections import defaultdict
from itertools import combinations

import numpy as np
import pytest
import routeproof as rp
from routeproof.algorithms.ptsptw import Options
from routeproof.algorithms.ptsptw.completion import tabulate
from routeproof.algorithms.ptsptw.dominance import admit
from routeproof.algorithms.ptsptw.enumeration import Level, Tree
from routeproof.algorithms.ptsptw.recursion import follow
from routeproof.algorithms.ptsptw.timed_completion import Grid, tabulate_in_time
from routeproof.algorithms.routing.search import PlanSearch

from .ptsptw_reference import all_tours, awkward_instance, costs, day_by_day


def tree_of(instance, **options):
    return Tree(instance, PlanSearch(lambda plan: rp.check(instance, plan)), Options(**options))


@pytest.mark.parametrize("seed", range(60))
def test_no_bound_passes_the_best_completion(seed):
    instance = awkward_instance(6, seed)
    tours, best, best_by_set = all_tours(instance), {}, {}
    for cost, tour in sorted(zip(costs(instance, tours), tours, strict=True)):
        for depth in range(7):
            best.setdefault(tour[:depth], cost)
            best_by_set.setdefault(1 + sum(1 << stop for stop in tour[:depth]), cost)
    tree = tree_of(instance, dominance=False)
    tree.layers = tabulate(tree.data, tree.search, 1e9)
    for layer in tree.layers.values():
        assert np.all(layer.lower_bound <= np.array([best_by_set[key] for key in layer.sets[:, 0]]) * (1 + 1e-10))
    if seed % 4:  # fine, thinned, and coarse with too short a span
        tick, points, stride = [(1, 121, 1), (1, 61, 6), (3, 5, 2)][seed % 4 - 1]
        tree.grid = Grid(np.maximum(tree.data.opens, tree.data.quickest[0]), tick, points, stride)
        tree.curves = tabulate_in_time(tree.data, tree.layers, tree.grid, tree.search)
    nodes = tree.root
    for depth in range(6):
        nodes = tree._children(Level(depth, nodes), np.inf)
        truth = np.array([best[tuple(order[: depth + 1])] for order in nodes.orders.tolist()])
        assert np.all(nodes.bounds <= truth * (1 + 1e-10))
    assert len(truth) == len(tours) and nodes.bounds == pytest.approx(truth)


def test_a_dominated_prefix_is_no_better_under_any_continuation():
    verdicts = 0
    for seed in range(60):
        instance = awkward_instance(6, seed)
        tree, tours, continued = tree_of(instance), all_tours(instance), defaultdict(list)
        for tour, cost in zip(tours, costs(instance, tours), strict=True):
            continued[tour[:3]].append(cost)
        for members in combinations(range(1, 7), 3):
            rest = [stop for stop in range(1, 7) if stop not in members]
            prefixes = [prefix for prefix in continued if set(prefix) == set(members)]
            for pair in combinations(prefixes, 2):
                tree.rivals.used[:] = 0
                for prefix in pair:
                    follow(tree.data, tree.prefix, np.array([*prefix, *rest], np.int32), 3, np.inf)
                    kept = admit(tree.data, tree.prefix, 3, tree.rivals)
                if not kept:
                    verdicts += 1
                    assert np.all(np.array(continued[pair[0]]) <= np.array(continued[pair[1]]) * (1 + 1e-10))
    assert verdicts > 1000


def true_values(instance):
    """The value of each master variable, by name, for all tours at once."""
    tours, absent = all_tours(instance), 1 - instance.probabilities
    values = defaultdict(lambda: np.zeros(len(tours)))
    for row, tour in enumerate(tours):
        stops = [0, *tour, 0]
        for first, second in combinations(range(len(stops)), 2):
            values[f"before[{stops[first]},{stops[second]}]"][row] = 1
            values[f"drive[{stops[first]},{stops[second]}]"][row] = absent[stops[first + 1 : second]].prod()
    lateness = day_by_day(instance, tours)[1]
    return values | {f"lateness[{stop}]": lateness[:, stop] for stop in tours[0]}


def test_every_cut_holds_for_every_tour():
    kinds = set()
    for seed in range(20):
        instance, cuts = awkward_instance(5, seed), []

        def collect(event, details, cuts=cuts):
            if event == "cut" and details["kind"] != "seen tour":
                cuts.append(details)

        rp.solve(instance, "l-shaped", options={"warm_start": False}, trace=collect)
        values = true_values(instance)
        for cut in cuts:
            kinds.add(cut["kind"])
            assert sum(weight * values[name] for name, weight in cut["terms"]).min() >= cut["lower"] - 1e-9
    assert kinds == {"transitivity", "skip", "tangent", "predecessor", "chain"}
