"""Random instances with stochastic demands, and the settings of the published benchmarks."""

import math
from typing import Any, Literal

import numpy as np

from ..arguments import number, whole
from ..base import Instance, Objective
from ..errors import InputError, suggestion
from ..fields import ANY_TIME
from ..vrpsd import VRPSD, Recourse
from .vrptw import as_deliveries

# Louveaux and Salazar-González (2018) give every customer one of these: the weights of the values around 5.
_TRIANGLES = {"K3": (1, 2, 1), "K9": (1, 2, 3, 4, 5, 4, 3, 2, 1)}
_DEMANDS = ("poisson", "fixed", *_TRIANGLES)


def generate(
    customers: int = 15,
    seed: int = 0,
    *,
    capacity: int = 40,
    recourse: Recourse = "detour",
    load_factor: float | None = 1.0,
    days: int | None = None,
    objective: Objective = "distance",
) -> VRPSD:
    """Poisson demands with means from 4 to 14. With `days`, as many scenarios, each busy or quiet for everybody."""
    whole("capacity", capacity, 1)
    rng = np.random.default_rng(seed)
    points = np.vstack(([50, 50], rng.integers(0, 101, (whole("customers", customers), 2)))).astype(np.float64)
    means = np.minimum(rng.integers(4, 15, customers), capacity / 2)
    demands: dict[str, Any] = {"customers": [{"demand": {"poisson": mean}} for mean in means]}
    if days is not None:
        busy = rng.uniform(0.7, 1.3, (whole("days", days, 1, 100_000), 1))
        demands = {"customers": [{}] * customers, "scenarios": rng.poisson(busy * means)}
    return VRPSD(
        name=f"vrpsd-{customers}-{seed}",
        network={"coordinates": points},
        capacity=capacity,
        recourse=recourse,
        load_factor=load_factor,
        objective=objective,
        **demands,
    )


def with_paper_settings(
    source: Instance, *, demands: str = "poisson", times: Literal["refuse", "drop"] = "refuse"
) -> VRPSD:
    """The source's demands as Poisson means or, as `fixed`, just as they are. `K3` and `K9` replace them."""
    source = as_deliveries(source, "vrpsd")
    if demands not in _DEMANDS:
        raise InputError(f"demands: unknown kind {demands!r}: {suggestion(demands, _DEMANDS)}")
    if times not in ("refuse", "drop"):
        raise InputError(f"times: must be refuse or drop, not {times!r}")
    timed = source.horizon is not None or any(customer.window != ANY_TIME for customer in source.customers)
    if timed and times == "refuse":
        raise InputError("vrpsd has no time windows or horizon, but this file has; --set times=drop leaves them out")
    if not math.isfinite(number("capacity", source.load_limit)):
        raise InputError("capacity: vrpsd needs one, and this file gives none; state it in the file")
    return VRPSD(
        name=source.name,
        network=source.network,
        capacity=source.capacity,
        vehicles=source.vehicles,
        objective=source.objective,
        customers=[
            {"location": customer.location, "name": customer.name, "demand": _random(customer.demand, demands)}
            for customer in source.customers
        ],
    )


def _random(amount: float, kind: str) -> Any:
    if kind not in _TRIANGLES:
        return {"poisson": amount} if kind == "poisson" else amount
    weights = np.array(_TRIANGLES[kind])
    values = 5 + np.arange(len(weights)) - len(weights) // 2
    return {"values": values.tolist(), "probabilities": (weights / weights.sum()).tolist()}
