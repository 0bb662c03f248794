"""Holds a master, with everything that a search has added to it, against every plan."""

from itertools import pairwise

import numpy as np
from routeproof.algorithms.engines.matrix import Matrix
from routeproof.algorithms.engines.rows import add_rows
from routeproof.algorithms.engines.search import Search, Value


def partitions(routes, waiting, customers_of=set):
    """Every plan made of these routes."""
    if not waiting:
        yield []
    for route in routes if waiting else ():
        if min(waiting) in (served := customers_of(route)) and served <= waiting:
            yield from ([route, *rest] for rest in partitions(routes, waiting - served, customers_of))


def costs_in(model, cuts, plans):
    """What the model and the cuts make each plan cost: None if they exclude it. Routes are nodes."""
    matrix = Matrix.of(model, Search(Value))
    programme, (arcs, columns) = matrix.relaxation(), matrix.indexed(model.drive)
    add_rows(programme, [cut.row(matrix) for cut in cuts])
    for plan in plans:
        driven = {arc for route in plan for arc in pairwise((0, *route, 0))}
        values = np.array([float(arc in driven) for arc in arcs])
        programme.bound_columns(columns, values, values)
        optimum = programme.solve()
        yield optimum and optimum.objective


def recording(cuts):
    """Wraps a separator so that what it finds is kept."""

    class Recorder:
        def __init__(self, separator):
            self.separator = separator

        def separate(self, point):
            found = list(self.separator.separate(point))
            cuts.extend(found)
            return found

    return Recorder
