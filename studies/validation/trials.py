"""Runs somebody's heuristic over a set of instances, and judges each plan."""

import os
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, fields, replace
from pathlib import Path
from typing import Any, Literal

from ...algorithms.result import Result
from ...algorithms.solve import solve
from ...instances.arguments import require_callbacks
from ...instances.base import Instance
from ...instances.errors import InputError
from ...instances.formats.escaping import json_ready
from ...instances.formats.read import read
from ..keywords import require_keywords
from .heuristics import Answer, Caller, Heuristic
from .verdict import Verdict, judge

Source = Instance | str | os.PathLike[str]
Finding = Literal["optimal", "feasible", "infeasible", "no plan", "crashed", "bad input"]


@dataclass(frozen=True)
class Trial:
    """One row of the table. `seconds` is the heuristic's time, and `note` says what is wrong, if anything."""

    name: str
    status: Finding
    feasible: bool = False
    objective: float | None = None
    claimed: float | None = None
    claim_holds: bool | None = None
    optimum: float | None = None
    bound: float | None = None
    gap: float | None = None
    seconds: float | None = None
    note: str | None = None
    verdict: Verdict | None = None

    def to_dict(self) -> dict[str, Any]:
        named = {field.name: getattr(self, field.name) for field in fields(self) if field.name != "verdict"}
        row: dict[str, Any] = json_ready(named)
        return row


def run_trials(
    heuristic: Heuristic | str,
    instances: Iterable[Source],
    *,
    prove: bool = True,
    patience: float | None = None,
    reading: Mapping[str, Any] | None = None,
    on_trial: Callable[[Trial], None] | None = None,
    **settings: Any,
) -> list[Trial]:
    if isinstance(instances, Instance | str | os.PathLike):
        raise InputError("instances: must be a list of instances or files, not a single one")
    require_callbacks(on_trial=on_trial)
    require_keywords("validate", settings)
    trials = []
    with Caller(heuristic, patience) as call:
        for number, source in enumerate(instances, start=1):
            proof = None
            try:
                instance = source if isinstance(source, Instance) else read(source, **(reading or {}))
            except InputError as error:
                trials.append(Trial(str(source), "bad input", note=str(error).removeprefix(f"{source}: ")))
            else:
                name = (instance.name or f"instance {number}") if source is instance else Path(str(source)).name
                answer = call(instance)
                if prove and not answer.crash:
                    proof = solve(instance, start=answer.plan, **settings)
                trials.append(_trial(name, instance, answer, proof))
            if on_trial:
                on_trial(trials[-1])
            if proof and proof.stopped == "interrupt":
                raise KeyboardInterrupt
    return trials


def _trial(name: str, instance: Instance, answer: Answer, proof: Result | None) -> Trial:
    if answer.crash:
        return Trial(name, "crashed", seconds=answer.seconds, note=answer.crash)
    if answer.plan is None:
        optimum = proof.objective if proof and proof.status == "optimal" else None
        note = f"rightly so: {proof.reason}" if proof and proof.status == "infeasible" else None
        bound = proof.bound if proof else None
        return Trial(name, "no plan", optimum=optimum, bound=bound, seconds=answer.seconds, note=note)
    verdict = replace(judge(instance, answer.plan, claimed=answer.claimed), proof=proof)
    return Trial(
        name,
        status="optimal" if verdict.optimal else "feasible" if verdict.feasible else "infeasible",
        feasible=verdict.feasible,
        objective=verdict.objective,
        claimed=verdict.claimed,
        claim_holds=None if verdict.claimed is None else not verdict.claim_fault,
        optimum=verdict.optimum,
        bound=verdict.bound,
        gap=verdict.gap,
        seconds=answer.seconds,
        note="; ".join(_remarks(verdict)) or None,
        verdict=verdict,
    )


def _remarks(verdict: Verdict) -> Iterable[str]:
    if violations := verdict.report.violations:
        yield str(violations[0]) + (f" (and {len(violations) - 1} more)" if violations[1:] else "")
    if verdict.claim_fault:
        yield verdict.claim_fault
    if verdict.extra_vehicles:
        yield f"uses {verdict.report.vehicles} vehicles where {verdict.report.vehicles - verdict.extra_vehicles} do"
