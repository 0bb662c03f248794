"""Voccia (2015), chapter 2: what a tour saves by planning for absent customers. `--only` sees the files' names."""

from collections.abc import Iterator
from itertools import groupby
from statistics import mean
from typing import Any

import routeproof as rp
from harness import table
from routeproof.studies.saving import hamming_distance

from . import Session, published
from .solving import solved_by_work

Row = dict[str, Any]

LIMIT = 600
HARD = 10_000  # a lateness cost at which the optimum keeps every window of a Dumas file
RUNS = 10  # of the heuristic, as in the thesis


def load(session: Session, name: str, windows: str, probability: object, lateness_cost: float) -> Any:
    settings = {"windows": windows, "probability": probability, "lateness_cost": lateness_cost}
    if session.small:
        return rp.generate("ptsptw", 7, 1, **settings)
    path = session.file(f"dumas/matrix/{name}.txt")
    return rp.read(path, problem="ptsptw", overrides=settings | {"seed": int(name[-1])})


def best_tour(session: Session, name: str, *settings: Any, start: Row | None = None) -> Any:
    instance = load(session, name, *settings)
    return solved_by_work(session, ["voccia", name, *settings], LIMIT, instance, start and start["routes"])


def hard_tour(session: Session, name: str) -> Any:
    return best_tour(session, name, "feasible", 1, HARD)


def deterministic_tour(session: Session, name: str, row: Row) -> Any:
    """Section 2.3: with hard windows where they can be kept, and else with everybody present at the same penalty."""
    if row["windows"] == "feasible":
        return hard_tour(session, name)
    return best_tour(session, name, "infeasible", 1, row["lateness cost"])


def heuristic_tour(session: Session, name: str, row: Row) -> Any:
    """The thesis's own baseline under infeasible windows: the best of ten searches from the tour for hard windows."""

    def search() -> Any:
        certain = load(session, name, "infeasible", 1, row["lateness cost"])
        runs = [rp.solve(certain, "warm-start", start=start, seed=seed) for seed in range(RUNS)]
        return {"routes": min(runs, key=lambda run: run.objective or 0).routes}

    start = hard_tour(session, name)["routes"]
    return session.recall(["voccia", name, "heuristic", row["lateness cost"], start], search)


def compared(session: Session, name: str, row: Row, baseline: Row) -> Row:
    settings = row["windows"], row["probability"], row["lateness cost"]
    found = best_tour(session, name, *settings, start=deterministic_tour(session, name, row))
    before = rp.check(load(session, name, *settings), baseline["routes"]).objective or 0
    return {
        "saving": 100 * (1 - found["objective"] / before),
        "hamming": hamming_distance(baseline["routes"][0], found["routes"][0]),
        "proven": found["status"] == baseline.get("status") == "optimal",
    }


def cells(session: Session, windows: str) -> Iterator[tuple[Row, list[str]]]:
    """Each published cell with its files. A small run takes the first row's settings, and none of its figures."""
    rows = [row for row in published("voccia_tables_2_1_and_2_2") if row["windows"] == windows]
    if session.small:
        yield from ((row | {"saving": None, "hamming": None}, ["generated"]) for row in rows[:4])
        return
    for row in rows:
        if names := session.chosen(f"n{row['customers']}w{row['width']}.00{number}" for number in range(1, 6)):
            yield row, names


def _beside(ours: float, theirs: float | None) -> str:
    return f"{abs(ours) if abs(ours) < 1e-9 else ours:.2f}" + ("" if theirs is None else f" ({theirs:.2f})")


def savings(session: Session, windows: str, title: str) -> None:
    keys, probabilities = ("customers", "lateness cost", "width"), ("0.1", "0.5", "0.9", "mixed")
    proofs: list[bool] = []

    def lines() -> Iterator[list[object]]:
        for key, group in groupby(cells(session, windows), lambda cell: [cell[0][each] for each in keys]):
            figures: dict[str, list[str]] = {"saving": [], "hamming": []}
            for row, names in group:
                found = [compared(session, name, row, deterministic_tour(session, name, row)) for name in names]
                proofs.extend(each["proven"] for each in found)
                for measure, line in figures.items():
                    line.append(_beside(mean(each[measure] for each in found), row[measure]))
            yield [*key, *figures["saving"], *figures["hamming"]]

    table(title, [*keys, *probabilities, *(f"Hamming {each}" for each in probabilities)], lines())
    print(f"\nPer cent saved by probability (the thesis's). Both tours are proven in {sum(proofs)} of {len(proofs)}.")


def feasible(session: Session) -> None:
    """Table 2.1: savings where all windows can be kept"""
    savings(session, "feasible", "Voccia, Table 2.1")


def infeasible(session: Session) -> None:
    """Table 2.2: savings where they cannot"""
    savings(session, "infeasible", "Voccia, Table 2.2")


def baselines(session: Session) -> None:
    """Table 2.2 at probability 0.1, over other deterministic tours"""

    def lines() -> Iterator[list[object]]:
        for row, names in cells(session, "infeasible"):
            if row["probability"] == 0.1:
                tours = [
                    [deterministic_tour(session, name, row) for name in names],
                    [heuristic_tour(session, name, row) for name in names],
                    [hard_tour(session, name) for name in names],
                ]
                saved = [
                    mean(compared(session, name, row, tour)["saving"] for name, tour in zip(names, each, strict=True))
                    for each in tours
                ]
                yield [row["customers"], row["lateness cost"], row["width"], *saved, row["saving"]]

    columns = ["customers", "lateness cost", "width", "optimal", "heuristic", "for the original windows", "thesis"]
    table("Voccia, Table 2.2: per cent saved, by the deterministic tour", columns, lines())


STUDIES = {f"voccia-{study.__name__}": study for study in (feasible, infeasible, baselines)}
