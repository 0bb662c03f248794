"""Optimality cuts on the chance that an arc is driven: that of nobody being present between its ends."""

from collections.abc import Iterator

import numpy as np

from ...instances.fields import Floats
from ..engines.cuts import Cut, Point
from .precedence import Precedence, most_violated


def first_present_chances(probabilities: Floats) -> Floats:
    """Along the last axis, the chance of each customer to be the first one present."""
    chances = probabilities.copy()
    chances[..., 1:] *= np.cumprod(1 - probabilities[..., :-1], axis=-1)
    return chances


class TravelCuts:
    """Bounds on drive[i, j] from both sides. At a tour the upper ones are exact, and the flow rows make them tight."""

    def __init__(self, precedence: Precedence, probability: Floats) -> None:
        self.precedence, self.probability = precedence, probability
        self.driven = precedence.model.drive
        self.arcs = tuple(np.array(list(precedence.model.ARCS)).T)
        origin, target, other = np.ogrid[: len(probability), : len(probability), : len(probability)]
        self.is_third = (other != 0) & (other != origin) & (other != target)
        self.weight = np.outer(probability, probability) * ~np.eye(len(probability), dtype=np.bool_)

    def separate(self, point: Point) -> Iterator[Cut]:
        before = self.precedence.at(point)
        driven = np.zeros_like(before)
        driven[self.arcs] = point.array(self.driven)
        via = before[:, None, :] + before.T[None, :, :]  # [i, j, k]: b[i, k] + b[k, j]
        yield from self._from_above(before, driven, via)
        yield from self._from_below(before, driven, via)

    def _from_above(self, before: Floats, driven: Floats, via: Floats) -> Iterator[Cut]:
        """drive[i, j] ≤ b[i, j] − Σ c_k (b[i, k] + b[k, j] − 1), with c_k the chance that k is first in a list.

        The bracket is 1 if k lies between i and j, and otherwise at most 0. The days on which different k are the first
        one present are disjoint, and on each of them a k between the two keeps the arc from being driven.
        """
        between = np.maximum(via - 1, 0.0) * self.is_third
        ranking = np.argsort(-between, axis=2, kind="stable")
        between = np.take_along_axis(between, ranking, axis=2)
        chances = first_present_chances(self.probability[ranking] * (between > 1e-9))
        violation = (driven - before + (chances * between).sum(axis=2)) * (self.weight > 0)
        for i, j in most_violated(violation, 2 * len(before)):
            listed = [(k, chance) for k, chance in zip(ranking[i, j], chances[i, j], strict=True) if chance > 1e-7]
            weights = [(i, j, 1.0), *((i, k, -c) for k, c in listed), *((k, j, -c) for k, c in listed)]
            yield self.precedence.cut("skip", [(self.driven[i, j], -1.0)], weights, -sum(c for _, c in listed))

    def _from_below(self, before: Floats, driven: Floats, via: Floats) -> Iterator[Cut]:
        """drive[i, j] ≥ h b[i, j] − Σ c_k z_k, where z_k = b[i, k] + b[k, j] − b[i, j] is 0 or 1 in every order.

        If i is before j, z_k says that k lies between, and the chance is exp(−Σ w_k z_k) for w_k = −log(1 − p_k). That
        is convex, so it lies above its tangent, which has height h at 0. A c_k beyond h is cut back to h, as the right
        side is then at most 0 anyway. It is also at most 0 if j is before i.
        """
        apart = np.maximum(via - before[:, :, None], 0.0) * self.is_third
        certain = self.probability == 1
        rates = -np.log1p(-np.where(certain, 0.0, self.probability))
        tangent_point = np.minimum(apart @ rates / np.maximum(before, 1e-9), 10.0)
        slope = np.exp(-tangent_point)
        height = slope * (1 + tangent_point)
        coefficients = np.where(certain, height[:, :, None], np.minimum(slope[:, :, None] * rates, height[:, :, None]))
        coefficients *= self.is_third
        violation = (height * before - (coefficients * apart).sum(axis=2) - driven) * (self.weight > 0)
        for i, j in most_violated(violation, 2 * len(before)):
            listed = [(k, coefficients[i, j, k]) for k in np.flatnonzero(coefficients[i, j])]
            own = -height[i, j] - coefficients[i, j].sum()
            weights = [(i, j, own), *((i, k, c) for k, c in listed), *((k, j, c) for k, c in listed)]
            yield self.precedence.cut("tangent", [(self.driven[i, j], 1.0)], weights, 0.0)
