"""A lower bound on the number of vehicles, for which the arc model's own relaxation is very weak.

Give each customer a weight. If no robust route weighs more than W, then

    vehicles ≥ (the weight of all customers) / W

It is a capacity cut whose demands we may choose. A small linear programme chooses them, and labelling finds W.
"""

import math

import numpy as np

from ...instances.fields import Floats
from ...models.stops import Stops
from ..engines.highs import LinearProgramme, Sparse
from ..routing.branch_and_price.problem import MAX_EFFORT, Priced, Prices
from ..routing.capacity import Capacity
from ..routing.pricer import LabellingPricer
from ..routing.search import PlanSearch

MOST_WORK = 3_000_000
_ROUNDING = 1e-6  # weights are at most 1, so their sums err by far less


def fewest_vehicles(stops: Stops, search: PlanSearch) -> int:
    """Maximise the total weight, with a row "weight ≤ 1" for each route found. Any weights give a valid bound."""
    customers, deadline = stops.customers, search.limits.work + MOST_WORK
    fewest = Capacity(stops).vehicles_for(np.ones(customers, np.bool_))
    if fewest >= search.upper:
        return fewest
    pricer, programme = LabellingPricer(stops, search), LinearProgramme(search)
    programme.add_columns(-np.ones(customers), np.zeros(customers), np.ones(customers))
    while search.limits.work < deadline and (optimum := programme.solve()):
        weights = np.clip(optimum.values, 0.0, 1.0)
        if weights.sum() <= fewest + _ROUNDING:  # more rows can only lower it
            break
        heavy = _heavier_than_one(pricer, stops, weights)
        if heavy.least is not None:
            fewest = max(fewest, math.ceil(weights.sum() / (1 - min(heavy.least, 0.0) + _ROUNDING) - _ROUNDING))
        if fewest >= search.upper or len(heavy.columns) == 0:
            break
        visits = [np.bincount(column.path, minlength=stops.nodes)[1:] for column in heavy.columns]
        programme.add_rows(np.full(len(visits), -np.inf), np.ones(len(visits)), Sparse.from_dense(visits))
    return fewest


def _heavier_than_one(pricer: LabellingPricer, stops: Stops, weights: Floats) -> Priced:
    """Under these prices a route's reduced cost is 1 less its weight."""
    prize = np.tile(np.append(-1.0, weights), (stops.nodes, 1))
    no_subsets = np.zeros((0, stops.nodes), np.bool_)
    prices = Prices(0.0, prize, stops.arcs, np.zeros(0), no_subsets, no_subsets, _ROUNDING)
    quick = pricer.price(prices, 0)
    return quick if len(quick.columns) else pricer.price(prices, MAX_EFFORT)
