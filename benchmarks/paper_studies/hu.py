"""Hu, Lu, Liu and Zhang (2018): their heuristic plans for Solomon's 100 customers, judged by exact solves."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any

import routeproof as rp
from harness import table

from . import Session, published
from .solving import solved

Row = dict[str, Any]

LIMIT = 3600  # seconds: the paper gives each of its ten runs as many
DAYS = 10_000
LAST_DIGIT = 0.0101  # published distances may be rounded or cut off
SHARES = "V0", "V1", "V2"


def verdict(ours: Row, paper: Row) -> str:
    """What our result shows of the paper's plan. Fewer vehicles come before a shorter distance."""
    if paper["vehicles"] is None:
        return ""
    if ours["status"] == "infeasible" or paper["vehicles"] < (ours["vehicles_bound"] or 0):
        return "below our bound"
    if ours["routes"] is None:
        return "open"
    longer = paper["distance"] - ours["objective"]
    worse_by = paper["vehicles"] - ours["vehicles"] or (longer if abs(longer) > LAST_DIGIT else 0)
    if worse_by > 0:
        return "improved"
    if ours["status"] != "optimal":
        return "open"
    return "below our bound" if worse_by else "optimal"


def rows_of(session: Session, name: str) -> list[Row]:
    """The published rows to work on. A small run takes the first instance's settings, and none of its figures."""
    rows = published(name)
    if not session.small:
        return [row for row in rows if session.chosen([row["instance"]])]
    settings = "plan", "deviation", "budget share"
    first = [row for row in rows if row["instance"] == rows[0]["instance"]]
    return [{key: row[key] if key in settings else None for key in row} | {"instance": "generated"} for row in first]


def with_paper_settings(session: Session, name: str) -> Any:
    if session.small:
        return rp.generate("robust-vrptw", 8, 1, capacity=70)
    return rp.read(session.file(f"solomon/{name}.txt"), problem="robust-vrptw")


def best_plan(session: Session, row: Row) -> Any:
    """The solve under the row's settings. Tables that share a setting share its solve."""
    instance = with_paper_settings(session, row["instance"])
    deviation = row.get("deviation", instance.time_uncertainty.relative_deviation)
    share = row.get("budget share", instance.time_uncertainty.budget_share)
    if row.get("plan") == "deterministic" or 0 in (deviation, share):
        fields = {key: value for key, value in instance.to_dict().items() if not key.endswith("_uncertainty")}
        setting, instance = "deterministic", rp.VRPTW(**fields | {"problem": "vrptw"})
    else:
        rises = {"relative_deviation": deviation, "budget_share": share}
        setting = f"deviation {deviation:g} share {share:g}"
        instance = instance.replace(demand_uncertainty=rises, time_uncertainty=rises)
    return solved(session, ["hu", row["instance"], setting], LIMIT, lambda limit: rp.solve(instance, time_limit=limit))


def shares_beside(session: Session, row: Row, found: Row, names: Sequence[str]) -> list[str | None]:
    """Our plan on random days, with the paper's share in brackets. The days vary by 20 % whatever was planned for."""
    if found["routes"] is None:
        return [None] * len(names)
    days = rp.simulate(with_paper_settings(session, row["instance"]), found["routes"], days=DAYS).estimates
    return [f"{days[name].mean:.3f}" + ("" if row[name] is None else f" ({row[name]:.3f})") for name in names]


def plans(session: Session, title: str, rows: list[Row], settings: Sequence[str] = ()) -> None:
    verdicts = Counter[str]()

    def lines() -> Iterator[list[object]]:
        for row in rows:
            found = best_plan(session, row)
            verdicts[judged := verdict(found, row)] += 1
            ours = _pair(found["vehicles"], found["objective"])
            bound = "proven" if found["status"] == "optimal" else _pair(found["vehicles_bound"], found["bound"])
            figures = [ours, bound, _pair(row["vehicles"], row["distance"]), judged]
            yield [row["instance"], *map(row.get, settings), *figures, *shares_beside(session, row, found, SHARES)]

    table(title, ["file", *settings, "ours", "bound", "paper", "the paper's plan is", *SHARES], lines())
    counts = ", ".join(f"{count} {name}" for name, count in verdicts.items() if name)
    print(f"\nVehicles and distance, within {session.limit(LIMIT):g} s each. The paper's plans: {counts or 'none'}.")


def _pair(vehicles: int | None, distance: float | None) -> str:
    return ", ".join([*([] if vehicles is None else [str(vehicles)]), *([f"{distance:.2f}"] if distance else [])])


def robust(session: Session) -> None:
    """Tables 3 to 8, the robust plans: optimal, improved or open"""
    rows = [row for row in rows_of(session, "hu_tables_3_to_8") if row["plan"] == "robust"]
    plans(session, "Hu et al., Tables 3 to 8: robust plans", rows)


def deterministic(session: Session) -> None:
    """Tables 3 to 8, the deterministic plans"""
    rows = [row for row in rows_of(session, "hu_tables_3_to_8") if row["plan"] == "deterministic"]
    plans(session, "Hu et al., Tables 3 to 8: deterministic plans", rows)


def causes(session: Session) -> None:
    """Table 2: misses from demands and from travel times"""
    names = [f"{share} {cause}" for cause in ("demand", "time") for share in SHARES]

    def line(row: Row) -> list[object]:
        found = best_plan(session, row)
        return [row["instance"], row["plan"], found["status"], *shares_beside(session, row, found, names)]

    table("Hu et al., Table 2", ["file", "plan", "status", *names], map(line, rows_of(session, "hu_table_2")))


def deviations(session: Session) -> None:
    """Table 9: RC101 and RC201 by the size of the deviations"""
    plans(session, "Hu et al., Table 9", rows_of(session, "hu_table_9"), ["deviation"])


def budgets(session: Session) -> None:
    """Table 10: RC101 and RC201 by the budget share"""
    plans(session, "Hu et al., Table 10", rows_of(session, "hu_table_10"), ["budget share"])


STUDIES = {f"hu-{study.__name__}": study for study in (robust, deterministic, causes, deviations, budgets)}
