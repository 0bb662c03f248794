"""Plays dispatch policies on the same days, and holds each against what hindsight could have served."""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import Executor
from dataclasses import asdict, dataclass
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from ...algorithms.result import unless_interrupted
from ...algorithms.solve import solve
from ...instances.arguments import limit, require_callbacks, require_executor, whole
from ...instances.display import Displayed
from ...instances.errors import InputError
from ...instances.generators.same_day import sample_requests
from ...instances.same_day import SameDay
from ...models.same_day.process import Day, IllegalMove, Policy, simulate_day
from ..estimates import Estimate, estimate
from ..tasks import tasks_on
from .policies import Myopic, ScenarioPlanning
from .subproblem import warm_up

CONFIDENCE = 0.95
HINDSIGHT_WORK = 2e7
MOST_DAYS = 10_000
_DAY_STREAM, _POLICY_STREAM = 1, 2  # keep a policy's random numbers apart from those that made the day


class Hindsight(NamedTuple):
    """With all of a day's requests known, some plan serves `served` and none serves more than `bound`."""

    served: int
    bound: int


@dataclass(frozen=True, repr=False)
class PolicyResult(Displayed):
    """What one policy achieved.

    Attributes:
        policy: Its name.
        share: The share of each day's requests that it served.
        gain: How much more that is than the first policy's, day by day.
        gap: The part of the hindsight bound that it misses.
        proven: The share of its subproblems whose reward was proven optimal.
        duration_proven: The share whose duration was proven shortest too.
        days: Each day's plan and trips.
    """

    policy: str
    share: Estimate
    gain: Estimate | None
    gap: Estimate | None
    proven: float | None
    duration_proven: float | None
    seconds_per_decision: float | None
    days: list[Day]


@dataclass(frozen=True, repr=False)
class Comparison(Displayed):
    """Several policies, played on the same days.

    Attributes:
        names: The names of the days.
        policies: What each policy achieved.
        hindsight: For each day, the number `served` by the best plan found with hindsight, and the `bound` on it.
        hindsight_share: That bound, as a share of the day's requests.
    """

    names: list[str]
    policies: list[PolicyResult]
    hindsight: list[Hindsight] | None
    hindsight_share: Estimate | None

    def to_dict(self) -> dict[str, Any]:
        fields: dict[str, Any] = {"version": 1, "confidence": CONFIDENCE, **asdict(self)}
        fields["hindsight"] = self.hindsight and [each._asdict() for each in self.hindsight]
        for day in (day for policy in fields["policies"] for day in policy["days"]):
            day["routes"], day["trips"] = day.pop("plan").routes, [trip._asdict() for trip in day["trips"]]
        return fields


def dispatch(
    instances: SameDay | Sequence[SameDay],
    policies: Mapping[str, Policy],
    *,
    days: int | None = None,
    seed: int = 0,
    hindsight_work: float | None = HINDSIGHT_WORK,
    executor: Executor | None = None,
    progress: Callable[[int, int], None] | None = None,
) -> Comparison:
    """Compare policies on each instance's recorded day or, given `days`, on that many days drawn from its arrivals.

    `hindsight_work` is the work limit of each day's hindsight solve; None leaves it out. `progress` is called with the
    number of tasks done and their total. The result depends on the seed, but not on the executor.

    Examples:
        >>> city = rp.generate("same-day", customers=5, seed=1)
        >>> comparison = rp.dispatch(city, {"at once": rp.Myopic(), "delayed": rp.Myopic(delay=True)}, days=2)
        >>> [(each.policy, round(each.share.mean, 2)) for each in comparison.policies]
        [('at once', 0.88), ('delayed', 0.88)]
    """
    limit("hindsight_work", hindsight_work)
    require_executor(executor)
    require_callbacks(progress=progress)
    played = days_to_play(instances if isinstance(instances, Sequence) else [instances], days, seed)
    if not isinstance(policies, Mapping) or not policies:
        raise InputError('policies: expected at least one, by name, such as {"myopic": Myopic()}')
    for name, policy in policies.items():
        if isinstance(policy, type) or not callable(getattr(policy, "decide", None)):
            raise InputError(
                f"policy {name}: expected an object with a method decide(state), such as Myopic(), not {policy!r}"
            )
    tasks: dict[tuple[str | None, int], Callable[[], Any]] = {}
    for index, day in enumerate(played):
        for name, policy in policies.items():
            tasks[name, index] = partial(_play, day, name, policy, (seed, index, _POLICY_STREAM))
        if hindsight_work is not None:
            tasks[None, index] = partial(hindsight, day, hindsight_work)
    done = _run_all(tasks, executor, progress or (lambda done, total: None))
    outcomes = {name: [done[name, index] for index in range(len(played))] for name in policies}
    bounds = None if hindsight_work is None else [done[None, index] for index in range(len(played))]
    return _compare([day.name for day in played], outcomes, bounds)


def days_to_play(instances: Sequence[SameDay], days: int | None, seed: int) -> list[SameDay]:
    if days is not None:
        whole("days", days, 1, MOST_DAYS)
    whole("seed", seed)
    if not instances or not all(isinstance(instance, SameDay) for instance in instances):
        raise InputError("dispatch needs same-day instances; --problem same-day builds one on a file's locations")
    played = []
    for position, instance in enumerate(instances):
        if days is None and instance.requests is None:
            raise InputError(f"{instance.name or 'the instance'} has no recorded day; say how many to draw with --days")
        for index in range(days or 0):
            requests = sample_requests(instance.arrivals, np.random.default_rng((seed, index, _DAY_STREAM, position)))
            played.append(instance.replace(name=f"{instance.name} day {index + 1}".strip(), requests=requests))
    return played or list(instances)


def hindsight(day: SameDay, work_limit: float = HINDSIGHT_WORK) -> Hindsight:
    """Whatever a policy drives is a plan of the MTTOPTW with all requests known, so that problem's bound holds."""
    result = unless_interrupted(solve(day.hindsight, work_limit=work_limit))
    return Hindsight(
        round(result.objective or 0), len(day.requests or ()) if result.bound is None else round(result.bound)
    )


def _play(day: SameDay, name: str, policy: Policy, seed: tuple[int, ...]) -> Day:
    if isinstance(policy, Myopic | ScenarioPlanning):
        warm_up()
    try:
        return simulate_day(day, policy, np.random.default_rng(seed))
    except IllegalMove as error:
        raise IllegalMove(f"policy {name} on {day.name or 'the day'}: {error}") from None


def _run_all(
    work: Mapping[Any, Callable[[], Any]], executor: Executor | None, progress: Callable[[int, int], None]
) -> dict[Any, Any]:
    done: dict[Any, Any] = {}

    def note(key: Any, get_result: Callable[[], Any]) -> None:
        done[key] = get_result()
        progress(len(done), len(work))

    progress(0, len(work))
    with tasks_on(executor) as tasks:
        for key, task in work.items():
            tasks.start(task, partial(note, key))
    return done


def _compare(names: list[str], outcomes: dict[str, list[Day]], bounds: list[Hindsight] | None) -> Comparison:
    served = np.array([[day.served for day in days] for days in outcomes.values()])
    requests = np.array([day.requests for day in next(iter(outcomes.values()))])
    most = np.array([each.bound for each in bounds or ()])
    if bounds and np.any(served > most):
        raise RuntimeError("internal error: a policy beats the hindsight bound; please report it")
    results = []
    for position, (name, days) in enumerate(outcomes.items()):
        totals = sum((Counter(day.statistics) for day in days), Counter[str]())
        results.append(
            PolicyResult(
                policy=name,
                share=_mean_share(served[position], requests, lowest=0.0),
                gain=_mean_share(served[position] - served[0], requests, lowest=-1.0) if position else None,
                gap=_mean_share(most - served[position], most, lowest=0.0) if bounds else None,
                proven=_ratio(totals["proven"], totals["subproblems"]),
                duration_proven=_ratio(totals["duration proven"], totals["subproblems"]),
                seconds_per_decision=_ratio(sum(day.seconds for day in days), sum(day.decisions for day in days)),
                days=days,
            )
        )
    return Comparison(names, results, bounds, _mean_share(most, requests, lowest=0.0) if bounds else None)


def _mean_share(parts: np.ndarray, wholes: np.ndarray, lowest: float) -> Estimate:
    """Days with nothing to share out are left out. After one day alone, the interval is the whole range."""
    shares = parts[wholes > 0] / wholes[wholes > 0]
    if len(shares) < 2:
        return Estimate(float(shares.sum()), lowest, 1.0)
    found = estimate(shares, CONFIDENCE)
    low = found.low
    if lowest < 0 and np.isin(shares, (0, 1)).all():  # a gain is no count: a day not yet seen may bring a loss
        low -= estimate((shares < 0).astype(float), CONFIDENCE).high
    return Estimate(found.mean, max(lowest, low), min(1.0, found.high))


def _ratio(part: float, whole: float) -> float | None:
    return part / whole if whole else None
