"""The same method as for the VRPTW, whose rules allow for budgets."""

from ..vrptw.branch_and_price import run as run
