"""Random robust instances, and the settings of Hu et al. (2018, section 5.1)."""

from ..base import Instance, Objective
from ..robust_vrptw import RobustVRPTW
from . import vrptw


def generate(
    customers: int = 25,
    seed: int = 0,
    *,
    deviation: float = 0.2,
    budget_share: float = 0.3,
    window_width: float = 60,
    horizon: float = 400,
    capacity: float = 120,
    objective: Objective = "vehicles-then-distance",
    sizes: int = 1,
    depots: int = 1,
    open_routes: bool = False,
    max_distance: float | None = None,
    optional: float = 0.0,
) -> RobustVRPTW:
    """Feasible for any deviation up to 0.25, unless `max_distance` is tight. `optional` needs `objective=distance`."""
    nominal = vrptw.generate(
        customers,
        seed,
        window_width=window_width,
        horizon=horizon,
        capacity=capacity,
        sizes=sizes,
        depots=depots,
        open_routes=open_routes,
        max_distance=max_distance,
        optional=optional,
    )
    robust = _uncertain(nominal, deviation, budget_share)
    return robust.replace(name=f"robust-vrptw-{customers}-{seed}", objective=objective)


def with_paper_settings(source: Instance) -> RobustVRPTW:
    """Deviations of 0.2, vehicles before distance, and a budget share of 0.3 or, for Solomon's type 2, of 0.2.

    Type 2 is told by its large vehicles: 700 or 1,000, where type 1 has 200. Where customers are optional, the
    objective stays `distance`.
    """
    large = (getattr(source, "capacity", None) or 0) >= 700
    robust = _uncertain(source, 0.2, 0.2 if large else 0.3)
    return robust if "penalty" in robust.features else robust.replace(objective="vehicles-then-distance")


def _uncertain(source: Instance, deviation: float, budget_share: float) -> RobustVRPTW:
    uncertainty = {"relative_deviation": deviation, "budget_share": budget_share}
    fields = vrptw.shared_fields(source, "robust-vrptw")
    return RobustVRPTW(**fields, demand_uncertainty=uncertainty, time_uncertainty=uncertainty)
