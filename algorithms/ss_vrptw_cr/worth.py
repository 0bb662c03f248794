"""What a plan, or the beginning of one, is worth: the compiled counterpart of the evaluator.

    worth = Σ over visits of  (expected accepted among its settled requests + Σ mass[v, y]·V(v, y))

`mass` is the distribution in which the settled requests leave the vehicle (`acceptance.py`), and V is the visit bound's
value function for the remaining ones (`visit_bound.py`).
"""

from ...instances.fields import Floats
from ..engines.kernel import Records, inner_kernel, kernel
from .acceptance import accept_requests
from .data import Data, suits
from .loads import loaded_worth
from .visit_bound import best_policy
from .workspace import JointStates, Workspace


@kernel
def worth(data: Data, visits: Records, settled: int, rewards: Floats, space: Workspace, states: JointStates) -> float:
    """How many of the first `settled` requests the visits can expect to accept, plus their bound for the other ones.

    With every request settled this is the exact value of a plan. Otherwise it holds for each plan whose further visits
    suit none of the settled requests: those are then assigned and handled exactly as here, and each visit goes on
    from the state in which they leave it. NaN means that there are too many states to tell.
    """
    _assign(data, visits, settled, space)
    mass, values = space.mass, space.values
    total = 0.0
    for number in range(len(visits)):
        visit = visits[number]
        if space.counts[number] and space.demands[visit["vehicle"]] > data.capacity:
            continue
        requests = space.assigned[number, : space.counts[number]]
        accepted, low, high = accept_requests(data, visit, requests, space.no_policy, mass, space.chances)
        total += accepted
        unfinished = settled < data.revealed[visit["leave"]]
        if unfinished:
            best_policy(data, visit, settled, low, rewards, space.no_policy, values)
        for position in range(len(mass)):
            for free in range(low, high + 1):
                if unfinished:
                    total += mass[position, free] * values[position, free]
                mass[position, free] = 0.0
    for vehicle in range(data.fleet):
        if space.demands[vehicle] > data.capacity:
            total += loaded_worth(data, visits, vehicle, settled, rewards, space, states)
    return total


@inner_kernel
def _assign(data: Data, visits: Records, settled: int, space: Workspace) -> None:
    """Give each settled request to the suitable visit with the fewest so far; ties go to the lowest site."""
    counts, suitable, choices = space.counts, space.suitable, space.choices
    for vehicle in range(data.fleet):
        space.demands[vehicle] = 0.0
    for index in range(settled):
        choices[index], space.chances[index] = 0, 0.0
    for number in range(len(visits)):
        visit, counts[number] = visits[number], 0
        first = data.first_suited[visit["site"], visit["arrive"]]
        for index in range(max(first, 0), min(settled, data.revealed[visit["leave"]])):
            suitable[choices[index], index] = number  # kept only if the next line counts it, which spares a branch
            choices[index] += suits(data.trips[index, visit["site"]], visit)

    for index in range(settled):
        if choices[index] == 0:
            space.owner[index] = -1
            continue
        owner = suitable[0, index]
        for choice in range(1, choices[index]):
            other = suitable[choice, index]
            if (counts[other], visits[other]["site"]) < (counts[owner], visits[owner]["site"]):
                owner = other
        space.owner[index] = owner
        space.assigned[owner, counts[owner]] = index
        counts[owner] += 1
        space.demands[visits[owner]["vehicle"]] += data.requests[index]["demand"]
