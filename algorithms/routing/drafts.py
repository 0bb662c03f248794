"""A plan under construction, as the compiled insertions of ruin and recreate see it."""

from typing import NamedTuple

from ...instances.fields import Floats, Integers
from ..engines.kernel import inner_kernel


class Draft(NamedTuple):
    """One row for each vehicle. Only the first `lengths[vehicle]` nodes of a row count; an empty route costs 0."""

    routes: Integers
    lengths: Integers
    costs: Floats


@inner_kernel
def copy_with(route: Integers, length: int, position: int, stop: int, into: Integers) -> None:
    """The route with one more stop. `into` may be the route itself."""
    for index in range(length - 1, -1, -1):
        into[index + (index >= position)] = route[index]
    into[position] = stop


@inner_kernel
def place(draft: Draft, vehicle: int, position: int, stop: int, cost: float) -> None:
    """Add a stop to a vehicle's route, which then costs so much."""
    copy_with(draft.routes[vehicle], draft.lengths[vehicle], position, stop, draft.routes[vehicle])
    draft.lengths[vehicle] += 1
    draft.costs[vehicle] = cost
