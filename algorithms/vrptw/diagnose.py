"""A simple cause of infeasibility, where there is one."""

from ...instances.vrptw import DeliveryInstance
from ...models.vrptw.nodes import stops_of
from ..routing import diagnose


def simple_cause(instance: DeliveryInstance) -> str | None:
    return diagnose.simple_cause(stops_of(instance))
