"""Solves under a user's rule: runs it from compiled loops, prices routes with it, and finds plans that keep to it."""

from dataclasses import dataclass, replace
from functools import partial
from typing import TYPE_CHECKING, Any

from ...instances.deferred import deferred
from ...instances.errors import InputError
from ...models.user_rule import Rule
from ..record import Solver

if TYPE_CHECKING:
    from . import branch_and_price, warm_start
else:
    branch_and_price = deferred(__package__, ".branch_and_price")
    warm_start = deferred(__package__, ".warm_start")

_METHOD = "branch-and-price"


@dataclass
class Ruling:
    """A rule during one solve. Once it has had to run as Python it stays so, and `not_compiled` says why."""

    rule: Rule
    not_compiled: str | None = None

    def solver(self, usual: Solver[Any, Any], method: str) -> Solver[Any, Any]:
        """The problem's solver, with the methods that respect the rule."""
        if method != _METHOD and method in list(usual.methods):
            raise InputError(f"{method} cannot take a rule; {_METHOD} can")
        return replace(
            usual,
            methods={_METHOD: lambda: partial(branch_and_price.run, self)},
            auto=_METHOD,
            warm_start=lambda: partial(warm_start.run, self),
        )
