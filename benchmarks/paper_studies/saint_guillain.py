"""Saint-Guillain, Solnon and Deville: what a plan gains over wait-and-serve.

Their Lyon instances are not at hand. Each has a generated stand-in of the same name and size, with the mean drives of
their Table 4 where that gives them. `--only` sees names such as "10c+w-2 scale 5" and "20c-10w-1".
"""

from collections.abc import Iterator
from typing import Any

import numpy as np
import routeproof as rp
from harness import table
from routeproof.algorithms.ss_vrptw_cr.related import scaled
from routeproof.instances.generators.ss_vrptw_cr import MEAN_DRIVE
from routeproof.instances.plan import as_plan
from routeproof.models.catalog import evaluate

from . import Session, published
from .solving import solved_by_work

Row = dict[str, Any]

LIMIT = 3600  # the paper's local search has as many seconds
DAYS = 100_000  # of wait-and-serve
TABLE_4 = {row["number"]: row for row in published("saint_guillain_table_4")}


def stand_in(session: Session, name: str) -> Any:
    """As in the paper, the two instances of a size and number have the same customers and requests."""
    customers, number = int(name[:2]), int(name[-1])
    drives = TABLE_4[number] if customers == 10 else {}
    customers = 4 if session.small else customers
    sites = 0 if "+w" in name else customers // 2
    mean_drive = drives.get("among customers", MEAN_DRIVE)
    instance: Any = rp.generate("ss-vrptw-cr", customers, number, sites=sites, mean_drive=mean_drive)
    if not sites or not drives:
        return instance
    first, times = customers + 1, np.array(instance.times)
    longer = round(drives["to sites"] - times[first:, 1:first].mean())
    times[first:] += longer
    times[:, first:] += longer
    np.fill_diagonal(times, 0)
    return instance.replace(network={"distance": np.maximum(times, 0)})


def wait_and_serve(session: Session, name: str) -> float:
    def rejected() -> float:
        days = rp.simulate(stand_in(session, name), {"routes": [], "waits": []}, days=1000 if session.small else DAYS)
        return days.estimates["rejected by wait-and-serve"].mean

    return float(session.recall(["saint-guillain", name, "wait-and-serve"], rejected))


def gains(session: Session, name: str, scale: int = 1, multiple: int = 60, start: Row | None = None) -> Row:
    """By strategy: the gain of its plan at the real times, and whether the plan is proven optimal at this scale.

    `hybrid` is the plan for `return`, driven under `direct`.
    """
    real, baseline = stand_in(session, name).replace(wait_multiple=multiple), wait_and_serve(session, name)

    def best(recourse: str, start: Row | None) -> Any:
        key = ["saint-guillain", name, "scale", scale, "waits", multiple, recourse]
        coarse = scaled(real.replace(recourse=recourse), scale)
        return solved_by_work(
            session, key, LIMIT, coarse, start and {part: start[part] for part in ("routes", "waits")}
        )

    def gain(found: Row, recourse: str) -> Row:
        plan = {"routes": found["routes"], "waits": [[scale * wait for wait in waits] for waits in found["waits"]]}
        rejected = evaluate(real.replace(recourse=recourse), as_plan(plan)).objective
        assert rejected is not None  # a plan for coarser times fits the real ones
        return found | {"gain": 100 * (1 - rejected / baseline)}

    back = best("return", start)
    return {
        "return": gain(back, "return"),
        "hybrid": gain(back, "direct"),
        "direct": gain(best("direct", back), "direct"),
    }


def beside(session: Session, found: Row, theirs: list[Row], strategy: str) -> str:
    """Our gain, starred if proven, and in brackets the best of the paper's methods."""
    known = [row[strategy] for row in theirs if row[strategy] is not None and not session.small]
    star = "*" if found[strategy]["status"] == "optimal" else ""
    return f"{found[strategy]['gain']:.1f}{star}" + (f" ({max(known)})" if known else "")


def _rows(session: Session, name: str) -> list[Row]:
    return [row for row in published(name) if not session.small or row["instance"].endswith("-1")]


def _footnote(session: Session) -> None:
    print(f"\nPer cent gained, with the paper's in brackets. *: proven within {session.limit(LIMIT):g} million steps.")
    print("The star of a hybrid plan is for `return`, and any star is for its own scale.")


def strategies(session: Session) -> None:
    """Tables 3 and 5: ten customers, by strategy and scale"""
    paper, names = _rows(session, "saint_guillain_tables_3_and_5"), ("return", "hybrid", "direct")

    def lines() -> Iterator[list[object]]:
        for name, scale in dict.fromkeys((row["instance"], row["scale"]) for row in paper):
            if session.chosen([f"{name} scale {scale}"]):
                theirs = [row for row in paper if (row["instance"], row["scale"]) == (name, scale)]
                baseline = f"{wait_and_serve(session, name):.1f}"
                baseline += "" if session.small else f" ({TABLE_4[int(name[-1])]['wait-and-serve']})"
                found = gains(session, name, scale)
                yield [name, scale, baseline, *(beside(session, found, theirs, each) for each in names)]

    table("Saint-Guillain et al., Tables 3 and 5", ["instance", "scale", "wait-and-serve rejects", *names], lines())
    _footnote(session)


def waits(session: Session) -> None:
    """Table 6: twenty customers, by the multiple of the waits"""
    paper, names = _rows(session, "saint_guillain_table_6"), ("hybrid", "direct")

    def lines() -> Iterator[list[object]]:
        coarser: dict[str, Row] = {}  # each multiple divides the one before, so that plan is a start
        for row in paper:
            if session.chosen([name := row["instance"]]):
                found = gains(session, name, multiple=row["wait multiple"], start=coarser.get(name))
                coarser[name] = found["return"]
                yield [name, row["wait multiple"], *(beside(session, found, [row], each) for each in names)]

    table("Saint-Guillain et al., Table 6", ["instance", "waits", *names], lines())
    _footnote(session)


def spread_out(instance: Any) -> Any:
    """The drives between sites and customers keep their mean, but are stretched until the shortest takes no time."""
    first, times = min(instance.sites), np.array(instance.times)
    least, usual = times[first:, 1:first].min(), times[first:, 1:first].mean()
    for part in np.s_[first:, :first], np.s_[:first, first:]:
        times[part] = np.round(np.maximum(times[part] - least, 0) * usual / (usual - least))
    return instance.replace(network={"distance": times})


def sites(session: Session) -> None:
    """Table 3: how the gain depends on the spread of the drives from sites"""
    paper = [row for row in _rows(session, "saint_guillain_tables_3_and_5") if "-5w" in row["instance"]]

    def line(name: str) -> list[object]:
        found = solved_by_work(session, ["saint-guillain", name, "spread"], LIMIT, spread_out(stand_in(session, name)))
        gain = 100 * (1 - found["objective"] / wait_and_serve(session, name))
        theirs = [row for row in paper if (row["instance"], row["scale"]) == (name, 1)]
        return [name, beside(session, {"return": found | {"gain": gain}}, theirs, "return")]

    names = session.chosen(dict.fromkeys(row["instance"] for row in paper))
    table(
        "Saint-Guillain et al., Table 3: sites at the same mean drive, spread out",
        ["instance", "return"],
        map(line, names),
    )
    _footnote(session)


STUDIES = {f"saint-guillain-{study.__name__}": study for study in (strategies, sites, waits)}
