"""A simple cause of infeasibility, where there is one."""

from ...instances.vrprdl import RoamingInstance
from ...models.vrprdl.nodes import stops_of
from ..routing import causes


def simple_cause(instance: RoamingInstance) -> str | None:
    return causes.simple_cause(stops_of(instance))
