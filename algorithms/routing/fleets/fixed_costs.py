"""The least that any plan pays in fixed costs: those of the cheapest whole vehicles that have room for the load.

Without this row the master spreads the fixed costs over the customers by their demands. A fuller label is then always
the cheaper one, so that few are dominated, and pricing is slow.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

_MOST_STEPS = 20_000


class Offer(NamedTuple):
    price: float
    room: float
    vehicles: int


def cheapest_cover(offers: Sequence[Offer], load: float) -> float:
    """A lower bound on the price of enough room, by depth-first search. It is exact unless the steps run out."""
    ordered = sorted(offers, key=lambda offer: offer.price / offer.room)
    best, waiting = math.inf, [(0, 0.0, load)]
    for _ in range(_MOST_STEPS):
        if not waiting:
            break
        place, paid, missing = waiting.pop()
        if missing <= 0:
            best = min(best, paid)
        # No later offer has a lower price for a unit of room.
        elif place < len(ordered) and paid + missing * ordered[place].price / ordered[place].room * (1 - 1e-12) < best:
            price, room, vehicles = ordered[place]
            for taken in range(min(vehicles, math.ceil(missing / room)) + 1):
                waiting.append((place + 1, paid + taken * price, missing - taken * room))
    return min([best, *(paid for _, paid, _ in waiting)])
