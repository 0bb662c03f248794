"""The nine neighbourhoods of the simulated annealing. Each changes routes in place, at random, or does nothing."""

from random import Random

from .costing import Stop

Draft = list[list[Stop]]


def _any_stop(routes: Draft, rng: Random) -> tuple[list[Stop], int]:
    """A route and a position in it. There must be a stop somewhere."""
    position = rng.randrange(sum(map(len, routes)))
    for route in routes:
        if position < len(route):
            break
        position -= len(route)
    return route, position


def _put(stop: Stop, routes: Draft, rng: Random) -> None:
    route = rng.choice(routes)
    route.insert(rng.randint(0, len(route)), stop)


def _segment(route: list[Stop], rng: Random) -> slice:
    return slice(*sorted((rng.randint(0, len(route)), rng.randint(0, len(route)))))


def relocate(routes: Draft, sites: int, rng: Random) -> None:
    route, position = _any_stop(routes, rng)
    _put(route.pop(position), routes, rng)


def swap(routes: Draft, sites: int, rng: Random) -> None:
    """Two sites trade places and the waits stay, so that the timetable hardly moves. One site may be unused."""
    route, position = _any_stop(routes, rng)
    trade = {route[position][0]: (other := rng.randrange(sites)), other: route[position][0]}
    for route in routes:
        route[:] = [(trade.get(site, site), steps) for site, steps in route]


def invert(routes: Draft, sites: int, rng: Random) -> None:
    route, _ = _any_stop(routes, rng)
    segment = _segment(route, rng)
    route[segment] = route[segment][::-1]


def cross_exchange(routes: Draft, sites: int, rng: Random) -> None:
    if len(routes) > 1:
        one, other = rng.sample(routes, 2)
        given, taken = _segment(one, rng), _segment(other, rng)
        one[given], other[taken] = other[taken], one[given]


def insert_site(routes: Draft, sites: int, rng: Random) -> None:
    if unused := sorted(set(range(sites)) - {site for route in routes for site, _ in route}):
        longest = max((steps for route in routes for _, steps in route), default=1)
        _put((rng.choice(unused), rng.randint(1, (longest + 1) // 2)), routes, rng)


def remove_site(routes: Draft, sites: int, rng: Random) -> None:
    """A neighbour on the route inherits the wait."""
    route, position = _any_stop(routes, rng)
    _, freed = route.pop(position)
    if route:
        change_wait(route, min(max(position - rng.randint(0, 1), 0), len(route) - 1), freed)


def lengthen_wait(routes: Draft, sites: int, rng: Random) -> None:
    route, position = _any_stop(routes, rng)
    change_wait(route, position, _amount(route[position][1], rng))


def shorten_wait(routes: Draft, sites: int, rng: Random) -> None:
    route, position = _any_stop(routes, rng)
    if route[position][1] > 1:
        change_wait(route, position, -_amount(route[position][1] - 1, rng))


def transfer_wait(routes: Draft, sites: int, rng: Random) -> None:
    route, position = _any_stop(routes, rng)
    if route[position][1] > 1:
        steps = _amount(route[position][1] - 1, rng)
        change_wait(route, position, -steps)
        change_wait(route, rng.randrange(len(route)), steps)


def _amount(most: int, rng: Random) -> int:
    """From 1 to `most`, with small amounts the likelier."""
    return rng.randint(1, rng.randint(1, most))


def change_wait(route: list[Stop], position: int, steps: int) -> None:
    route[position] = (route[position][0], route[position][1] + steps)


MOVES = (
    relocate,
    swap,
    invert,
    cross_exchange,
    insert_site,
    remove_site,
    lengthen_wait,
    shorten_wait,
    transfer_wait,
)
