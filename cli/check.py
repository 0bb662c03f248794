"""`routeproof check`"""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ..instances.errors import InputError
from . import exits, options
from .outputs import PICTURES, PLANS, named_after, named_for_all, require_writable

if TYPE_CHECKING:
    from ..instances.base import Instance
    from ..models.user_rule import GivenRule
    from ..studies.validation.verdict import Verdict

EXAMPLE = "mine.json best.sol --prove"
NEXT = "Read FILE with the options that the plan was made under. --timetable and --plot show where a plan fails."


Plans = Annotated[list[Path], typer.Argument(metavar="PLAN...", help="Plans: JSON with routes, or .sol files.")]
Prove = Annotated[bool, typer.Option("--prove", help="Solve from the plan, and report its gap and a better plan.")]
Claim = Annotated[float | None, options.option("--claimed", "COST", "The claimed cost, if not the file's.")]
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
    output: Output = None,
    certificate: options.Certificate = None,
    plot: options.Plot = None,
    timetable: options.Timetable = False,
    reading: options.Reading,
    solving: options.Solving,
) -> None:
    """Say whether plans are feasible, and what they really cost."""
    from ..models.user_rule import rule_for
    from ..reports.tables import headline
    from ..reports.text import complain, say
    from ..studies.validation.verdict import with_proofs

    if certificate and not prove:
        raise InputError("--certificate saves the proof that --prove finds: add --prove")
    if output and not prove:
        raise InputError("--output saves the plan that --prove finds: add --prove")
    if solving != options.Solving(rule=solving.rule) and not prove:
        complain("the options of a solve have no effect here: add --prove")
    require_writable("--output", output, PLANS, [], [file, *plans])
    require_writable("--plot", plot, PICTURES, plans)
    require_writable("--certificate", certificate, (), [file], [*plans, *named_for_all([output, plot], plans)])
    instance = reading.read(file)
    settings = solving.keywords()
    rule = rule_for(instance, settings.pop("rule"))
    findings = [_judged(instance, path, claim, rule) for path in plans]
    verdicts = [found for found in findings if not isinstance(found, InputError)]
    if prove and verdicts:
        from ..reports.progress import live_progress

        settings["certificate"] = certificate and named_after(certificate, file)
        with live_progress() as progress:
            verdicts = with_proofs(verdicts, progress=progress, **settings)
    if not as_json:
        say(headline(instance, str(file)), "bold")
    in_order = iter(verdicts)
    statuses = [
        _refuse(path, found, as_json)
        if isinstance(found, InputError)
        else _show(path, next(in_order), as_json, timetable, plot)
        for path, found in zip(plans, findings, strict=True)
    ]
    if output and verdicts and (proof := verdicts[0].proof) and proof.routes is not None:
        from ..reports.files import save_result

        save_result(proof, output)
    if verdicts and (proof := verdicts[0].proof) and proof.certificate:
        from ..reports.certificates import show_certificate

        show_certificate(proof, str(file), as_json)
        statuses.append(exits.REJECTED if proof.certificate["shortfall"] else exits.FINE)
    exits.leave(statuses)


def _judged(instance: "Instance", path: Path, claim: float | None, rule: "GivenRule") -> "Verdict | InputError":
    from ..instances.formats.plans import read_claim
    from ..studies.validation.verdict import judge

    try:
        plan, stated = read_claim(path)
        return judge(instance, plan, claimed=stated if claim is None else claim, rule=rule)
    except InputError as error:
        return error


def _refuse(path: Path, error: InputError, as_json: bool) -> int:
    from ..reports.text import complain, print_json

    if as_json:
        unjudged: dict[str, object] = {"feasible": None, "objective": None, "violations": []}
        print_json({"version": 1, "file": str(path), **unjudged, "error": str(error)})
    complain(str(error))
    return exits.BAD_INPUT


def _show(path: Path, verdict: "Verdict", as_json: bool, timetable: bool, picture: Path | None) -> int:
    from ..reports.text import print_json
    from ..reports.verdicts import show_verdict

    if as_json:
        print_json(verdict.to_dict() | {"file": str(path)})
    else:
        show_verdict(str(path), verdict, timetable=timetable)
    if picture:
        from ..reports.plots.figure import plot

        plot(verdict.instance, verdict, named_after(picture, path))
    if verdict.proof and verdict.proof.stopped == "interrupt":
        return exits.INTERRUPTED
    return exits.FINE if verdict.feasible else exits.REJECTED
