"""Truncation and high risks weaken the pricer's bounds, but listing needs none. So `milp` gets a turn."""

from ...instances.chance_vrptw import ChanceVRPTW
from ..routing.search import PlanSearch
from ..routing.turns import Turns
from . import Options

MOST_CUSTOMERS = 30  # with more, routes that are few enough to list are also easy to price
HIGH_RISK = 0.25  # under truncation, the pricer's bounds then say next to nothing about waiting


def arrange(instance: ChanceVRPTW, search: PlanSearch, options: Options) -> None:
    def run() -> None:
        with search.limits.clock_stopped():
            from .milp import run as milp
        milp(instance, search, options)

    if len(instance.customers) <= MOST_CUSTOMERS and not options.hybrid:
        Turns(search, "milp", run).arrange(at_once=instance.truncate and instance.risk > HIGH_RISK)
