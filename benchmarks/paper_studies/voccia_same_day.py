"""Voccia (2015), chapter 3: the share of requests that each dispatch policy serves, on days drawn from her rates.

`--only` sees names such as "RC_1 hourly myopic-delay day 3". Limits count work, so the shares depend on no clock.
"""

from collections.abc import Iterator
from functools import cache, partial
from itertools import product
from statistics import mean
from typing import Any, NamedTuple

import numpy as np
import routeproof as rp
from harness import table
from routeproof.studies.dispatch.named_policies import policy_named
from routeproof.studies.dispatch.policies import WORK_LIMIT
from routeproof.studies.estimates import estimate

from . import Session, published
from .solving import WORK_PER_SECOND

DAYS = 25
GEOGRAPHIES = "R", "C", "RC"
WINDOWS = "deadline", "fixed", "hourly", "random"
# Table 3.2. Her other six sets come from Homberger's larger files.
FILES = {1: "solomon/{}101.txt", 2: "homberger200/{}1_2_1.txt", 6: "homberger200/{}2_2_1.txt"}


class Day(NamedTuple):
    vehicles: int = 3
    cutoff: int = 480
    horizon: int | None = None  # by default the thesis's: an hour after the cut-off, or two under `fixed` windows


@cache
def city(session: Session, geography: str, number: int) -> Any:
    if session.small:
        return rp.generate("same-day", 8, rate=0.01).replace(requests=None)
    path = session.file(FILES[number].format(geography))
    return rp.read(path, problem="same-day", overrides={"locations": 100, "seed": number})


def shares(
    session: Session, geography: str, number: int, windows: str, policy: str, kind: Day, **options: int
) -> list[float]:
    """The per cent served on each chosen day. All policies and fleets get the same days."""
    name = f"{geography}_{number} {windows} {policy}"
    settings = {"work_limit": round(session.limit(WORK_LIMIT / WORK_PER_SECOND) * WORK_PER_SECOND), **options}

    def play(day: int) -> float:
        place = city(session, geography, number)
        arrivals = place.arrivals.to_dict() | {"windows": windows, "cutoff": 60 if session.small else kind.cutoff}
        horizon = kind.horizon and kind.horizon - kind.cutoff + arrivals["cutoff"]
        instance = place.replace(vehicles=kind.vehicles, horizon=horizon, arrivals=arrivals)
        seed = 1000 * GEOGRAPHIES.index(geography) + 100 * number + day
        found = rp.dispatch(instance, {policy: policy_named(policy, settings)}, days=1, seed=seed, hindsight_work=None)
        return 100 * found.policies[0].share.mean

    if session.small and (geography, number) != ("R", 1):
        return []
    days = [day for day in range(1, 2 if session.small else DAYS + 1) if session.chosen([f"{name} day {day}"])]
    return [session.recall(["voccia", name, *kind, settings, day], partial(play, day)) for day in days]


def fleet(session: Session, kind: Day, title: str, types: tuple[str, ...] = WINDOWS) -> None:
    rows = [row for row in published("voccia_tables_3_4_and_3_5") if row["vehicles"] == kind.vehicles]
    thesis = {
        (row["windows"], row["policy"], row["geography"]): row["served"] for row in rows if row["windows"] in types
    }

    def lines() -> Iterator[list[object]]:
        for windows, policy in dict.fromkeys(key[:2] for key in thesis):
            cells, differences = [], []
            for geography in GEOGRAPHIES:
                theirs = thesis[windows, policy, geography]
                played = [shares(session, geography, each, windows, policy, kind) for each in FILES]
                ours = [share for days in played for share in days]
                cells.append(f"{mean(ours):.1f}" + ("" if session.small else f" ({theirs:.1f})") if ours else None)
                differences += [share - theirs for share in ours]
            if differences:
                yield [windows, policy, len(differences), *cells, None if session.small else _interval(differences)]

    table(title, ["windows", "policy", "days", *GEOGRAPHIES, "difference"], lines())
    print("\nPer cent served (the thesis's). The difference is over all days, with its 95% confidence interval.")


def _interval(values: list[float]) -> str:
    if len(values) < 2:
        return f"{values[0]:+.1f}"
    found = estimate(np.array(values), 0.95)
    return f"{found.mean:+.1f} ({found.low:+.1f} to {found.high:+.1f})"


def three_vehicles(session: Session) -> None:
    """Table 3.4: requests served by three vehicles"""
    fleet(session, Day(3), "Voccia, Table 3.4: three vehicles")


def five_vehicles(session: Session) -> None:
    """Table 3.5: requests served by five vehicles"""
    fleet(session, Day(5), "Voccia, Table 3.5: five vehicles")


def nine_hours(session: Session) -> None:
    """Tables 3.4 and 3.5: `fixed` windows, without their tenth hour"""
    for vehicles in 3, 5:
        fleet(session, Day(vehicles, horizon=540), f"Voccia: {vehicles} vehicles, back after nine hours", ("fixed",))


def places(served: list[float]) -> list[int]:
    """From 1 for the most. Equal shares have the same, better, place."""
    return [1 + sum(other > share + 1e-9 for other in served) for share in served]


def lookahead(session: Session) -> None:
    """Table 3.3: how far to look ahead, and with how many scenarios"""
    rows = published("voccia_table_3_3")
    by_set: list[list[float]] = []
    if session.small:
        rows = [row | {"scenarios": 2, "best": None, "best two": None} for row in rows[::3]]
    for geography, windows in product(GEOGRAPHIES, WINDOWS):
        settings = [{name: row[name] for name in ("lookahead", "scenarios")} for row in rows]
        played = [shares(session, geography, 1, windows, "scenarios", Day(cutoff=180), **each) for each in settings]
        if played[0]:
            by_set.append([mean(days) for days in played])

    def line(index: int, row: dict[str, Any]) -> list[object]:
        own = [places(served)[index] for served in by_set]
        counts = [own.count(1), row["best"], sum(place <= 2 for place in own), row["best two"]]
        return [row["lookahead"], row["scenarios"], mean(served[index] for served in by_set), *counts]

    columns = ["lookahead", "scenarios", "% served", "best", "thesis's best", "best two", "thesis's best two"]
    lines = [line(index, row) for index, row in enumerate(rows) if by_set]
    table(f"Voccia, Table 3.3: half days on {len(by_set)} data sets, against her 12", columns, lines)


STUDIES = {
    f"voccia-{study.__name__.replace('_', '-')}": study
    for study in (lookahead, three_vehicles, five_vehicles, nine_hours)
}
