"""A simple cause of infeasibility, where there is one."""

from ...instances.stops import stops_of
from ...instances.vrptw import DeliveryInstance
from ..routing import causes


def simple_cause(instance: DeliveryInstance) -> str | None:
    return causes.simple_cause(stops_of(instance))
