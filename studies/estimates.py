"""Means over random days, with confidence intervals."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import betaincinv, stdtrit

from ..instances.display import number
from ..instances.fields import Floats


@dataclass(frozen=True)
class Estimate:
    """The `mean` over the days, with its confidence interval from `low` to `high`."""

    mean: float
    low: float
    high: float

    def __str__(self) -> str:
        return f"{number(self.mean)} ({number(self.low)} to {number(self.high)})"


def estimate(values: Floats, confidence: float) -> Estimate:
    """Student's interval or, for values that are all 0 or 1, Clopper and Pearson's, which holds near 0 and 1 too."""
    count, mean, tail = len(values), float(np.mean(values)), (1 - confidence) / 2
    if np.isin(values, (0, 1)).all():
        ones = int(np.sum(values))
        low = betaincinv(ones, count - ones + 1, tail) if ones else 0.0
        high = betaincinv(ones + 1, count - ones, 1 - tail) if ones < count else 1.0
        return Estimate(mean, float(low), float(high))
    if count < 2:
        return Estimate(mean, math.nan, math.nan)
    margin = float(stdtrit(count - 1, 1 - tail) * np.std(values, ddof=1)) / math.sqrt(count)
    return Estimate(mean, mean - margin, mean + margin)
