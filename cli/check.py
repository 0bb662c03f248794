"""`routeproof check`"""

from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from ..instances.errors import InputError
from . import exits, options
from .outputs import PICTURES, PLANS, named_after, named_for_all, require_writable

if TYPE_CHECKING:
    from ..algorithms.result import Result
    from ..studies.validation.checks import Findings, Pair
    from ..studies.validation.verdict import Verdict

EXAMPLE = "mine.json best.sol --prove"
NEXT = (
    "Read FILE with the options that the plan was made under. --timetable and --plot show where a plan fails. "
    "With two .npz batches, each plan is held against its own instance; tests.npz:0-19 picks some."
)


Plans = Annotated[list[Path], typer.Argument(metavar="PLAN...", help="Plans: JSON, .sol files or .npz batches.")]
Prove = Annotated[bool, typer.Option("--prove", help="Solve from the plan, and report its gap and a better plan.")]
Claim = Annotated[float | None, options.option("--claimed", "COST", "The claimed cost, if not the file's.")]
Tolerance = Annotated[
    float, options.option("--tolerance", "AMOUNT", "Forgive a time, load or distance this much over its limit.")
]
Output = Annotated[
    Path | None, typer.Option("--output", "-o", metavar="PATH", help="Save the best plan of --prove: .json or .sol.")
]


def command(
    *,
    file: options.File,
    plans: Plans,
    prove: Prove = False,
    as_json: options.Json = False,
    claim: Claim = None,
    tolerance: Tolerance = 0.0,
    output: Output = None,
    certificate: options.Certificate = None,
    plot: options.Plot = None,
    timetable: options.Timetable = False,
    reading: options.Reading,
    solving: options.Solving,
    jobs: options.Jobs = 1,
) -> None:
    """Say whether plans are feasible, and what they really cost."""
    from ..instances.arguments import number
    from ..reports.progress import clear_progress, live_progress
    from ..reports.text import complain, say
    from ..reports.verdicts import batch_summary
    from ..studies.executors import open_executor
    from ..studies.validation.checks import check_pairs, paired

    if certificate and not prove:
        raise InputError("--certificate saves the proof that --prove finds: add --prove")
    if output and not prove:
        raise InputError("--output saves the plan that --prove finds: add --prove")
    if solving != options.Solving(rule=solving.rule) and not prove:
        complain("the options of a solve have no effect here: add --prove")
    pairs = paired(str(file), list(map(str, plans)))
    files, plans = [Path(pair.file) for pair in pairs], [Path(plan) for pair in pairs for plan in pair.plans]
    require_writable("--output", output, PLANS, files, plans)
    require_writable("--plot", plot, PICTURES, plans)
    require_writable("--certificate", certificate, (), files, [*plans, *named_for_all([output, plot], plans + files)])
    settings = solving.keywords()
    judging = {"claimed": claim, "tolerance": number("--tolerance", tolerance, 0, 1e12), "rule": settings.pop("rule")}
    display = _Display(as_json, timetable, len(pairs) > 1 and not timetable, plot, output)
    with open_executor(jobs) as executor, live_progress(remote=executor is not None) as progress:

        def proving(pair: "Pair") -> dict[str, Any]:
            return settings | {"progress": progress, "certificate": certificate and named_after(certificate, pair.file)}

        def on_findings(pair: "Pair", findings: "Findings") -> None:
            clear_progress(progress)
            display.show(pair, findings)

        keywords: dict[str, Any] = {"reading": asdict(reading), "judging": judging, "executor": executor}
        check_pairs(pairs, on_findings, proving=proving if prove else None, **keywords)
    if len(pairs) > 1 and not as_json:
        say(batch_summary(display.verdicts), "bold")
    exits.leave(display.statuses)


@dataclass
class _Display:
    """Shows and saves what is found, and keeps what the end of the command needs."""

    as_json: bool
    timetable: bool
    brief: bool
    picture: Path | None
    output: Path | None
    verdicts: list["Verdict"] = field(default_factory=list)
    statuses: list[int] = field(default_factory=list)

    def show(self, pair: "Pair", findings: "Findings") -> None:
        from ..reports.tables import show_headline

        verdicts = [found for found in findings if not isinstance(found, InputError)]
        if verdicts and not (self.as_json or self.brief):
            show_headline(verdicts[0].instance, pair.file)
        for plan, found in zip(pair.plans, findings, strict=True):
            self.statuses.append(
                self._refuse(plan, found) if isinstance(found, InputError) else self._show(plan, found)
            )
        self.verdicts += verdicts
        if verdicts and (proof := verdicts[0].proof):
            self._save(pair.file, proof)

    def _refuse(self, plan: str, error: InputError) -> int:
        from ..reports.text import complain, print_json

        if self.as_json:
            unjudged: dict[str, object] = {"feasible": None, "objective": None, "violations": []}
            print_json({"version": 1, "file": plan, **unjudged, "error": str(error)})
        complain(str(error))
        return exits.BAD_INPUT

    def _show(self, plan: str, verdict: "Verdict") -> int:
        from ..reports.text import print_json
        from ..reports.verdicts import show_verdict, show_verdict_line

        if self.as_json:
            print_json(verdict.to_dict() | {"file": plan})
        elif self.brief:
            show_verdict_line(plan, verdict)
        else:
            show_verdict(plan, verdict, timetable=self.timetable)
        if self.picture:
            from ..reports.plots.figure import plot

            plot(verdict.instance, verdict, named_after(self.picture, plan))
        if verdict.proof and verdict.proof.stopped == "interrupt":
            return exits.INTERRUPTED
        return exits.FINE if verdict.feasible else exits.REJECTED

    def _save(self, file: str, proof: "Result") -> None:
        if self.output and proof.routes is not None:
            from ..reports.files import save_result

            save_result(proof, named_after(self.output, file))
        if proof.certificate:
            from ..reports.certificates import show_certificate

            show_certificate(proof, file, self.as_json)
            self.statuses.append(exits.REJECTED if proof.certificate["shortfall"] else exits.FINE)
