"""What one heuristic achieved on one instance."""

from collections.abc import Iterable
from dataclasses import dataclass, field, fields, replace
from typing import Any, Literal

from ...algorithms.result import Result
from ...instances.display import Displayed
from ...instances.formats.escaping import json_ready
from .heuristics import Answer
from .verdict import Verdict

Finding = Literal["optimal", "feasible", "infeasible", "no plan", "crashed", "unreadable", "bad input"]


@dataclass(frozen=True, repr=False)
class Trial(Displayed):
    """One row of a validation: the answer of one heuristic, under one seed, to one instance.

    Attributes:
        name: The instance's name.
        heuristic: The heuristic's label.
        status: What became of the answer, as in the table.
        feasible: Whether the plan breaks no rule.
        objective: What it is worth, by our evaluator.
        claim_holds: Whether the cost that the heuristic `claimed` is right.
        optimum: The proven optimum, if the proof finished.
        bound: The proven bound.
        gap: The gap between the plan and that bound, relative to the plan.
        seconds: The heuristic's own time.
        note: What is wrong, if anything.
        forgiven: The largest excess over a limit that the tolerance let pass.
        resumed: Whether the file of rows already held this answer.
        proof_reused: Whether the proof was taken from a file, and not run again.
    """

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
    verdict: Verdict | None = field(default=None, repr=False)
    heuristic: str = ""
    seed: int | None = None
    vehicles: int | None = None
    file: str | None = None
    resumed: bool = False
    proof_reused: bool = False
    forgiven: float | None = None

    @property
    def gap_to_optimum(self) -> float | None:
        return None if self.optimum is None else self.gap

    @property
    def gap_to_bound(self) -> float | None:
        """Where the optimum is not proven: the most that the gap to it can be."""
        return self.gap if self.optimum is None else None

    def to_dict(self) -> dict[str, Any]:
        names = [*(field.name for field in fields(self) if field.name != "verdict"), "gap_to_optimum", "gap_to_bound"]
        row: dict[str, Any] = json_ready({name: getattr(self, name) for name in names})
        return row


def trial_of(name: str, answer: Answer, verdict: Verdict | None, proof: Result | None) -> Trial:
    optimum = proof.objective if proof and proof.status == "optimal" else None
    bound = proof.bound if proof else None
    if verdict is None:
        note = answer.note
        if proof and proof.status == "infeasible" and answer.status == "no plan":
            note = f"rightly so: {proof.reason}"
        return Trial(name, answer.status, optimum=optimum, bound=bound, seconds=answer.seconds, note=note)
    verdict = replace(verdict, proof=proof)
    return Trial(
        name,
        status="optimal" if verdict.optimal else "feasible" if verdict.feasible else "infeasible",
        feasible=verdict.feasible,
        objective=verdict.objective,
        claimed=verdict.claimed,
        claim_holds=None if verdict.claimed is None else not verdict.claim_fault,
        optimum=optimum,
        bound=bound,
        gap=verdict.gap,
        seconds=answer.seconds,
        note="; ".join(_remarks(verdict)) or None,
        verdict=verdict,
        vehicles=verdict.report.vehicles if verdict.feasible else None,
        forgiven=verdict.report.most_forgiven if verdict.feasible and verdict.report.forgiven else None,
    )


def _remarks(verdict: Verdict) -> Iterable[str]:
    for opening, found in (("", verdict.report.violations), ("forgiven: ", verdict.report.forgiven)):
        if found:
            yield f"{opening}{found[0]}" + (f" (and {len(found) - 1} more)" if found[1:] else "")
    if verdict.claim_fault:
        yield verdict.claim_fault
    if verdict.extra_vehicles and verdict.extra_vehicles > 0:
        yield f"uses {verdict.report.vehicles} vehicles where {verdict.report.vehicles - verdict.extra_vehicles} do"
