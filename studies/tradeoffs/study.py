"""Solves for several degrees of caution, and values every plan on the same days, which no solve has seen."""

from collections.abc import Callable, Iterable
from concurrent.futures import Executor
from dataclasses import asdict, dataclass, replace
from functools import partial
from typing import Any

from ...algorithms.result import Progress, Result
from ...algorithms.solve import solve
from ...instances.arguments import level, require_callbacks, require_executor, whole
from ...instances.base import Instance, require_instance
from ...instances.chance_vrptw import ChanceVRPTW
from ...instances.errors import InputError
from ...instances.logs.estimation import without_uncertainty
from ...instances.logs.logs import Logs
from ...instances.plan import as_plan
from ...instances.robust_vrptw import RobustVRPTW
from ..estimates import Estimate, estimate
from ..replay import drive_through, observed_days
from ..tasks import tasks_on
from .random_days import random_days
from .variants import Ranges, Variant, variants

RANDOM_DAYS = 1000
_MOST_DAYS = 1_000_000


@dataclass(frozen=True)
class Choice:
    """One plan of a trade-off.

    Attributes:
        settings: The budget, deviation, quantile or risk that it was solved for.
        result: The result of that solve.
        cost: Its cost over the days.
        reliability: The share of days with no failure at all.
        demand_failures: The share with an overload.
        time_failures: The share with a late arrival.
    """

    settings: dict[str, float]
    result: Result
    cost: Estimate | None = None
    reliability: Estimate | None = None
    demand_failures: Estimate | None = None
    time_failures: Estimate | None = None

    @property
    def label(self) -> str:
        return ", ".join(f"{name} {value:g}" for name, value in self.settings.items()) or "deterministic"

    def to_dict(self) -> dict[str, Any]:
        return {"label": self.label} | asdict(self) | {"result": self.result.to_dict()}


@dataclass(frozen=True)
class Study:
    """The deterministic plan comes first. `held_out` names the days of the valuation, unless they were random."""

    instance: Instance
    choices: list[Choice]
    days: int
    held_out: tuple[str, ...] | None
    confidence: float
    unobserved: tuple[str, ...]  # of `demand` and `time`, what never varies on those days
    interrupted: bool = False


def run_study(
    source: Instance | Logs,
    ranges: Ranges,
    days: int | None,
    confidence: float,
    seed: int,
    method: str,
    time_limit: float | None,
    executor: Executor | None,
    progress: Callable[[Progress], None] | None,
) -> Study:
    require_executor(executor)
    require_callbacks(progress=progress)
    confidence, seed = level("confidence", confidence, 0.95), whole("seed", seed)
    if isinstance(source, Logs):
        source = _uncertain(source, ranges)
        count = whole("days", max(2, len(source.days) // 3) if days is None else days, 2)
        planning, held_out = source.split(count)
        instance, named = source.instance, held_out.days
        solved = variants(planning.estimate, ranges)
        unobserved = tuple(name for name, log in (("demand", source.demands), ("time", source.times)) if log is None)
    else:
        instance, named = _random(source, ranges), None
        count = whole("days", RANDOM_DAYS if days is None else days, 2, _MOST_DAYS)
        solved = variants(lambda _: instance, ranges)
        unobserved = ("demand",) if getattr(instance, "demand_uncertainty", None) is None else ()
        unobserved += ("time",) if getattr(instance, "time_uncertainty", None) is None else ()
    task = partial(solve, time_limit=time_limit, seed=seed, progress=progress)
    choices, interrupted = _solve_all(solved, task, method, executor)

    plans = {at: as_plan(choice.result) for at, choice in enumerate(choices) if choice.result.routes is not None}
    if isinstance(source, Logs):
        # Gaps in the held-out days are filled from the whole log: the plans are made, so this cannot bias them.
        given = observed_days(source, named or ())
    else:
        assert isinstance(source, RobustVRPTW | ChanceVRPTW)
        given = random_days(source, list(plans.values()), count, seed)
    # A value that no log gives is the one that the deterministic plan was made for.
    for at, found in zip(plans, drive_through(solved[0].instance, list(plans.values()), given), strict=True):
        names = ("objective", "no failure", "demand failure", "time failure")
        estimates = (estimate(found[name], confidence) for name in names)
        choices[at] = Choice(choices[at].settings, choices[at].result, *estimates)
    return Study(instance, choices, count, named, confidence, unobserved, interrupted)


def _uncertain(logs: Logs, ranges: Ranges) -> Logs:
    if logs.instance.problem == "vrptw":
        problem = "robust-vrptw" if ranges["risk"] is None else "chance-vrptw"
        logs = replace(logs, instance=without_uncertainty([], logs.instance, problem, {})[0])
    _require_problem(logs.instance)
    return logs


def _random(instance: Instance, ranges: Ranges) -> Instance:
    require_instance(instance)
    if instance.problem == "vrptw":
        raise InputError(
            "vrptw has no uncertainty: add logs with --observed-times or --observed-demands, "
            "or a paper's deviations with --problem robust-vrptw or chance-vrptw"
        )
    _require_problem(instance)
    if ranges["quantile"] is not None:
        raise InputError("quantiles: need logs; add --observed-times or --observed-demands")
    return instance


def _require_problem(instance: Instance) -> None:
    if not isinstance(instance, RobustVRPTW | ChanceVRPTW):
        raise InputError(f"{instance.problem} has no budgets or risks to vary; `routeproof simulate` values its plans")
    if getattr(instance, "periods", None):
        raise InputError("periods: a trade-off has one travel time for each arc and day; add --set periods=null")


def _solve_all(
    solved: Iterable[Variant], task: Callable[..., Result], method: str, executor: Executor | None
) -> tuple[list[Choice], bool]:
    """After Ctrl-C, the plans so far."""
    found: dict[int, Choice] = {}
    try:
        with tasks_on(executor) as tasks:

            def keep(position: int, variant: Variant, get_result: Callable[[], Result]) -> None:
                found[position] = Choice(variant.settings, get_result())
                if found[position].result.stopped == "interrupt" and not tasks.interrupted:
                    raise KeyboardInterrupt

            for position, variant in enumerate(solved):
                chosen = method if variant.settings else "auto"  # vrptw does not have every method of robust-vrptw
                tasks.start(partial(task, variant.instance, chosen), partial(keep, position, variant))
    except KeyboardInterrupt:
        if not found:
            raise
        return [found[position] for position in sorted(found)], True
    return [found[position] for position in sorted(found)], False
