"""A sampling test as two counts of failed days for each day: a sequential test, in the manner of Wald.

With limit ε and S days, standard sampling rejects once more than εS days have failed. The adaptive test (Algorithm 1)
also stops on day n if the count is outside εn ± sqrt(n ln(2/δ) / 2), by Hoeffding's inequality.

Both are monotone: on the same days a longer route has no lower count on any day, so it cannot accept before its start
has rejected. But an early acceptance says nothing of the later days, which the relaxation must not rely on.
"""

import math
from typing import NamedTuple

import numpy as np

from ...instances.fields import TOLERANCE
from ...instances.normal_times import Sample
from ..engines.kernel import Records

THRESHOLD = np.dtype([("accept_up_to", "i4"), ("reject_above", "i4")])


class Thresholds(NamedTuple):
    """An accepted route is late at a stop on at most `late_share` of the first `witnesses` days."""

    by_day: Records
    witnesses: int
    late_share: float


def thresholds_of(sample: Sample | None, risk: float) -> Thresholds:
    if sample is None:
        return Thresholds(np.zeros(0, THRESHOLD), 0, 0.0)
    by_day, days = np.zeros(sample.days, THRESHOLD), np.arange(1, sample.days + 1)
    margin = math.inf if sample.delta is None else np.sqrt(days * math.log(2 / sample.delta) / 2)
    by_day["accept_up_to"] = np.maximum(-1, np.floor(risk * days - margin))
    by_day["reject_above"] = np.minimum(math.floor((risk + TOLERANCE) * sample.days), np.ceil(risk * days + margin) - 1)
    # Every accepted route is tested at least up to the first day on which one can be accepted.
    witnesses = int(days[by_day["accept_up_to"] >= 0].min(initial=sample.days))
    return Thresholds(by_day, witnesses, min(1.0, int(by_day["reject_above"][witnesses - 1]) / witnesses))
