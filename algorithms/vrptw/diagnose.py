"""A simple cause of infeasibility, where there is one."""

from ...instances.vrptw import DeliveryInstance
from ...models.stops import stops_of
from ..routing import causes


def simple_cause(instance: DeliveryInstance) -> str | None:
    return causes.simple_cause(stops_of(instance))
