"""The same tests as for the VRPTW, which allow for budgets."""

from ..vrptw.diagnose import simple_cause as simple_cause
