"""Adds a user's plans to a certificate, so that the checker confirms their gaps as well as the bound."""

import gzip
import json
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from ...instances.base import Instance
from ...instances.plan import Plan
from ...verifier.checker import MOST_LINE_BYTES, Rejected
from ..result import Result
from .files import line_of, packed, save
from .verification import as_checked


def with_compared(result: Result, instance: Instance, plans: Sequence[Plan]) -> Result:
    """The result, after its certificate has been written again with these feasible plans in its claim."""
    if not (plans and result.certificate and result.certificate["file"]):
        return result
    account, compared = result.certificate, [[list(route) for route in plan.routes if route] for plan in plans]
    try:
        checked = as_checked(instance)
        for routes in compared:
            checked.cost_of(routes)
        claim, _, steps = gzip.decompress(Path(account["file"]).read_bytes()).partition(b"\n")
        if len(claim := line_of(json.loads(claim) | {"compared": compared})) > MOST_LINE_BYTES:
            raise Rejected("there are too many")
    except (Rejected, OSError) as error:
        shortfall = account["shortfall"] or f"the certificate holds the bound, but none of your plans: {error}"
        return replace(result, certificate=account | {"shortfall": shortfall})
    return replace(result, certificate=save(packed(claim + steps), account["file"], account))
