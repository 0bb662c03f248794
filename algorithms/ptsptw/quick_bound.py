"""A lower bound that takes no search."""

from ...instances.ptsptw import PTSPTW
from ..routing.search import PlanSearch
from .completion import least_approaches
from .data import data_of


def quick_bound(instance: PTSPTW, search: PlanSearch) -> float:
    """Each customer is reached at best from the nearest one that is present, and nobody is late."""
    return float(least_approaches(data_of(instance)).sum())
