"""A lower bound that takes no search."""

from ...instances.ss_vrptw_cr import SSVRPTWCR
from ..routing.search import PlanSearch
from .data import data_of
from .multipliers import unreachable_requests


def quick_bound(instance: SSVRPTWCR, search: PlanSearch) -> float:
    return unreachable_requests(data_of(instance))
