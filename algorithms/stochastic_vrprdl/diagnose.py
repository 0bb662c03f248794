"""Every feasible first-stage plan has a recourse, so only the first stage can make an instance infeasible."""

from ..vrprdl.diagnose import simple_cause as simple_cause
