"""`replay`, and what it returns."""

import html
import os
from collections.abc import Callable
from dataclasses import dataclass
from inspect import signature
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ...algorithms.catalog import solver_of
from ...algorithms.result import Result
from ...algorithms.solve import solve
from ...instances.arguments import require_callbacks, whole
from ...instances.base import Instance
from ...instances.errors import InputError
from ...instances.formats.write import write_text
from ..tables import headline
from ..text import percent
from .actions import told
from .narration import Narrator
from .page import page_of
from .places import Places
from .recording import Details, Recording
from .step import Step, clipped, figure, finite, listed

if TYPE_CHECKING:
    from matplotlib.figure import Figure

FilePath = str | os.PathLike[str]
PAGES = (".html", ".htm")
_SHOWING = ("branch-and-price", "branch-and-cut", "l-shaped", "column-and-row")


def replay(
    what: Instance | Callable[..., Result], /, *arguments: Any, path: FilePath | None = None, **settings: Any
) -> "Replay":
    """Solve, and record the search step by step. `path`, which ends in `.html`, gets a page that plays it.

    `what` is an instance, followed by the other arguments of `solve`. Or it is one of `solve_model`, `solve_two_stage`
    and `solve_robust`, followed by all of that function's arguments. A search that is stopped still gets its page.
    What is returned has the `result` and the `steps`, `write(path)` for the page, and `plot(step, path)` for a figure.

    Examples:
        >>> run = rp.replay(rp.generate("vrptw", 8), "branch-and-price", path="search.html")
        >>> run.result.status, run.steps[-1].title
        ('optimal', 'The plan is proven optimal')
    """
    solver, arguments = (solve, (what, *arguments)) if isinstance(what, Instance) else (what, arguments)
    if not callable(solver) or hasattr(solver, "component_objects") or "trace" not in signature(solver).parameters:
        raise InputError(
            f"replay: expected an instance or a function that solves, not a {type(what).__name__}; "
            "for a model, write replay(solve_two_stage, model, ...)"
        )
    if path is not None:
        _require_page_name(path)
    recording, theirs = Recording(), settings.pop("trace", None)
    require_callbacks(trace=theirs)

    def trace(event: str, details: Details) -> None:
        recording(event, details)
        if theirs:
            theirs(event, details)

    result = solver(*arguments, trace=trace, **settings)
    first = arguments[0] if arguments else settings.get("instance")
    found = Replay.of(recording, first if isinstance(first, Instance) else None, result)
    if path is not None:
        found.write(path)
    return found


def _require_page_name(path: FilePath) -> None:
    if not isinstance(path, str | os.PathLike) or Path(path).suffix.lower() not in PAGES:
        raise InputError(f"{path}: a page's name must end in .html")
    if Path(path).is_dir() or not Path(path).resolve().parent.is_dir():
        raise InputError(f"{path}: {'is a folder' if Path(path).is_dir() else 'its folder does not exist'}")


@dataclass(frozen=True, repr=False)
class Replay:
    """A recorded search. `steps` ends with the result. `notice` says why there is little to see, if that is so."""

    result: Result
    steps: list[Step]
    notice: str | None
    instance: Instance | None
    title: str
    maximises: bool
    trees: list[list[dict[str, Any]]]

    @classmethod
    def of(cls, recording: Recording, instance: Instance | None, result: Result) -> "Replay":
        moments, narrator = recording.finish(), Narrator(Places(instance, recording.customer_of, recording.model))
        steps, sign = [told(narrator, moment) for moment in moments], recording.stage["sign"]
        steps.append(_ending(result, steps[-1] if steps else Step(0), sign, narrator.solution))
        trees = [
            [
                {"number": number, "parent": node.parent, "born": node.born, "done": node.done, "outcome": node.outcome}
                | {"bound": finite(node.bound), "decision": node.decision and narrator.decision(node.decision)}
                for number, node in list(nodes.items())
            ]
            for nodes in list(recording.trees)
        ]
        title = headline(instance) if instance else f"{result.name or 'Your model'}: {result.problem}"
        notice = None if any(moment.point for moment in moments) else _why_so_little(instance, result)
        return cls(result, steps, notice, instance, clipped(title, 200), sign < 0, trees)

    def write(self, path: FilePath) -> None:
        """Write the page, which needs no network and stays under 5 MB."""
        _require_page_name(path)
        write_text(path, page_of(self))

    def plot(self, step: int = -1, path: FilePath | None = None) -> "Figure":
        """Draw `steps[step]`. `path` ends in `.png` or `.svg`."""
        from .figure import figure_of  # only here, as it loads Matplotlib

        return figure_of(self, whole("step", step, -len(self.steps), len(self.steps) - 1) % len(self.steps), path)

    def __repr__(self) -> str:
        return f"<Replay of {self.title}: {self.result.method}, {len(self.steps)} steps>"

    def _repr_html_(self) -> str:
        style = "width:100%;height:760px;border:0"
        return f'<iframe sandbox="allow-scripts" style="{style}" srcdoc="{html.escape(page_of(self))}"></iframe>'


def _ending(result: Result, last: Step, sign: int, solution: str) -> Step:
    upper, lower = (None if value is None else sign * value for value in (result.objective, result.bound))
    step = Step(last.number + 1, "plan", lower=lower, upper=upper, tree=last.tree)
    step.plan = last.plan if result.routes else []
    if result.status == "optimal":
        step.title = f"The {solution} is proven optimal"
        step.text = [f"The bound has met the best {solution}, so none is better."]
    elif result.status == "infeasible":
        step.kind, step.title, step.text = "closed", f"There is no {solution}", []
    else:
        step.kind, step.title = "closed", "The search ends without a proof"
        step.text = [f"It was stopped by the {result.stopped}."] if result.stopped else []
        step.text += [f"It found no {solution}."] * (result.objective is None)
    if result.objective is not None:
        step.text.append(f"The objective is {figure(result.objective)}.")
    if result.gap:
        step.text.append(f"The bound leaves a gap of {percent(result.gap)}.")
    if result.reason:
        step.text.append(f"The reason is that {clipped(result.reason, 500)}.")
    return step


def _why_so_little(instance: Instance | None, result: Result) -> str:
    shown = "so this replay has no relaxation, cut or tree to show."
    if result.method in _SHOWING:
        if result.stopped:
            return f"The {result.stopped} came before the first linear programme was solved, {shown}"
        hint = " The option warm_start=false may leave more to see." if instance and result.routes else ""
        return f"The search ended without solving a linear programme of its own, {shown}{hint}"
    why = {"milp": "runs HiGHS's own tree, which HiGHS does not reveal", "warm-start": "is only a heuristic"}
    usual = "column-and-row" if result.problem == "robust" else "l-shaped"
    others = [name for name in solver_of(instance).methods if name in _SHOWING] if instance else [usual]
    return (
        f"The method {result.method} {why.get(result.method, 'solves no linear programme')}, {shown} "
        f"For those, use {listed(others).replace(' and ', ' or ')}."
    )
