"""Where to draw each location."""

import numpy as np

from ...instances.fields import Floats
from ...instances.network import Network, shortest_paths

_MOST_FOR_CLOSURE = 400


def positions(network: Network) -> Floats:
    """The coordinates or, with only a matrix, the points whose distances fit it best (classical scaling)."""
    if network.coordinates is not None:
        return network.coordinates
    lengths = network.distances
    if network.size <= _MOST_FOR_CLOSURE:  # so that a huge entry for a closed road does not flatten the picture
        lengths = shortest_paths(lengths)
    squares = ((lengths + lengths.T) / 2) ** 2
    np.fill_diagonal(squares, 0.0)
    centred = squares - squares.mean(axis=0) - squares.mean(axis=1)[:, None] + squares.mean()
    spreads, directions = np.linalg.eigh(-centred / 2)
    points = np.zeros((network.size, 2))
    for axis in range(min(2, network.size)):
        direction = directions[:, -1 - axis]
        facing = 1.0 if direction[np.abs(direction).argmax()] > 0 else -1.0  # an eigenvector's sign is arbitrary
        points[:, axis] = facing * direction * np.sqrt(max(0.0, spreads[-1 - axis]))
    return points
