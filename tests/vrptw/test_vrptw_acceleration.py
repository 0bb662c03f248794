"""What only makes branch-and-price faster must leave its answers alone: the box, the forecast, threads and parking."""

import math
import threading
from functools import partial
from unittest.mock import patch

import numpy as np
import pytest
import routeproof as rp
from hypothesis import given, settings
from hypothesis import strategies as st
from routeproof.algorithms.engines import side_jobs
from routeproof.algorithms.engines.limits import Limits
from routeproof.algorithms.routing import pricer
from routeproof.algorithms.routing.branch_and_price import branching, seeking, stabilising
from routeproof.algorithms.routing.fleets import tails
from routeproof.algorithms.routing.fleets.annealing import FleetAnnealing
from routeproof.algorithms.routing.search import PlanSearch
from routeproof.algorithms.routing.stages import Stages
from routeproof.instances.catalog import build_instance
from routeproof.instances.plan import Plan
from routeproof.models.catalog import evaluate
from routeproof.models.vrptw.nodes import fleet_of

from .vrptw_reference import assert_agrees, is_feasible, length_of, optimum, random_fields, tiny_instances


@pytest.fixture
def eager_threads(monkeypatch):
    """Even a tiny solve hands out jobs of every kind. Returns the names of their tasks."""
    monkeypatch.setattr(pricer, "_WORTH_A_THREAD", -1)
    monkeypatch.setattr(seeking, "_LONG_WAIT", 0)
    monkeypatch.setattr(branching, "_CANDIDATES_PER_THREAD", 1)
    names, start = set(), side_jobs.SideJob.__init__

    def recorded(job, search, task):
        names.add(getattr(task, "func", task).__name__)
        start(job, search, task)

    monkeypatch.setattr(side_jobs.SideJob, "__init__", recorded)
    return names


@settings(max_examples=60)
@given(tiny_instances(robust=False), st.integers(0, 2**32), st.sampled_from([1e-6, 1, 30, 1e6]), st.booleans())
def test_any_guess_at_the_duals_leads_to_the_brute_force_optimum(fields, seed, size, warm_start):
    def wild_guess(problem, customers, counting_vehicles):
        return np.random.default_rng(seed).uniform(-0.2, 1, customers) * size

    with patch("routeproof.algorithms.routing.branch_and_price.engine.guess_duals", wild_guess):
        result = rp.solve(build_instance(fields), "branch-and-price", options={"warm_start": warm_start})
    assert_agrees(result, fields, optimum(fields))


def test_long_routes_get_a_box_that_has_to_move():
    with patch.object(stabilising.Box, "widen", autospec=True, side_effect=stabilising.Box.widen) as widened:
        for seed in range(4):
            network = {"coordinates": np.random.default_rng(seed).integers(0, 100, (13, 2))}
            instance = rp.VRPTW(network=network, customers=[{}] * 12, vehicles=1)
            priced, cut = (rp.solve(instance, method) for method in ("branch-and-price", "branch-and-cut"))
            assert (priced.status, priced.objective) == ("optimal", pytest.approx(cut.objective))
    assert widened.called


@settings(max_examples=30)
@given(tiny_instances(robust=True, most=5))
def test_a_list_is_whole_after_its_forecast(fields):
    with patch.object(pricer, "_SHORT_LIST", 0):
        assert_agrees(rp.solve(build_instance(fields), "branch-and-price"), fields, optimum(fields))


def test_threads_give_the_optimum_of_one_thread_and_of_branch_and_cut(eager_threads):
    for seed in range(20):
        instance = build_instance(random_fields(seed, 9, robust=seed % 2))
        cut = rp.solve(instance, "branch-and-cut")
        for options in ({}, {"cuts": False, "route_enumeration": False}):
            priced = rp.solve(instance, "branch-and-price", options=options, threads=2 + seed % 3)
            assert (priced.status, priced.objective or 0) == (cut.status, pytest.approx(cut.objective or 0))
    assert eager_threads == {"grow", "rebuild", "estimate"}


@pytest.mark.parametrize("work_limit", [60_000, 150_000])
def test_a_run_repeats_whether_or_not_its_threads_are_ever_free(eager_threads, work_limit):
    instance = rp.generate("vrptw", 40, 3, window_width=300)

    def run():
        found = rp.solve(instance, work_limit=work_limit, threads=3, seed=5)
        return found.stopped, found.routes, found.bound, found.statistics

    first, again = run(), run()
    with patch.object(Limits, "__post_init__", lambda limits: setattr(limits, "spare_threads", threading.Semaphore(0))):
        assert first == again == run()
    assert first[0] == "work limit"


def test_a_fault_in_another_thread_is_raised_in_the_search():
    search = PlanSearch(lambda plan: None, Limits(threads=2))
    with pytest.raises(ZeroDivisionError):
        side_jobs.side_by_side(search, lambda job: None, lambda job: 1 / 0)


@pytest.mark.parametrize("threads", [0, -1, 1.5, "two"])
def test_a_senseless_thread_count_is_refused(threads):
    with pytest.raises(rp.InputError, match="threads"):
        rp.solve(rp.generate("vrptw", 3), threads=threads)


def test_exchanging_tails_leaves_feasible_routes_at_their_true_costs():
    changed = 0
    for seed in range(40):
        fields = random_fields(seed, 8, robust=seed % 2) | {"objective": "distance"}
        instance = build_instance(fields)
        annealing = FleetAnnealing(fleet_of(instance), PlanSearch(partial(evaluate, instance)))
        annealing.run(50)
        if plan := annealing.search.plan:
            draft = annealing._draft_of([(0, route) for route in plan.routes])
            for node in range(1, 9):
                before = draft.paths.copy()
                tails.exchange_tails(annealing.garage, draft, annealing.bench, node)
                changed += (before != draft.paths).any()
                routes = [path[1 : size + 1].tolist() for path, size in zip(draft.paths, draft.sizes, strict=True)]
                assert all(is_feasible(fields, route) for route in routes if route)
                assert draft.costs.tolist() == pytest.approx(
                    [length_of(fields, each) if each else 0 for each in routes]
                )
                homes = {stop: row for row, route in enumerate(routes) for stop in route}
                assert len(homes) == sum(draft.sizes)
                assert draft.route_of[1:].tolist() == [homes.get(stop, -1) for stop in range(1, 9)]
    assert changed > 20


@pytest.mark.parametrize(("fewest", "stages_run"), [(1, [True, False, False]), (2, [True, False])])
def test_a_fleet_stage_that_gave_way_goes_on_after_the_distance(monkeypatch, fewest, stages_run):
    """The method is scripted, and sets the clock itself."""
    clock, ran = [0.0], []
    monkeypatch.setattr(Limits, "seconds", property(lambda limits: clock[0]))
    customers = [{"demand": 1}, {"demand": 1}]
    network = {"coordinates": [[0, 0], [3, 4], [-3, -4]]}
    instance = rp.VRPTW(network=network, customers=customers, capacity=3 - fewest, objective="vehicles-then-distance")

    def method(search):
        ran.append(search.counting_vehicles)
        if search.counting_vehicles:
            clock[0] = 71.0
            while len(ran) == 1:
                search.checkpoint()
            search.offer(Plan(routes=[[1, 2]]))
        search.raise_bound(math.inf)

    stages = Stages(instance, Limits(time_limit=100), None, None, start=Plan(routes=[[1], [2]]))
    stages.prove(method, resumable=True)
    result = stages.result("scripted")
    assert (result.status, result.vehicles, result.vehicles_bound, result.bound) == ("optimal", fewest, fewest, 20)
    assert ran == stages_run


def test_a_parked_fleet_stage_ends_with_the_solve(monkeypatch):
    clock, ended = [0.0], threading.Event()
    monkeypatch.setattr(Limits, "seconds", property(lambda limits: clock[0]))
    instance = rp.generate("vrptw", 2).replace(objective="vehicles-then-distance")

    def method(search):
        clock[0] = 71.0 if search.counting_vehicles else 101.0
        try:
            while True:
                search.checkpoint()
        finally:
            if search.counting_vehicles:
                ended.set()

    stages = Stages(instance, Limits(time_limit=100), None, None, start=Plan(routes=[[1], [2]]))
    stages.prove(method, resumable=True)
    assert (stages.result("scripted").status, stages.result("scripted").vehicles) == ("feasible", 2)
    assert ended.wait(10)
