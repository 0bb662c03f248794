"""An upper bound that takes no search."""

from ...instances.mttoptw import MTTOPTW
from ...models.mttoptw.graph import graph_of
from ..routing.search import PlanSearch


def quick_bound(instance: MTTOPTW, search: PlanSearch) -> float:
    """No plan beats serving everybody who is within reach."""
    return -float(graph_of(instance).reward.sum())
