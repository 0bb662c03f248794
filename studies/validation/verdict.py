"""The whole verdict on somebody's plan: is it feasible, is its claimed cost right, and how far is it from optimal."""

import math
from dataclasses import asdict, dataclass, replace
from numbers import Real
from typing import Any

from ...algorithms.engines.tolerances import PROOF_TOLERANCE
from ...algorithms.result import Result, relative_gap
from ...instances.base import Instance, require_instance
from ...instances.display import Displayed
from ...instances.errors import InputError
from ...instances.formats.escaping import json_ready
from ...instances.plan import Plan, stated_cost
from ...instances.tours import plan_for
from ...models.catalog import check
from ...models.report import Report
from ...models.user_rule import GivenRule, Rule, rule_for
from ...models.user_rule_report import EXTRA_COST
from .claims import explain_claim


@dataclass(frozen=True, repr=False)
class Verdict(Displayed):
    """What `judge` says of a plan. In an `if` or `assert`, it is true only if the plan is feasible.

    Attributes:
        feasible (bool): Whether the plan breaks no rule.
        objective (float | None): What the plan is worth, if it is feasible.
        report: What `check` says of it.
        claimed: The cost that was claimed for it.
        claim_fault: Why that cost is not ours, or None if the claim holds.
        proof: With `prove`, the solve that the plan is measured against.
        optimum (float | None): The objective of that solve, if it finished.
        bound (float | None): The bound of that solve.
    """

    instance: Instance
    plan: Plan
    report: Report
    claimed: float | None = None
    claim_fault: str | None = None
    proof: Result | None = None
    rule: Rule | None = None

    def __bool__(self) -> bool:
        """So that `assert judge(...)` fails for a plan that is not feasible."""
        return self.feasible

    def _shown(self) -> dict[str, Any]:
        names = ("feasible", "objective", "claimed", "claim_fault", "optimal", "optimum", "bound", "gap")
        return {name: getattr(self, name) for name in names} | {"violations": self.report.violations}

    @property
    def feasible(self) -> bool:
        return self.report.feasible

    @property
    def objective(self) -> float | None:
        return self.report.objective

    @property
    def rule_not_applied(self) -> str | None:
        """The name of the rule that the plan was found under, if it has been judged without one."""
        return None if self.rule else self.plan.found_under

    @property
    def optimum(self) -> float | None:
        return self.proof.objective if self.proof and self.proof.status == "optimal" else None

    @property
    def bound(self) -> float | None:
        return self.proof.bound if self.proof else None

    @property
    def extra_vehicles(self) -> int | None:
        """Under `vehicles-then-distance`, how many more vehicles the plan uses than the best plan known."""
        if not (self.instance.vehicles_first and self.feasible and self.proof and self.proof.vehicles is not None):
            return None
        return self.report.vehicles - self.proof.vehicles

    @property
    def gap(self) -> float | None:
        """From the plan's objective to the bound. A bound for another number of vehicles says nothing about it.

        It is negative for a forgiven plan that is better than any true one can be.
        """
        gap = None if self.extra_vehicles else relative_gap(self.objective, self.bound)
        if gap is None or gap < 1e-12:  # the same routes, summed in another order
            return gap and 0.0
        beats_bound = ((self.objective or 0.0) < (self.bound or 0.0)) != self.instance.maximises
        return -gap if self.report.forgiven and beats_bound else gap

    @property
    def better_plan(self) -> Result | None:
        """The proof, if it holds a plan that beats this one."""
        if self.proof is None or self.proof.objective is None:
            return None
        if self.objective is None or self.extra_vehicles:
            return self.proof if (self.extra_vehicles or 0) >= 0 else None
        saving = (self.objective - self.proof.objective) * (-1 if self.instance.maximises else 1)
        return self.proof if saving > PROOF_TOLERANCE * max(1.0, abs(self.objective)) else None

    @property
    def optimal(self) -> bool | None:
        """Whether the plan is optimal. None if that is still open."""
        if not self.feasible or self.report.forgiven or self.better_plan:
            return False
        return True if self.optimum is not None else None

    def to_dict(self) -> dict[str, Any]:
        fields = {
            "version": 1,
            "name": self.instance.name,
            "problem": self.instance.problem,
            "rounding": self.instance.network.convention,
            "feasible": self.feasible,
            "objective": self.objective,
            "vehicles": self.report.vehicles,
            "violations": [asdict(violation) for violation in self.report.violations],
            "figures": self.report.figures,
        }
        if self.report.forgiven:
            fields["forgiven"] = self.report.most_forgiven
            fields["forgiven_violations"] = [asdict(violation) for violation in self.report.forgiven]
        if self.rule:
            costs = {day.route: day.figures[EXTRA_COST] for day in self.report.timetables}
            fields["rule"] = self.rule.name
            fields["extra_costs"] = [costs.get(route, 0.0) for route in range(1, len(self.plan.routes) + 1)]
        if self.rule_not_applied:
            fields["rule_not_applied"] = self.rule_not_applied
        if self.report.tables:
            fields["tables"] = [asdict(table) for table in self.report.tables]
        if self.claimed is not None:
            fields |= {"claimed": self.claimed, "claim_holds": not self.claim_fault, "claim_fault": self.claim_fault}
        if self.proof:
            fields |= {"optimum": self.optimum, "bound": self.bound, "gap": self.gap, "optimal": self.optimal}
            fields |= {"extra_vehicles": self.extra_vehicles, "proof_status": self.proof.status}
            fields |= {"better_plan": self.better_plan.to_dict() if self.better_plan else None}
            fields |= {"certificate": self.proof.certificate} if self.proof.certificate else {}
        ready: dict[str, Any] = json_ready(fields)
        return ready


def judge(
    instance: Instance,
    plan: Any,
    *,
    claimed: float | None = None,
    prove: bool = False,
    rule: GivenRule = None,
    tolerance: float = 0.0,
    **settings: Any,
) -> Verdict:
    """Check a plan and its claimed cost. With `prove`, also solve from that plan; `settings` go to `solve`.

    Examples:
        >>> shops = rp.VRPTW(network={"coordinates": [[0, 0], [3, 4], [6, 0]]}, customers=[{"window": [0, 8]}, {}])
        >>> verdict = rp.judge(shops, [[1], [2]], claimed=22, prove=True)
        >>> verdict.claim_fault, verdict.objective, verdict.optimum, round(verdict.gap, 3)
        (None, 22.0, 16.0, 0.273)
    """
    if settings:
        from ..keywords import require_keywords

        require_keywords("judge (which takes claimed and prove)", settings)
        if settings.get("certificate") is not None and not prove:
            raise InputError("certificate: saves the proof that prove=True finds; add that")
    require_instance(instance)
    if claimed is None and (stated := stated_cost(plan)) is not None and math.isfinite(stated):
        claimed = stated
    plan = plan_for(instance, plan)
    applied = rule_for(instance, rule)
    report = check(instance, plan, rule=applied, tolerance=tolerance)
    if claimed is not None:
        if isinstance(claimed, bool) or not isinstance(claimed, Real) or not math.isfinite(claimed):
            raise InputError(f"claimed cost: must be a finite number, not {repr(claimed)[:40]}")
        claimed = float(claimed)
    fault = None if claimed is None else explain_claim(instance, plan, report, claimed, rule)
    verdict = Verdict(instance, plan, report, claimed, fault, rule=applied)
    return with_proofs([verdict], **settings)[0] if prove else verdict


def with_proofs(verdicts: list[Verdict], **settings: Any) -> list[Verdict]:
    """Verdicts on plans for one instance, all measured against one solve that starts from the best of them."""
    from ...algorithms.solve import solve  # only here, so that a plain check starts at once

    proof = solve(verdicts[0].instance, start=best_plan(verdicts), rule=verdicts[0].rule, **settings)
    proof = with_gaps_certified(proof, verdicts)
    return [replace(verdict, proof=proof) for verdict in verdicts]


def with_gaps_certified(proof: Result, verdicts: list[Verdict]) -> Result:
    """The proof, whose certificate, if it has one, now also holds the plans that are feasible with nothing forgiven."""
    from ...algorithms.certificates.comparing import with_compared

    return with_compared(proof, verdicts[0].instance, [each.plan for each in _sound(verdicts)])


def best_plan(verdicts: list[Verdict]) -> Plan | None:
    """The best of those that are feasible with nothing forgiven."""
    best = min(_sound(verdicts), key=lambda each: rank(each.instance, each.report), default=None)
    return best.plan if best else None


def _sound(verdicts: list[Verdict]) -> list[Verdict]:
    return [each for each in verdicts if each.feasible and not each.report.forgiven]


def rank(instance: Instance, plan: Report | Result) -> tuple[int, float]:
    """The better plan has the lower rank."""
    cost = (plan.objective or 0.0) * (-1 if instance.maximises else 1)
    return (plan.vehicles or 0) if instance.vehicles_first else 0, cost
