"""The tolerances that a proof rests on. Limits on times and loads have their own, in `instances/fields.py`."""

from typing import TypeVar

from ...instances.fields import Floats

Size = TypeVar("Size", float, Floats)

PROOF_TOLERANCE = 1e-6  # relative: what `optimal` promises
PRUNING_TOLERANCE = 1e-7  # relative: a plan that is better by less is not sought
INTEGRALITY = 1e-6  # a value this near to a whole number is taken as one
VIOLATION = 3e-7  # of a row, relative: just above the tolerance within which HiGHS meets it
CANCELLATION = 1e-13  # terms that cancel to this share of their size give 0, as 0.1 + 0.2 − 0.3 should


def allowance(terms: float, size: Size) -> Size:
    """The most that rounding can move a sum of so many terms or products, whose sizes add up to `size`.

    Each operation errs by at most 2⁻⁵³ of its result, and no partial sum exceeds `size`, in whatever order the terms
    are added (Higham 2002, section 3.1). Twice that also covers the errors of the errors, and of `size` itself.
    """
    return (terms + 2) * 2.0**-52 * size
