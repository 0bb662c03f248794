"""The same method as for the VRPTW, whose rules allow for budgets."""

from ..vrptw.warm_start import run as run
