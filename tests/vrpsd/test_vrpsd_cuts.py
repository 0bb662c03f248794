"""Every optimality cut that a point gives rise to holds for every plan."""

from functools import partial
from itertools import pairwise

import numpy as np
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from routeproof.algorithms.routing.search import PlanSearch
from routeproof.algorithms.vrpsd.costing import Costing
from routeproof.algorithms.vrpsd.master import Master
from routeproof.algorithms.vrpsd.overflow import overflow_of
from routeproof.algorithms.vrpsd.recourse_cuts import RecourseCuts
from routeproof.instances.catalog import build_instance
from routeproof.models.catalog import evaluate

from .vrpsd_reference import Reference, random_fields

COUNT = 7


def random_plan(rng, reference, near):
    """An order that is one reversal away from the given one, cut into routes wherever the load limit asks."""
    first, last = sorted(rng.integers(0, COUNT + 1, 2))
    routes = [[]]
    for stop in near[:first] + near[first:last][::-1] + near[last:]:
        if routes[-1] and (not reference.fits([*routes[-1], stop]) or rng.random() < 0.05):
            routes.append([])
        routes[-1].append(stop)
    return routes


def flows_of(routes, undirected):
    flows = np.zeros((COUNT + 1, COUNT + 1))
    for route in routes:
        for arc in pairwise([0, *route, 0]):
            flows[arc] += 1
    return (flows + flows.T) / 2 if undirected else flows


def bounds_at(cuts, point):
    for inside in cuts._candidates(point, np.zeros(COUNT + 1), 0.0):
        members = np.flatnonzero(inside)
        yield from filter(None, [cuts.sets.violated(members, point, 0.0)])
        yield from (bound for _, bound in cuts.paths.violated(members, point, 0.0))


@settings(max_examples=60)
@given(st.integers(0, 2**32))
def test_no_cut_asks_more_of_some_customers_than_their_routes_pay(seed):
    rng = np.random.default_rng(seed)
    fields = random_fields(rng, COUNT)
    instance, reference = build_instance(fields), Reference(fields)
    assume(all(reference.fits([stop]) for stop in range(1, COUNT + 1)))
    costing, order = Costing(instance, PlanSearch(partial(evaluate, instance))), (1 + rng.permutation(COUNT)).tolist()
    master = Master(costing, costing.stops.arcs, costing.symmetric)
    cuts = RecourseCuts(master, overflow_of(costing), True)
    plans = [random_plan(rng, reference, order) for _ in range(25)]
    flows = [flows_of(routes, master.undirected) for routes in plans]
    bounds = [bound for point in (*flows[:2], 0.8 * flows[2] + 0.2 * flows[3]) for bound in bounds_at(cuts, point)]
    assume(bounds)
    for routes, driven in zip(plans, flows, strict=True):
        paid = [reference.cost(route) - costing.data.arc_bound[[0, *route], [*route, 0]].sum() for route in routes]
        for members, gain, constant, most in bounds:
            theirs = sum(each for each, route in zip(paid, routes, strict=True) if set(route) & set(members))
            assert constant + (gain * driven).sum() <= min(most, theirs) + 1e-8
