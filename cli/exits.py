"""The exit statuses of every command."""

from collections.abc import Iterable
from typing import TYPE_CHECKING, NoReturn

import typer

if TYPE_CHECKING:
    from ..algorithms.result import Result

FINE = 0
REJECTED = 1  # infeasible, unknown, a plan that breaks a rule, or a certificate that falls short
BAD_INPUT = 2
INTERNAL_ERROR = 70
INTERRUPTED = 130


def status_of(result: "Result") -> int:
    if result.stopped == "interrupt":
        return INTERRUPTED
    if result.certificate and result.certificate["shortfall"]:
        return REJECTED
    return FINE if result.status in ("optimal", "feasible") else REJECTED


def leave(statuses: Iterable[int]) -> NoReturn:
    """End the command with the gravest of the statuses."""
    raise typer.Exit(max(statuses, default=FINE))
