"""The pricer under arbitrary prices, against the reduced costs of all feasible days."""

from functools import partial
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from routeproof.algorithms.mttoptw import sweeps
from routeproof.algorithms.mttoptw.pricer import DayPricer
from routeproof.algorithms.routing.branch_and_price.problem import MAX_EFFORT, Prices
from routeproof.algorithms.routing.search import PlanSearch
from routeproof.instances.generators.mttoptw import generate
from routeproof.models.mttoptw.evaluate import evaluate
from routeproof.models.mttoptw.graph import graph_of

from .mttoptw_oracle import all_days, awkward


def random_prices(graph, rng, by_duration):
    nodes, cuts = len(graph.numbers), rng.choice([0, 3, 70])
    prize = rng.normal(8 * by_duration, 3, (nodes, nodes))
    allowed = rng.random((nodes, nodes)) < 0.9
    if rng.random() < 0.5:  # fleets that share their sweeps
        prize[:, graph.depots], allowed[:, graph.depots] = prize[:, :1], allowed[:, :1]
    members = (rng.random((cuts, nodes)) < 0.5) & (graph.numbers > 0)
    memory = members | (rng.random((cuts, nodes)) < 0.5)
    return Prices(1.0, prize, allowed, rng.random(cuts) * 9 / max(1, cuts), members, memory, 1e-6)


def reduced_cost(path, cost, prices):
    counters = np.zeros(len(prices.subset_penalty), int)
    for node in path[1:-1]:
        counters = counters * prices.subset_memory[:, node] + prices.subset_members[:, node]
        cost += prices.subset_penalty[counters == 2].sum()
        counters %= 2
    return cost - sum(prices.arc_prize[arc] for arc in pairwise(path))


def priced_days(instance, graph, prices, by_duration):
    """The cost and the reduced cost of every allowed day, by its path and entries."""
    days = {}
    for depot in filter(graph.fleets.__getitem__, graph.depots):  # if all vehicles come too late, the depot has none
        for route, back in all_days(instance, graph.opens[depot]):
            path = (depot, *(node for node in graph.nodes_of(route) if node), depot)
            cost = back - graph.opens[depot] if by_duration else -graph.reward[list(path)].sum()
            if all(prices.allowed[arc] for arc in pairwise(path)):
                days[path, route] = cost, reduced_cost(path, cost, prices)
    return days


@settings(max_examples=60)
@given(seed=st.integers(0, 10**6), by_duration=st.booleans(), short_memory=st.booleans())
@example(seed=230, by_duration=False, short_memory=False)
def test_pricing_elimination_and_listing_miss_no_day(seed, by_duration, short_memory):
    instance, rng = awkward(seed, customers=5), np.random.default_rng(seed)
    graph = graph_of(instance)
    prices = random_prices(graph, rng, by_duration)
    days = priced_days(instance, graph, prices, by_duration)
    least = min((reduced for _, reduced in days.values()), default=np.inf)
    pricer = DayPricer(graph, PlanSearch(partial(evaluate, instance)), by_duration)
    if short_memory:
        pricer.space.coarse[:] = pricer.space.fine[:] = False

    for effort in range(MAX_EFFORT + 1):
        priced = pricer.price(prices, effort)
        for column in priced.columns:
            cost, reduced = days[column.path, column.entries]
            assert column.cost == pytest.approx(cost) and reduced < 0
    assert priced.least <= least + 1e-9
    assert bool(priced.columns) == (least < -prices.tolerance) == (priced.least < -prices.tolerance)

    gap = (least if days else 0.0) + 6.0001
    wanted = {key: cost for key, (cost, reduced) in days.items() if reduced < gap}
    useful = pricer.useful_arcs(prices, gap)
    listed = {(each.path[0], frozenset(each.path)): each.cost for each in pricer.routes_within(prices, gap, 10_000)}
    for (path, _), cost in wanted.items():
        assert all(useful[arc] for arc in pairwise(path))
        assert listed[path[0], frozenset(path)] <= cost + 1e-9


def test_a_sweep_that_runs_out_of_labels_proves_nothing(monkeypatch):
    monkeypatch.setattr(sweeps, "MOST_LABELS", 100)
    instance = generate(25)
    graph = graph_of(instance)
    prices = random_prices(graph, np.random.default_rng(0), by_duration=False)
    pricer = DayPricer(graph, PlanSearch(partial(evaluate, instance)))
    assert pricer.price(prices, MAX_EFFORT).least is None
    assert pricer.routes_within(prices, 1.0, 10_000) is None
    assert (pricer.useful_arcs(prices, 1.0) == prices.allowed).all()
