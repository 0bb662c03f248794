"""The instances that a trade-off solves: the deterministic one, and one for each combination of the settings."""

from collections.abc import Callable, Iterable, Mapping
from itertools import product
from typing import Any, NamedTuple

from ...instances.arguments import level, number
from ...instances.base import Instance
from ...instances.chance_vrptw import ChanceVRPTW
from ...instances.errors import InputError
from ...instances.generators.vrptw import with_paper_settings as nominal
from ...instances.logs.estimation import with_times
from ...instances.record import fields_of

Ranges = Mapping[str, Iterable[float] | None]

_USUAL: dict[str, dict[str, list[float]]] = {
    "robust-vrptw": {"budget": [1, 2, 3, 5]},
    "chance-vrptw": {"risk": [0.2, 0.1, 0.05, 0.01]},
}
_NOT_OF = {"robust-vrptw": "risk", "chance-vrptw": "budget"}
_MOST_VARIANTS = 1000


class Variant(NamedTuple):
    settings: dict[str, float]  # none for the deterministic plan
    instance: Instance


def variants(estimate: Callable[[float | None], Instance], ranges: Ranges) -> list[Variant]:
    """`estimate` gives the uncertain instance at a quantile, or at the usual one."""
    base = estimate(None)
    given = {name: _checked(name, values) for name, values in ranges.items() if values is not None}
    if (wrong := _NOT_OF[base.problem]) in given:
        raise InputError(f"{wrong}s: {base.problem} has none; budgets are for robust-vrptw, and risks for chance-vrptw")
    if base.problem == "robust-vrptw" and given.keys() >= {"deviation", "quantile"}:
        raise InputError("deviations and quantiles both set how far values may rise; give one of them")
    given = given or dict(_USUAL[base.problem])
    grid = [dict(zip(given, values, strict=True)) for values in product(*given.values())]
    if len(grid) > _MOST_VARIANTS:
        raise InputError(f"the ranges give {len(grid):,} combinations, and the limit is {_MOST_VARIANTS:,}")
    estimates = {None: base} | {quantile: estimate(quantile) for quantile in given.get("quantile", ())}
    cautious = (Variant(settings, _changed(estimates[settings.get("quantile")], settings)) for settings in grid)
    return [Variant({}, _deterministic(base)), *cautious]


def _checked(name: str, values: Iterable[float]) -> list[float]:
    if not isinstance(values, Iterable) or not (values := list(values)):
        raise InputError(f"{name}s: must be a list of numbers")
    checked = [level("risks", each, 0.05) if name == "risk" else number(f"{name}s", each, 0, 1e9) for each in values]
    if name == "budget" and any(value > 1 and not value.is_integer() for value in checked):
        raise InputError("budgets: must be whole numbers, or shares of a route between 0 and 1")
    return list(dict.fromkeys(checked))


def _deterministic(instance: Instance) -> Instance:
    """At the means, and with the cost that the other plans have."""
    if not isinstance(instance, ChanceVRPTW):
        return nominal(instance)
    days = instance.time_uncertainty.observations
    network = instance.network if days is None else with_times(instance, days.mean(axis=0))
    return instance.replace(network=network, time_uncertainty={"relative_std": 0})


def _changed(instance: Instance, settings: Mapping[str, float]) -> Instance:
    if isinstance(instance, ChanceVRPTW):
        changes: dict[str, Any] = {"risk": settings.get("risk", instance.risk)}
        if "deviation" in settings:
            given = instance.time_uncertainty
            if given.observations is not None or given.covariance is not None:
                raise InputError("deviations: observed days or a covariance already give them; vary the risks instead")
            changes["time_uncertainty"] = {"relative_std": settings["deviation"], "correlation": given.correlation}
        return instance.replace(**changes)
    change: dict[str, float | None] = {}
    if (budget := settings.get("budget")) is not None:
        is_share = 0 < budget < 1
        change |= {"budget": None if is_share else int(budget), "budget_share": budget if is_share else None}
    if "deviation" in settings:
        change |= {"relative_deviation": settings["deviation"], "deviation": None}
    parts = {name: getattr(instance, name) for name in ("demand_uncertainty", "time_uncertainty")}
    return instance.replace(**{name: fields_of(part) | change for name, part in parts.items() if part is not None})
