"""`tradeoff`, on a case whose plans and failures can be seen by eye."""

import csv
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import pytest
import routeproof as rp
from routeproof.studies.tradeoffs import study
from scipy import stats

from ..command_line import SHOPS, routeproof, saved
from .small_logs import files, flags

ARCS = {"Mill,Bakery": 5, "Bakery,Cafe": 5, "Cafe,Mill": 6}


def logs_of(folder, held_out=((10, 5), (12, 5), (12, 5), (8, 16), (8, 5)), extra=("", "")):
    """Each day is the cafe's demand beside the bakery's 10, and the time between the two. Five days plan."""
    days = [(6, 5), (6, 5), (6, 5), (6, 5), (14, 5), *held_out]
    times, demands = "day,from,to,time\n", "day,customer,demand\n"
    for day, (demand, between) in enumerate(days, start=1):
        times += "".join(f"{day},{arc},{time}\n" for arc, time in (ARCS | {"Bakery,Cafe": between}).items())
        demands += f"{day},Bakery,10\n{day},Cafe,{demand}\n"
    return files(folder, times=times + extra[0], demands=demands + extra[1])


def shares(choice):
    return [each.mean for each in (choice.cost, choice.reliability, choice.demand_failures, choice.time_failures)]


def test_every_plan_is_valued_on_the_held_out_days(tmp_path):
    customers, observed = logs_of(tmp_path)
    found = rp.tradeoff(rp.read_logs(customers, **observed), budgets=[0, 1], days=5)
    assert [choice.label for choice in found.choices] == ["deterministic", "budget 0", "budget 1"]
    # One vehicle is overloaded on two days and late on another. Two vehicles never fail.
    together, apart = [16, 2 / 5, 2 / 5, 1 / 5], [22, 1, 0, 0]
    assert list(map(shares, found.choices)) == [together, together, apart] and found.held_out == (
        "6",
        "7",
        "8",
        "9",
        "10",
    )
    exact = stats.binomtest(2, 5).proportion_ci()
    assert (found.choices[0].reliability.low, found.choices[0].reliability.high) == pytest.approx(exact)
    assert found.safest is found.choices[2]


@pytest.mark.parametrize("ranges", [{"quantiles": [0.5, 1]}, {"risks": [0.1]}, {"deviations": [0.3], "budgets": [0.5]}])
def test_held_out_days_never_reach_a_solve(tmp_path, monkeypatch, ranges):
    """Not even through the filling of gaps: Mill to Cafe is seen on a held-out day alone."""

    def solved(*changes):
        seen = []
        monkeypatch.setattr(study, "solve", lambda one, *_, **__: seen.append(one.to_dict()) or rp.solve(one))
        customers, observed = logs_of(tmp_path, *changes)
        found = rp.tradeoff(rp.read_logs(customers, **observed), days=5, **ranges)
        return seen, shares(found.choices[0])

    usual, wild = solved(), solved([(900, 700)] * 5, ("8,Mill,Cafe,999\n", "9,Bakery,\n"))
    assert usual[0] == wild[0] and len(usual[0]) > 1 and usual[1] != wild[1]


def test_failures_by_demand_under_a_chance_constraint_are_explained_and_can_be_cured(tmp_path):
    customers, observed = logs_of(tmp_path)
    words = ["tradeoff", customers, *flags(observed), "--days", 5, "--risks", 0.05]
    assert "A risk limits only lateness" in routeproof(*words).out
    _, cured = routeproof(*words, "--quantiles", 1, "--json").lines[0]["choices"]
    assert (cured["label"], cured["demand_failures"]["mean"]) == ("risk 0.05, quantile 1", 0)


def test_random_days_are_the_same_for_every_plan_and_any_executor():
    # The load is normal, with mean 11 and standard deviation 1, against a capacity of 12.
    uncertain = {
        "problem": "robust-vrptw",
        "capacity": 12,
        "demand_uncertainty": {"deviation": [0.6, 0.8], "budget": 1},
    }
    instance = rp.RobustVRPTW(**SHOPS | uncertain)
    found = rp.tradeoff(instance, budgets=[1, 2], days=400, confidence=0.999)
    first, same, safe = found.choices
    assert first.demand_failures.low < stats.norm.sf(1) < first.demand_failures.high and shares(first) == shares(same)
    assert shares(safe) == [22, 1, 0, 0] and "No time varies" in str(found)
    with ThreadPoolExecutor(2) as executor:
        again = rp.tradeoff(instance, budgets=[1, 2], days=400, confidence=0.999, executor=executor)
    assert str(again) == str(found)


def test_random_days_of_a_chance_instance_follow_its_distribution():
    # The only arc that matters has mean 5 and standard deviation 2, and must take at most 7.
    shop = rp.ChanceVRPTW(
        network={"distance": [[0, 5], [5, 0]]},
        customers=[{"window": [0, 7]}],
        risk=0.2,
        time_uncertainty={"relative_std": 0.4},
    )
    found = rp.tradeoff(shop, risks=[0.2, 0.1], days=400, confidence=0.999)
    assert found.choices[1].time_failures.low < stats.norm.sf(1) < found.choices[1].time_failures.high
    assert found.choices[2].reliability is None and "risk 0.1: infeasible" in str(found)


def test_ctrl_c_reports_on_the_plans_so_far(tmp_path, monkeypatch):
    monkeypatch.setattr(study, "solve", lambda one, *_, **__: replace(rp.solve(one), stopped="interrupt"))
    customers, observed = logs_of(tmp_path)
    ran = routeproof("tradeoff", customers, *flags(observed), "--json")
    assert ran.status == 130 and [choice["cost"]["mean"] for choice in ran.lines[0]["choices"]] == [16]


def test_the_command_writes_the_table_the_picture_and_the_plans(tmp_path):
    customers, observed = logs_of(tmp_path)
    outputs = ["-o", tmp_path / "table.csv", "-o", tmp_path / "{stem}.sol", "--plot", tmp_path / "picture.svg"]
    ran = routeproof("tradeoff", customers, *flags(observed), "--days", 5, "--budgets", "0,1", "--jobs", 2, *outputs)
    assert ran.status == 0 and rp.read_plan(tmp_path / "budget-1.sol").vehicles == 2
    first, *_ = csv.DictReader((tmp_path / "table.csv").read_text().splitlines())
    assert [float(first[f"{cause} failures %: mean"]) for cause in ("demand", "time")] == [40, 20]
    picture = (tmp_path / "picture.svg").read_text()
    assert all(words in picture for words in ("deterministic; budget 0", "demand failure", "time failure"))


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["--budgets", "1", "--risks", "0.1"], "budgets: chance-vrptw has none"),
        (["--budgets", "1.5"], "whole numbers, or shares"),
        (["--budgets", "1;2"], "commas between them"),
        (["--risks", "5"], "strictly between 0 and 1"),
        (["--risks", "0.1", "--deviations", "0.1"], "vary the risks instead"),
        (["--days", "10"], "leave none to plan from"),
        (["-o", "plan.sol"], "put {stem} in the name"),
        (["--problem", "mttoptw"], "has no budgets or risks"),
    ],
)
def test_bad_usage_gets_one_line(tmp_path, words, message):
    customers, observed = logs_of(tmp_path)
    ran = routeproof("tradeoff", customers, *flags(observed), *words)
    assert (ran.status, ran.out) == (2, "") and message in ran.err


def test_a_certain_instance_needs_logs(tmp_path):
    assert "has no uncertainty" in routeproof("tradeoff", saved(tmp_path / "shops.json", SHOPS)).err


def test_the_legend_of_many_settings_stays_in_the_picture(tmp_path):
    customers, observed = logs_of(tmp_path)
    logs = rp.read_logs(customers, **observed)
    figure = rp.tradeoff(logs, budgets=[0, 1, 2], quantiles=[0.6, 0.7, 0.9, 1], days=5).plot()
    figure.draw_without_rendering()
    assert figure.legends[0].get_window_extent().width < figure.bbox.width
