"""Stochastic instances as in Sampaio et al. (2019): a deterministic instance's times become the means."""

from ..base import Instance
from ..errors import InputError
from ..stochastic_vrprdl import Disruption, StochasticVRPRDL
from ..vrprdl import VRPRDL
from . import vrprdl


def generate(
    customers: int = 8,
    seed: int = 0,
    *,
    recourse: str = "reschedule-next",
    scenarios: int = 30,
    congestion: float = 0.35,
    cv2: float = 0.25,
    max_stops: int = 5,
) -> StochasticVRPRDL:
    """An instance of the `vrprdl` generator, with that many `scenarios` of traffic drawn by a `disruption`."""
    source = vrprdl.generate(customers, seed, max_stops=max_stops)
    disruption = {"congestion": congestion, "cv2": cv2, "count": scenarios, "seed": seed}
    instance = with_paper_settings(source).replace(disruption=disruption, recourse=recourse)
    network = {**dict(instance.network), "travel_time": source.network.times / (1 + congestion)}
    return instance.replace(name=f"stochastic-{source.name}", network=network)


def with_paper_settings(source: Instance) -> StochasticVRPRDL:
    """Gamma delays of 35 % on average, on top of times that are shorter by as much. The windows stay as they are."""
    if not isinstance(source, VRPRDL):
        raise InputError(
            f"stochastic-vrprdl needs itineraries, which a {source.problem} file does not have; use a vrprdl file"
        )
    disruption, fields = Disruption(), source.to_dict()
    fields["network"]["travel_time"] = source.network.times / (1 + disruption.congestion)
    if source.network.coordinates is None:
        fields["network"]["distance"] = source.network.distances
    return StochasticVRPRDL(**fields | {"problem": "stochastic-vrprdl", "disruption": disruption})
