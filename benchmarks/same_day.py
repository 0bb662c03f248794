"""Same-day dispatch on the thesis's request streams: time per decision, and the share served beside its Table 3.4.

Shares and proofs depend on work limits alone, so only the times need a quiet machine.
"""

import argparse
from collections.abc import Iterator, Sequence
from functools import partial

import routeproof as rp
from harness import main, table
from routeproof.instances.generators.same_day import on_geography
from routeproof.instances.same_day import SameDay
from routeproof.studies.dispatch.comparison import days_to_play, dispatch
from routeproof.studies.dispatch.named_policies import SHIPPED, policy_named
from routeproof.studies.dispatch.policies import WORK_LIMIT
from routeproof.studies.estimates import Estimate
from routeproof.studies.executors import open_executor

# Per cent served on the nine R geographies, in the order of SHIPPED. A delay changes nothing under deadlines.
TABLE_3_4 = {
    "deadline": (50.29, None, 51.96, None),
    "fixed": (48.60, 49.66, 50.80, 51.32),
    "hourly": (26.41, 30.16, 36.06, 36.54),
    "random": (27.43, 32.05, 37.55, 37.52),
}


def load(arguments: argparse.Namespace, windows: str, days: int) -> list[SameDay]:
    """The first streams of a window type. The TWr files hold hourly windows, so `random` days are drawn instead."""
    city = arguments.data / "solomon" / "R101.txt"
    if windows == "random":
        return days_to_play([rp.read(city, problem="same-day", overrides={"arrivals.windows": windows})], days, 0)
    files = sorted((arguments.data / "same_day").glob("TWh_*.txt" if windows == "hourly" else "TWdf_*.txt"))[:days]
    return [on_geography(rp.read(file, overrides={"arrivals.windows": windows}), rp.read(city)) for file in files]


def per_cent(mean: Estimate | None) -> str:
    if mean is None:
        return ""
    return f"{100 * mean.mean:.1f} ({100 * mean.low:.1f} to {100 * mean.high:.1f})"


def decisions(types: Sequence[str], arguments: argparse.Namespace) -> None:
    def rows() -> Iterator[Sequence[object]]:
        for windows in types:
            day = load(arguments, windows, 1)
            rp.solve(day[0].hindsight, work_limit=1e6)  # loads the kernels
            (found,) = dispatch(day, {"scenarios": policy_named("scenarios")}, hindsight_work=None).policies
            played, proofs = found.days[0], (100 * found.proven, 100 * found.duration_proven)
            yield windows, played.requests, played.served, played.decisions, found.seconds_per_decision, *proofs

    columns = ["windows", "requests", "served", "decisions", "s per decision", "% proven", "% with duration"]
    table("One day of scenario planning with the default settings, in one process", columns, rows())


def shares(names: Sequence[str], days: int, work_limit: float, arguments: argparse.Namespace) -> None:
    def rows() -> Iterator[Sequence[object]]:
        with open_executor(jobs=2) as executor:
            for windows, values in TABLE_3_4.items():
                thesis = {name: value for name, value in zip(SHIPPED, values, strict=True) if value and name in names}
                policies = {name: policy_named(name, {"work_limit": work_limit}) for name in thesis}
                found = dispatch(load(arguments, windows, days), policies, hindsight_work=None, executor=executor)
                for each in found.policies:
                    theirs, ours = thesis[each.policy], each.share
                    yield windows, each.policy, per_cent(ours), theirs, 100 * ours.mean - theirs, 100 * each.proven

    columns = ["windows", "policy", "% served", "Table 3.4", "difference", "% proven"]
    table(f"Share served on {days} days, with a work limit of {work_limit:g}", columns, rows())


def gaps(arguments: argparse.Namespace) -> None:
    def rows() -> Iterator[Sequence[object]]:
        for windows in TABLE_3_4:
            found = dispatch(load(arguments, windows, 1), {"myopic-delay": policy_named("myopic-delay")})
            (played,) = found.policies[0].days
            yield windows, played.requests, played.served, *found.hindsight[0], per_cent(found.policies[0].gap)

    columns = ["windows", "requests", "myopic-delay", "best plan in hindsight", "bound", "gap %"]
    table("Hindsight on the first day", columns, rows())


if __name__ == "__main__":
    suites = {
        "decisions": partial(decisions, ["deadline"]),
        "myopic": partial(shares, SHIPPED[:2], 10, WORK_LIMIT),
        "scenarios": partial(shares, SHIPPED[2:], 3, 3000),
        "hindsight": gaps,
        "decisions-other-types": partial(decisions, ["fixed", "hourly", "random"]),
        "scenarios-in-full": partial(shares, SHIPPED[2:], 10, WORK_LIMIT),
    }
    main(__doc__, suites)
