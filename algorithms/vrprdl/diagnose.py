"""A simple cause of infeasibility, where there is one."""

from ...instances.vrprdl import RoamingInstance
from ...models.vrprdl.nodes import stops_of
from ..routing import diagnose


def simple_cause(instance: RoamingInstance) -> str | None:
    return diagnose.simple_cause(stops_of(instance))
