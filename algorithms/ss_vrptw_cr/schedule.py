"""The progressive schedules of section 9.6: anneal on coarse times and waits first, and then on finer ones."""

import math
from collections.abc import Callable
from itertools import product
from typing import NamedTuple

from ...instances.errors import InputError
from ...instances.ss_vrptw_cr import SSVRPTWCR
from ..routing.search import PlanSearch
from ..routing.stages import WARM_START_SHARE
from . import Options


class Phase(NamedTuple):
    wait_multiple: int
    scale: int


def phases_of(instance: SSVRPTWCR, options: Options) -> list[Phase]:
    """For each multiple, each scale. A plan of any phase is a plan of the instance."""
    if options.scales and options.scale != 1:
        raise InputError("scales: cannot be combined with scale; end the list with the finest scale that you want")
    for multiple in options.wait_multiples:
        if multiple % instance.wait_multiple:
            raise InputError(
                f"wait_multiples: {multiple} is no multiple of the instance's wait_multiple, {instance.wait_multiple}"
            )
    multiples, scales = options.wait_multiples or (instance.wait_multiple,), options.scales or (options.scale,)
    return [Phase(*pair) for pair in product(multiples, scales)]


def share_of_limits(search: PlanSearch, phases_left: int) -> Callable[[], bool]:
    """Tells when a phase has used its even share of the time or work that is left. The last phase may use it all."""
    limits = search.limits
    seconds = work = math.inf
    if phases_left > 1:
        time_limit = limits.time_limit * (WARM_START_SHARE if search.brief else 1)
        seconds = limits.seconds + (time_limit - limits.seconds) / phases_left
        work = limits.work + (limits.work_limit - limits.work) / phases_left
    return lambda: limits.seconds > seconds or limits.work > work
