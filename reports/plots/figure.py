"""One picture of all that is known: the map, the timeline of a plan, and the course of a search."""

import io
import os
import textwrap
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from matplotlib import rc_context
from matplotlib.figure import Figure

from ...algorithms.result import Result
from ...instances.base import Instance, require_instance
from ...instances.errors import InputError
from ...instances.formats.escaping import printable
from ...instances.formats.write import replacing
from ...models.report import Report
from ...studies.validation.verdict import Verdict, judge
from ..tables import headline, summary
from ..text import counted, number
from .convergence import draw_convergence
from .route_map import draw_map
from .timeline import MOST_LABELS, draw_timeline, rows_of

# A name with `$` in it is not mathematics, and an SVG keeps its words as text.
_SETTINGS: Any = {"text.parse_math": False, "text.usetex": False, "svg.fonttype": "none", "svg.hashsalt": "routeproof"}
_VIOLATIONS_SHOWN = 3
_LINE_LENGTH = 130


class Picture(Figure):
    """A figure that shows itself in a notebook. A plain one does so only once pyplot has set up its backend."""

    def _repr_png_(self) -> bytes:
        image = io.BytesIO()
        with drawing():
            self.savefig(image, format="png")
        return image.getvalue()


@contextmanager
def drawing() -> Iterator[None]:
    with rc_context(_SETTINGS), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from font")
        yield


def plot(instance: Instance, plan: Any = None, path: str | os.PathLike[str] | None = None) -> Figure:
    """Draw an instance, with a plan, a Result or a Verdict if one is given. `path` ends in `.png` or `.svg`.

    Examples:
        >>> instance = rp.generate("vrptw", customers=6, seed=1)
        >>> figure = rp.plot(instance, rp.solve(instance), "plan.svg")
        >>> len(figure.axes)  # the routes, the timeline and the search
        3
    """
    require_instance(instance)
    require_picture_name(path)
    report, search, caption = _findings(instance, plan)
    with drawing():
        figure = _panels(instance, report, search)
        lines = [textwrap.wrap(printable(line), _LINE_LENGTH, max_lines=2) for line in (headline(instance), *caption)]
        figure.suptitle("\n".join(part for line in lines for part in line), x=0.01, ha="left", fontsize=11)
        save(figure, path)
    return figure


def require_picture_name(path: str | os.PathLike[str] | None) -> None:
    if path is not None and Path(path).suffix.lower() not in (".png", ".svg"):
        raise InputError(f"{path}: a picture's name must end in .png or .svg")


def save(figure: Figure, path: str | os.PathLike[str] | None) -> None:
    if path is not None:
        with replacing(path) as scratch:
            figure.savefig(scratch, dpi=110, metadata={"Date": None} if scratch.suffix.lower() == ".svg" else None)


def _findings(instance: Instance, plan: Any) -> tuple[Report | None, Result | None, list[str]]:
    if plan is None:
        return None, None, []
    if isinstance(plan, Result):
        return None if plan.routes is None else judge(instance, plan).report, plan, [summary(plan)]
    verdict = plan if isinstance(plan, Verdict) else judge(instance, plan)
    report = verdict.report
    caption = [f"feasible: objective {number(report.objective)}, {counted(report.vehicles, 'vehicle')}"]
    if not report.feasible:
        caption = [f"infeasible: {counted(len(report.violations), 'violation')}"]
        caption += [f"  {violation}" for violation in report.violations[:_VIOLATIONS_SHOWN]]
    if verdict.proof:
        caption.append(f"the search from this plan ends {summary(verdict.proof)}")
    return report, verdict.proof, caption


def _panels(instance: Instance, report: Report | None, search: Result | None) -> Figure:
    rows = len(rows_of(report)) if report is not None else 0
    if search and not (search.history or search.objective is not None):
        search = None
    grid = [["map", "timeline"], ["search", "timeline"]]
    grid = [line if rows else line[:1] for line in (grid if search else grid[:1])]
    height = max(9.0 if search else 7.0, 2 + 0.115 * rows if rows <= MOST_LABELS else 10)
    figure = Picture(figsize=(14 if rows else 11, height), layout="constrained")
    panels = figure.subplot_mosaic(grid, height_ratios=[3, 1][: len(grid)])  # type: ignore[arg-type]
    draw_map(panels["map"], instance, report)
    if report is not None and rows:
        draw_timeline(panels["timeline"], instance, report)
    if search:
        draw_convergence(panels["search"], search)
    return figure
