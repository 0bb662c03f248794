"""A replay tells the real run: its flows, duals, cuts and bounds agree with the instance and with an untraced solve."""

import json
import re
from collections import Counter
from functools import cache
from itertools import pairwise

import pyomo.environ as pyo
import pytest
import routeproof as rp
from routeproof.instances.catalog import build_instance
from routeproof.reports.replay import page, recording
from routeproof.reports.replay.cut_kinds import REASONS

from ..command_line import SHOPS, routeproof, saved
from ..fleets.fleet_reference import FIELDS, random_fields
from ..two_stage import textbook

COLD = {"warm_start": False}
BRANCHING = {"cuts": False, "route_enumeration": False}
RUNS = [
    ("vrptw", 10, "branch-and-cut", "cut"),
    ("vrptw", 10, "branch-and-price", "column"),
    ("robust-vrptw", 10, "column-and-row", "scenario"),
    ("chance-vrptw", 6, "branch-and-price", "column"),
    ("vrprdl", 6, "branch-and-cut", "branch"),
    ("vrprdl", 6, "branch-and-price", "column"),
    ("stochastic-vrprdl", 4, "l-shaped", "cut"),
    ("mttoptw", 7, "branch-and-cut", "cut"),
    ("mttoptw", 8, "branch-and-price", "column"),
    ("ptsptw", 6, "l-shaped", "cut"),
    ("vrpsd", 7, "l-shaped", "cut"),
    ("ss-vrptw-cr", 5, "l-shaped", "cut"),
]


@cache
def replayed(problem, customers, method):
    return rp.replay(rp.generate(problem, customers, seed=1), method, options=COLD)


def steps_in(file):
    return json.loads(re.search(r'<script id="steps"[^>]*>(.*?)</script>', file.read_text("utf-8"), re.DOTALL)[1])


def value_of(text):
    return float(text.replace("−", "-"))


def assert_bounds_enclose(run, optimum):
    slack = 1e-6 * max(1, abs(optimum))
    for step in run.steps:
        assert step.title and (step.text or step is run.steps[-1])
        assert step.counting or step.lower is None or step.lower <= optimum + slack
        assert step.counting or step.upper is None or step.upper >= optimum - slack
    assert run.steps[-1].lower == pytest.approx(optimum) and run.steps[-1].upper == pytest.approx(optimum)


def assert_all_is_on_the_map(run):
    places = {place.location for place in page.places_of(run.instance)}
    for step in run.steps:
        arcs = [*step.marked_arcs, *(flow[:2] for flow in step.flows), *step.plan]
        assert {*(end for arc in arcs for end in arc), *step.marked_places, *dict(step.duals)} <= places


@pytest.mark.parametrize(("problem", "customers", "method", "kind"), RUNS)
def test_a_replay_is_of_the_run_that_solve_makes(problem, customers, method, kind):
    run = replayed(problem, customers, method)
    plain = rp.solve(run.instance, method, options=COLD)
    assert (run.result.routes, run.result.statistics.get("nodes")) == (plain.routes, plain.statistics.get("nodes"))
    assert run.notice is None and any(step.kind == kind and step.flows for step in run.steps)
    assert_bounds_enclose(run, -plain.objective if problem == "mttoptw" else plain.objective)
    assert_all_is_on_the_map(run)
    assert set(re.findall(r"“(.*?)”", " ".join(text for step in run.steps for text in step.text))) <= set(REASONS)


@pytest.mark.parametrize("method", ["branch-and-cut", "branch-and-price"])
def test_the_flows_serve_each_customer_once_and_cost_what_the_relaxation_does(method):
    run = replayed("vrptw", 10, method)
    steps = [step for step in run.steps if step.flows and step.value is not None]
    assert any(flow % 1 for step in steps for *_, flow in step.flows)
    for step in steps:
        entering = Counter()
        for _, head, flow in step.flows:
            entering[head] += flow
        assert [entering[customer] for customer in range(1, 11)] == pytest.approx([1] * 10, abs=0.01)
        cost = sum(flow * run.instance.network.distances[tail, head] for tail, head, flow in step.flows)
        assert cost == pytest.approx(step.value, rel=0.003)


def test_a_new_column_costs_less_than_the_duals_of_its_customers():
    instance = rp.generate("vrptw", 10, seed=1).replace(capacity=None)  # so that the fleet's row has no dual
    run = rp.replay(instance, "branch-and-price", options=COLD | BRANCHING)
    steps = [step for step in run.steps if step.kind == "column" and "of the fleet" not in step.text[-1]]
    assert steps
    for step in steps:
        tables = {table.title: table.rows for table in step.tables}
        (route, cost, reduced), duals = tables["The best new columns"][0], dict(tables["Duals"])
        stops = route.split(" → ")[1:-1]
        arcs = list(pairwise([0, *map(int, stops), 0]))
        assert set(step.marked_arcs) == set(arcs)
        assert value_of(cost) == pytest.approx(sum(instance.network.distances[arc] for arc in arcs), abs=0.01)
        paid = sum(value_of(duals[stop]) for stop in stops)
        assert value_of(reduced) == pytest.approx(value_of(cost) - paid, abs=0.02) and value_of(reduced) < 0


def test_a_cut_removes_the_flows_shown_and_keeps_the_optimum():
    run = replayed("vrptw", 10, "branch-and-cut")
    best = {arc: 1 for route in run.result.routes for arc in pairwise([0, *route, 0])}
    rows = [(step, row) for step in run.steps for row in step.formulas if step.kind == "cut" and "…" not in row]
    assert rows
    for step, row in rows:
        arcs = [(int(tail), int(head)) for tail, head in re.findall(r"drive\[(\d+),(\d+)\]", row)]
        sign, limit = 1 if "≤" in row else -1, float(row.split()[-1])
        now = {(tail, head): flow for tail, head, flow in step.flows}
        assert sign * sum(now.get(arc, 0) for arc in arcs) > sign * limit
        assert sign * sum(best.get(arc, 0) for arc in arcs) <= sign * limit


def test_the_flows_at_a_node_obey_its_branches():
    run, checked = replayed("vrprdl", 6, "branch-and-cut"), 0
    for step in run.steps:
        flows = {(tail, head): flow for tail, head, flow in step.flows}
        for tail, head, value in re.findall(r"drive\[(\d+),(\d+)\] . (\d)", step.whereabouts) if flows else ():
            assert flows.get((int(tail), int(head)), 0) == int(value) or "no solution" in step.text[-1]
            checked += 1
    assert checked and sum(node["outcome"] not in (None, "pruned") for node in run.trees[0]) > 1


def test_the_routes_at_a_node_obey_its_branches():
    checked = Counter()
    for seed in range(1, 4):
        run = rp.replay(
            rp.generate("vrptw", 12, seed).replace(capacity=50), "branch-and-price", options=COLD | BRANCHING
        )
        for step in (step for step in run.steps if step.value is not None):
            flows = {(tail, head): flow for tail, head, flow in step.flows}
            for verb, *ends in re.findall(r"(use|no) (\w+)→(\w+)", step.whereabouts.replace("depot", "0")):
                assert flows.get(tuple(map(int, ends)), 0) == (verb == "use")
                checked["link"] += 1
            for sign, limit in re.findall(r"routes (.) (\d+)", step.whereabouts):
                excess = sum(flow for (tail, _), flow in flows.items() if tail == 0) - int(limit)
                assert (excess if sign == "≤" else -excess) < 0.01
                checked["fleet"] += 1
    assert checked["link"] and checked["fleet"]


def test_a_scenario_delays_arcs_of_the_plan_that_it_breaks():
    run = rp.replay(rp.generate("robust-vrptw", 10, seed=1), "column-and-row", options=COLD | {"cuts": False})
    steps = [step for step in run.steps if step.marks == "delayed" and "breaks this plan" in " ".join(step.text)]
    assert steps and all(set(step.marked_arcs) <= {flow[:2] for flow in step.flows} for step in steps)


def test_fleets_with_their_own_depots_are_drawn():
    solved = 0
    for seed in range(12):
        fields = random_fields(seed, set(FIELDS) if seed % 2 else set(sorted(FIELDS)[seed // 2 :: 3]))
        fields["network"]["coordinates"] = [[at, at**2 % 5] for at in range(len(fields["network"]["distance"]))]
        run = rp.replay(build_instance(fields), "branch-and-price", options=COLD | BRANCHING)
        assert_all_is_on_the_map(run)
        solved += any(step.flows for step in run.steps)
    assert solved


def test_a_users_two_stage_and_robust_models_are_told_without_a_map(tmp_path):
    farm = rp.replay(rp.solve_two_stage, textbook.farm(), textbook.market, textbook.YIELDS, path=tmp_path / "a.html")
    assert_bounds_enclose(farm, textbook.FARMER)
    assert any("acres[" in row for step in farm.steps if step.kind == "cut" for row in step.formulas)
    assert not any(step["flows"] for step in steps_in(tmp_path / "a.html"))
    sites = rp.replay(rp.solve_robust, textbook.sites(), textbook.shipping, textbook.surges())
    assert_bounds_enclose(sites, textbook.LOCATION)
    assert any(step.kind == "scenario" for step in sites.steps)


def test_a_changed_formulation_keeps_its_map():
    instance = rp.generate("vrptw", 6, seed=1)
    model = rp.formulate(instance)
    model.fleet = pyo.Constraint(expr=sum(model.drive[arc] for arc in model.drive if arc[0] == 0) >= 4)
    run = rp.replay(rp.solve_model, instance, model)
    assert run.result.vehicles >= 4 and len(run.steps[-1].plan) == run.result.vehicles
    assert_bounds_enclose(run, run.result.objective)


def test_a_long_run_is_thinned_in_memory_and_on_the_page(tmp_path):
    def long_search(trace):
        for number in range(1, 12_001):
            values = [(f"ünïcode_variable[{number},{index}]", 0.5) for index in range(60)]
            trace("relaxation", {"bound": float(number), "depth": 0, "values": values, "integral": False})
            if number == 7_777:
                trace("solution", {"cost": 20_000.0})
        return rp.Result("long", "two-stage", "l-shaped", "feasible", 20_000.0, 12_000.0)

    run = rp.replay(long_search, path=tmp_path / "long.html")
    numbers = [step["number"] for step in steps_in(tmp_path / "long.html")]
    assert 1_000_000 < (tmp_path / "long.html").stat().st_size < 5_000_000
    assert len(numbers) <= len(run.steps) < recording._ROOM / 250
    assert numbers[:100] == list(range(1, 101)) and numbers[-2:] == [12_000, 12_001] and 7_777 in numbers
    assert max(after - before for before, after in pairwise(numbers)) <= 32
    assert all(step.value == step.number for step in run.steps[:-1])


def test_a_page_too_large_is_thinned_again(tmp_path, monkeypatch):
    run = replayed("vrprdl", 6, "branch-and-cut")
    run.write(tmp_path / "whole.html")
    monkeypatch.setattr(page, "MOST_BYTES", (tmp_path / "whole.html").stat().st_size - 10_000)
    run.write(tmp_path / "thin.html")
    steps = steps_in(tmp_path / "thin.html")
    assert (tmp_path / "thin.html").stat().st_size <= page.MOST_BYTES
    assert len(steps) < len(run.steps) and steps[-1]["title"] == "The plan is proven optimal"


def test_one_step_is_a_figure(tmp_path):
    run = replayed("vrptw", 10, "branch-and-cut")
    index = next(index for index, step in enumerate(run.steps) if step.kind == "cut")
    figure, step = run.plot(index, tmp_path / "step.svg"), run.steps[index]
    assert len(figure.axes[0].patches) == len(step.flows) + len(step.marked_arcs)
    assert step.title in figure.axes[1].get_title("left") and (tmp_path / "step.svg").exists()
    with pytest.raises(rp.InputError, match="step"):
        run.plot(len(run.steps))


def test_the_command_writes_a_page_for_each_file(tmp_path):
    files = [saved(tmp_path / f"{size}.json", rp.generate("vrptw", size).to_dict()) for size in (4, 6)]
    words = "solve", *files, "--method", "branch-and-cut", "--json", "-o", tmp_path / "results.jsonl"
    ran = routeproof(*words, "--replay", tmp_path / "{stem}.html")
    assert ran.status == 0
    assert [steps_in(file.with_suffix(".html"))[-1]["upper"] for file in files] == [
        line["objective"] for line in ran.lines
    ]
    again = routeproof(*words, "--replay", tmp_path / "{stem}-again.html")
    assert "no search ran" in again.err and not list(tmp_path.glob("*again*"))


@pytest.mark.parametrize(
    ("fields", "words", "status", "title"),
    [
        ({}, ["--method", "milp"], 0, "The plan is proven optimal"),
        ({"capacity": 5}, [], 1, "There is no plan"),
        ({}, ["--time-limit", "1e-9"], None, None),
    ],
)
def test_a_run_with_nothing_to_show_says_why(tmp_path, fields, words, status, title):
    ran = routeproof("solve", saved(tmp_path / "shops.json", SHOPS | fields), "--replay", tmp_path / "a.html", *words)
    assert "no relaxation, cut or tree to show" in ran.err and status in (None, ran.status)
    assert title in (None, steps_in(tmp_path / "a.html")[-1]["title"])


@pytest.mark.parametrize(
    ("words", "message"),
    [(["a.png"], ".html"), (["absent/a.html"], "absent"), (["a.html", "--jobs", "2"], "--jobs")],
)
def test_a_bad_page_is_refused_before_the_solve(tmp_path, monkeypatch, words, message):
    monkeypatch.chdir(tmp_path)
    ran = routeproof("solve", saved(tmp_path / "shops.json", SHOPS), "--replay", *words)
    assert ran.status == 2 and message in ran.err and not ran.out


def test_the_function_refuses_what_it_cannot_replay(tmp_path):
    with pytest.raises(rp.InputError, match=r"replay\(solve_two_stage, model"):
        rp.replay(textbook.farm())
    with pytest.raises(rp.InputError, match=r"\.html"):
        rp.replay(rp.VRPTW(**SHOPS), path=tmp_path / "a.txt")
