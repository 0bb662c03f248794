"""Solves under a user's rule: runs it from compiled loops, prices routes with it, and finds plans that keep to it."""

from dataclasses import dataclass
from typing import Any

from ...instances.errors import InputError
from ...models.user_rule import Rule
from ..record import Solver


@dataclass
class Ruling:
    """A rule during one solve. Once it has had to run as Python it stays so, and `not_compiled` says why."""

    rule: Rule
    not_compiled: str | None = None

    def solver(self, usual: Solver[Any, Any], method: str) -> Solver[Any, Any]:
        """The problem's solver, with the methods that respect the rule."""
        raise InputError(f"{method} cannot take a rule")
