"""Bomboi, Buchheim and Prunte (2021): how often sampling rejects the optimal plan of each route test.

Their traffic data is not published, so the ten instances are generated. `--only` sees names such as "3 adaptive".
"""

from collections.abc import Callable, Iterator
from functools import cache
from statistics import mean
from typing import Any

import routeproof as rp
from harness import table

from . import Session, published
from .solving import solved

Row = dict[str, Any]

LIMIT = 600
RISKS = 0.01, 0.05, 0.1
DAYS, DELTA = 10_000, 0.01  # of the sampling tests
JUDGE_DAYS, JUDGE_SEED = 100_000, 1  # other days than any that a plan was made for

# What each method takes the real instance to be. The first of a table is the one that costs are relative to.
BY_SAMPLING: dict[str, Callable[[Any], Any]] = {
    "adaptive": lambda real: real.replace(sample={"days": DAYS, "delta": DELTA}),
    "standard": lambda real: real.replace(sample={"days": DAYS}),
    "hybrid": lambda real: real,
}
APPROXIMATIONS: dict[int, dict[str, Callable[[Any], Any]]] = {
    2: {"algorithm 2": lambda real: real, "algorithm E": lambda real: real.without_correlation()},
    3: {"algorithm 3": lambda real: real, "algorithm E": lambda real: real.replace(periods=None)},
    4: {
        "algorithm 4": lambda real: real.replace(truncate=True),
        "algorithm 5": lambda real: real.without_correlation().replace(truncate=True),
        "algorithm 6": lambda real: real,
    },
}


@cache
def real_instance(number: int, seed: int, customers: int) -> Any:
    """Its windows suit the lowest risk, so that all risks share them."""
    constraint = "joint" if number == 4 else "single"
    instance: Any = rp.generate(
        "chance-vrptw", customers, seed, risk=RISKS[0], constraint=constraint, rush_hours=number == 3
    )
    return instance.without_correlation() if number == 3 else instance


@cache
def judged(number: int, seed: int, customers: int, route: tuple[int, ...]) -> tuple[float, float]:
    sampled = rp.sample_route(real_instance(number, seed, customers), route, JUDGE_DAYS, seed=JUDGE_SEED)
    return sampled.risk, sampled.cost


def outcome(session: Session, number: int, seed: int, risk: float, method: str) -> Row | None:
    """The method's plan, with the highest real risk of its routes and its real cost; or None if it has no plan."""
    customers, key = 6 if session.small else 19, ["bomboi", number, seed]

    def solve(limit: float) -> rp.Result:
        real = real_instance(number, seed, customers).replace(risk=risk)
        planned = (APPROXIMATIONS[number] | BY_SAMPLING)[method](real)
        return rp.solve(planned, time_limit=limit, options={"hybrid": method == "hybrid"})

    found: Row = solved(session, [*key, risk, method], LIMIT, solve)
    if found["routes"] is None:
        return None
    routes = sorted(map(tuple, found["routes"]))
    figures = session.recall([*key, routes], lambda: [judged(number, seed, customers, route) for route in routes])
    worst = max(route_risk for route_risk, _ in figures) / risk
    return found | {"worst": worst, "rejected": worst > 1, "cost": sum(cost for _, cost in figures)}


def relative_cost(plans: dict[Any, Row], references: dict[Any, Row]) -> float | None:
    """As in the paper, only over the settings in which sampling accepts both plans."""
    pairs = [(plan, references[key]) for key, plan in plans.items() if key in references]
    ratios = [ours["cost"] / other["cost"] for ours, other in pairs if not ours["rejected"] and not other["rejected"]]
    return mean(ratios) if ratios else None


def compare(session: Session, number: int, title: str) -> None:
    paper = [row for row in published("bomboi_tables_2_to_4") if row["table"] == number and not session.small]

    def lines() -> Iterator[list[object]]:
        references = None
        for method in APPROXIMATIONS[number] | BY_SAMPLING:
            seeds = [seed for seed in range(1 if session.small else 10) if session.chosen([f"{seed} {method}"])]
            tried = {(seed, risk): outcome(session, number, seed, risk, method) for seed in seeds for risk in RISKS}
            plans = {key: plan for key, plan in tried.items() if plan}
            references = plans if references is None else references
            if not plans:
                continue
            theirs = [row for row in paper if row["method"] == method]
            rejected = [sum(plan["rejected"] for (_, own), plan in plans.items() if own == risk) for risk in RISKS]
            yield [
                method,
                f"{sum(plan['status'] == 'optimal' for plan in plans.values())} of {len(tried)}",
                f"{' + '.join(map(str, rejected))} of {len(plans)}",
                " + ".join(str(row["rejected"]) for row in theirs) + " of 30" if theirs else None,
                max(plan["worst"] for plan in plans.values()),
                relative_cost(plans, references),
                mean(row["relative cost"] for row in theirs) if theirs else None,
                mean(plan["seconds"] for plan in plans.values()),
                mean(row["seconds"] for row in theirs) if theirs else None,
            ]

    columns = ["method", "proven", "rejected", "paper's rejected", "worst risk / limit", "cost", "paper's cost"]
    table(f"Bomboi et al., Table {number}: {title}", [*columns, "seconds", "paper's seconds"], lines())
    print(f"\nPlans with a route that {JUDGE_DAYS:,} days reject, at risks {', '.join(map(str, RISKS))}.")


def correlation(session: Session) -> None:
    """Table 2: single constraints, with correlation"""
    compare(session, 2, "single constraints, with correlation")


def periods(session: Session) -> None:
    """Table 3: single constraints, with rush hours"""
    compare(session, 3, "single constraints, with rush hours and no correlation")


def joint(session: Session) -> None:
    """Table 4: joint constraints, with correlation"""
    compare(session, 4, "joint constraints, with correlation")


STUDIES = {f"bomboi-{study.__name__}": study for study in (correlation, periods, joint)}
