"""Runs the checker on an instance of ours. It is given the instance's JSON, exactly as when it runs alone."""

import json
import os
import time
from collections.abc import Callable
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from ...instances.arguments import require_callbacks
from ...instances.base import Instance, require_instance
from ...instances.display import Displayed
from ...instances.errors import InputError
from ...verifier import checker


@dataclass(frozen=True, repr=False)
class Verification(Displayed):
    """What a certificate proves, or why it was rejected. In an `if` or `assert`, it is true only if the proof holds.

    Attributes:
        verified: Whether the proof holds. That alone does not make its plan optimal.
        status: What it proves: `optimal`, `feasible`, `infeasible` or `unknown`.
        message: The same in words, with every digit, or the line and the cause of a rejection.
        objective: A length that the plan does not exceed.
        bound: A length that no plan is below.
        vehicles: The number of routes of the plan.
        vehicles_bound: The fewest that any plan can have.
        gaps: For each plan that was compared with the bound, the most that its gap can be.
        seconds: The time of the check.
    """

    verified: bool
    message: str
    status: str | None = None
    objective: float | None = None
    bound: float | None = None
    vehicles: int | None = None
    vehicles_bound: int | None = None
    seconds: float = 0.0
    gaps: tuple[float | None, ...] = ()

    def __bool__(self) -> bool:
        """So that `assert verify(...)` fails for a proof that does not hold."""
        return self.verified

    def to_dict(self) -> dict[str, Any]:
        return {"version": 1} | asdict(self) | {"gaps": list(self.gaps)}


def as_checked(instance: Instance) -> checker.Instance:
    return checker.Instance(checker.parse(json.dumps(instance.to_dict()).encode()))


def verify(
    instance: Instance,
    certificate: str | os.PathLike[str],
    *,
    progress: Callable[[int, int, int], None] | None = None,
) -> Verification:
    """Check a certificate file against an instance, in exact arithmetic. A proof that fails raises no error.

    `progress` is called often with the line being checked, the number of lines, and the labels made so far.

    Examples:
        >>> instance = rp.generate("vrptw", customers=6, seed=1)
        >>> result = rp.solve(instance, certificate="mine.proof")
        >>> found = rp.verify(instance, "mine.proof")
        >>> found.verified, found.status
        (True, 'optimal')
        >>> rp.verify(instance.replace(capacity=1), "mine.proof").verified
        False
    """
    require_instance(instance)
    require_callbacks(progress=progress)
    if not isinstance(certificate, str | os.PathLike):
        raise InputError("certificate: must be the name of a file, as it was given to solve(certificate=...)")
    try:
        with Path(certificate).open("rb") as file:
            proof = file.read(checker.MOST_BYTES + 1)
    except OSError as error:
        raise InputError(f"{certificate}: cannot be read: {(error.strerror or str(error)).lower()}") from None
    started = time.perf_counter()
    try:
        claim = checker.Checker(as_checked(instance), progress or (lambda *_: None)).check(proof)
    except checker.Rejected as error:
        return Verification(False, str(error), seconds=time.perf_counter() - started)
    objective, bound, *gaps = (None if x is None else float(x) for x in (claim.objective, claim.bound, *claim.gaps))
    figures = objective, bound, claim.vehicles, claim.vehicles_bound
    return Verification(True, claim.message, claim.status, *figures, time.perf_counter() - started, tuple(gaps))
