"""Same-day delivery: the decision process, and the value of a day that has been driven."""

from typing import TYPE_CHECKING

from ...instances.deferred import deferred
from ..record import Model

if TYPE_CHECKING:
    from ...instances.same_day import SameDay
    from . import evaluate
else:
    evaluate = deferred(__package__, ".evaluate")

MODEL: "Model[SameDay]" = Model(
    evaluate=lambda: evaluate.evaluate,
)
