"""The vehicle type of each route: as the plan states it, or else the cheapest choice that is feasible."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence

import numpy as np

from ...instances.fields import Flags, Floats
from ...instances.vehicles import Vehicle, type_label
from ..driving import Driven
from ..report import Violation

_MOST_REASONS = 6


def with_types(
    types: Sequence[Vehicle], drivers: Mapping[int, Callable[[int], Driven]], stated: Sequence[int] | None
) -> tuple[list[Driven], list[Violation]]:
    """Each route as its type drives it, and all that is wrong. `drivers` drives a route, by its number, with a type."""
    if stated is None and len(types) > 1:
        return _assign(types, [list(map(driver, range(len(types)))) for driver in drivers.values()])
    driven, violations, used = [], [], Counter[int]()
    for number, driver in drivers.items():
        index = 0 if stated is None else stated[number - 1]
        if 0 <= index < len(types):
            driven.append(driver(index))
            violations += driven[-1].violations
            used[index] += 1
        else:
            known = f"the types are 0 to {len(types) - 1}" if len(types) > 1 else "the only type is 0"
            violations.append(
                Violation("unknown", f"route {number}: there is no vehicle type {index}; {known}", number)
            )
    for index, routes in sorted(used.items()):
        if routes > (count := types[index].count):
            message = f"the plan uses {routes} of {type_label(index, types[index])}, but its count is {count}"
            violations.append(Violation("count", message, amount=routes - count))
    return driven, violations


def _assign(types: Sequence[Vehicle], options: list[list[Driven]]) -> tuple[list[Driven], list[Violation]]:
    """`options` holds each route as each type would drive it. A route without a type is shown with the nearest fit."""
    shape = len(options), len(types)
    costs = np.reshape([option.cost for route in options for option in route], shape)
    suits = np.reshape([not option.violations for route in options for option in route], shape).astype(np.bool_)
    # No type drives more routes than there are, so that many of its vehicles stand for all.
    vehicles = np.repeat(np.arange(len(types)), [int(min(vehicle.count, len(options))) for vehicle in types]).tolist()
    chosen = _cheapest_matching(costs[:, vehicles], suits[:, vehicles])
    driven = [
        route[vehicles[chosen[row]]]
        if row in chosen
        else min(route, key=lambda each: (len(each.violations), each.cost))
        for row, route in enumerate(options)
    ]
    violations = []
    for row in np.flatnonzero(~suits.any(axis=1)).tolist():
        violations += [_no_type_suits(types, options[row]), *driven[row].violations]
    numbers = [route.timetable.route for route in driven]
    return driven, [*violations, *_shortages(types, suits, {row: vehicles[chosen[row]] for row in chosen}, numbers)]


def _cheapest_matching(costs: Floats, suits: Flags) -> dict[int, int]:
    """A vehicle for each route at the least cost or, if there is no such choice, for as many routes as possible."""
    from scipy.optimize import linear_sum_assignment

    rows, columns = linear_sum_assignment(~suits)
    if suits[rows, columns].sum() == len(suits):
        rows, columns = linear_sum_assignment(np.where(suits, costs, np.inf))
    return {row: column for row, column in zip(rows.tolist(), columns.tolist(), strict=True) if suits[row, column]}


def _no_type_suits(types: Sequence[Vehicle], options: list[Driven]) -> Violation:
    number = options[0].timetable.route
    reasons = [
        f"with {type_label(index, types[index])}, {option.violations[0].message.removeprefix(f'route {number}: ')}"
        for index, option in enumerate(options[:_MOST_REASONS])
    ]
    more = "; and so on" * (len(options) > _MOST_REASONS)
    return Violation("assignment", f"route {number}: no vehicle type can drive it: {'; '.join(reasons)}{more}", number)


def _shortages(
    types: Sequence[Vehicle], suits: Flags, given: dict[int, int], numbers: list[int]
) -> Iterator[Violation]:
    """Routes that outnumber all the vehicles that suit them (Hall's theorem).

    Start from a route that a largest matching leaves out. Every vehicle that suits it is taken; so is every vehicle
    that suits the routes which took those, and so on.
    """
    explained: set[int] = set()
    for first in np.flatnonzero(suits.any(axis=1)).tolist():
        if first in given or first in explained:
            continue
        rivals, before = {first}, 0
        while len(rivals) > before:
            wanted, before = np.asarray(suits[sorted(rivals)].any(axis=0)), len(rivals)
            rivals |= {row for row, index in given.items() if wanted[index]}
        rivals = {row for row in range(len(suits)) if suits[row].any() and not suits[row, ~wanted].any()}
        explained |= rivals
        indices = np.flatnonzero(wanted).tolist()
        count = sum(types[index].count for index in indices)
        routes = f"route{'s' * (len(rivals) > 1)} {', '.join(str(numbers[row]) for row in sorted(rivals))}"
        labels = " or ".join(type_label(index, types[index]) for index in indices)
        message = f"no assignment of types exists: {routes} can be driven only by {labels}, and the fleet has {count}"
        yield Violation("assignment", f"{message} of those", amount=len(rivals) - count)
