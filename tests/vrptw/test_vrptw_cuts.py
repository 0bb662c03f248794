"""No cut of the branch-and-cut tree removes any feasible plan."""

from collections import Counter
from itertools import pairwise

from routeproof.algorithms.engines.branch_and_cut import branch_and_cut
from routeproof.algorithms.routing.search import PlanSearch
from routeproof.algorithms.routing.separators import routing_separators
from routeproof.instances.catalog import build_instance
from routeproof.models.catalog import evaluate
from routeproof.models.vrptw.formulation import arc_model, plan_in
from routeproof.models.vrptw.nodes import stops_of

from .vrptw_reference import feasible_routes, random_fields


def plans(routes, waiting):
    if not waiting:
        yield []
    for route in routes:
        if waiting and min(waiting) in route and waiting.issuperset(route):
            yield from ([route, *rest] for rest in plans(routes, waiting - set(route)))


class Recorder:
    def __init__(self, separator, cuts):
        self.separator, self.cuts = separator, cuts

    def separate(self, point):
        found = list(self.separator.separate(point))
        self.cuts += found
        return found


def cuts_met(instance):
    stops, cuts = stops_of(instance), []
    model, search = arc_model(stops), PlanSearch(lambda plan: evaluate(instance, plan))
    separators = [Recorder(separator, cuts) for separator in routing_separators(stops, model.drive)]
    branch_and_cut(model, separators, lambda point: plan_in(instance, model, point), search)
    return cuts


def test_every_cut_holds_for_every_plan():
    kinds = Counter()
    for seed in range(60):
        fields = random_fields(seed, 5, robust=seed % 2)
        every_plan = plans(list(feasible_routes(fields)), set(range(1, 6)))
        driven = [{arc for route in plan for arc in pairwise((0, *route, 0))} for plan in every_plan]
        for cut in cuts_met(build_instance(fields)):
            kinds[cut.kind] += bool(driven)
            factors = {variable.index(): factor for variable, factor in cut.terms}
            assert all(cut.lower <= sum(factors.get(arc, 0) for arc in arcs) <= cut.upper for arcs in driven)
    assert set(+kinds) == {"subtour", "capacity", "robust capacity", "infeasible path", "reachability", "conflict"}
