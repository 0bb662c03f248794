"""The tolerances that a proof rests on. Limits on times and loads have their own, in `instances/fields.py`."""

PROOF_TOLERANCE = 1e-6  # relative: what `optimal` promises
PRUNING_TOLERANCE = 1e-7  # relative: a plan that is better by less is not sought
INTEGRALITY = 1e-6  # a value this near to a whole number is taken as one
VIOLATION = 3e-7  # of a row, relative: just above the tolerance within which HiGHS meets it
