"""The table of how heuristics fare on a set of instances."""

import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from concurrent.futures import Executor
from statistics import fmean
from typing import Any

from ..instances.display import framed, html_text
from ..instances.formats.escaping import printable
from ..studies.validation.contest import File, Source, run_trials
from ..studies.validation.entrants import Heuristics
from ..studies.validation.trials import Trial
from .sheets import Column, Sheet, decimals_for
from .text import Cell, counted, percent


class Validation(list[Trial]):
    """A list with one Trial for each instance and, within that, each heuristic and seed. It prints as a table."""

    def to_dicts(self) -> list[dict[str, Any]]:
        return [trial.to_dict() for trial in self]

    def write(self, path: str | os.PathLike[str]) -> None:
        """Write the table as `.csv`, `.md` or `.tex`."""
        _sheet(self).write(path)

    def summary(self) -> str:
        """One line for each heuristic, over all its seeds."""
        groups = _grouped(self, lambda trial: trial.heuristic)
        named = len(groups) > 1
        return "\n".join(f"{printable(name)}: " * named + _summary(trials) for name, trials in groups.items())

    def __repr__(self) -> str:
        return "\n".join([_sheet(self).as_text(), "", *self._remarks()])

    def _repr_html_(self) -> str:
        return framed(_sheet(self).as_html(), *map(html_text, self._remarks()))

    def _remarks(self) -> list[str]:
        several = len(_grouped(self, _run_of)) > 1
        notes = (
            f"{trial.name}{f', {_run_of(trial)}' * (several and trial.status != 'bad input')}: {trial.note}"
            for trial in self
            if trial.note
        )
        return [*map(printable, dict.fromkeys(notes)), *self.summary().split("\n")]


def _run_of(trial: Trial) -> str:
    return trial.heuristic if trial.seed is None else f"{trial.heuristic}, seed {trial.seed}"


def _grouped(trials: Iterable[Trial], key: Callable[[Trial], str]) -> dict[str, list[Trial]]:
    groups: dict[str, list[Trial]] = {}
    for trial in trials:
        groups.setdefault(key(trial), []).append(trial)
    return groups


def _summary(trials: Sequence[Trial]) -> str:
    feasible, optimal = sum(trial.feasible for trial in trials), sum(trial.status == "optimal" for trial in trials)
    parts = [f"{feasible} of {len(trials)} feasible"]
    if forgiven := sum(trial.forgiven is not None for trial in trials):
        parts.append(f"{forgiven} of them forgiven")
    undecided = sum(trial.verdict is not None and trial.verdict.optimal is None for trial in trials)
    if undecided < feasible:
        parts.append(f"{optimal} of them optimal" + (f" and {undecided} undecided" if undecided else ""))
    unit = "run" if any(trial.seed is not None for trial in trials) else "instance"
    for target, field in (("the optimum", "gap_to_optimum"), ("a bound", "gap_to_bound")):
        if gaps := [gap for trial in trials if (gap := getattr(trial, field)) is not None]:
            parts.append(f"mean gap {percent(fmean(gaps))} to {target} over {counted(len(gaps), unit)}")
    if wrong := sum(trial.claim_holds is False for trial in trials):
        parts.append(f"{counted(wrong, 'cost')} misreported")
    return ", ".join(parts)


def _sheet(trials: Sequence[Trial]) -> Sheet:
    """A row for each instance, and a group of columns for each heuristic and seed."""
    runs = _grouped(trials, _run_of)
    decimals = decimals_for([cost for trial in trials for cost in (trial.objective, trial.bound)])
    columns = [Column("instance"), Column("optimum", decimals), Column("bound", decimals)]
    for name in runs:
        titles = {"status": None, "vehicles": 2, "objective": decimals, "gap to optimum %": 2, "gap to bound %": 2}
        group = name if len(runs) > 1 else ""
        columns += [Column(title, places, group) for title, places in (titles | {"seconds": 2}).items()]
    rows: list[list[Cell]] = []
    for same in zip(*runs.values(), strict=False):
        first = same[0]
        rows.append([first.name, first.optimum, first.bound if first.optimum is None else None])
        rows[-1] += (cell for trial in same for cell in _cells(trial))
    numbers = [[cell for cell in cells if isinstance(cell, int | float)] for cells in zip(*rows, strict=True)][1:]
    footer: list[list[Cell]] = [["mean", *(fmean(values) if values else "" for values in numbers)]] if rows else []
    if any(0 < len(values) < len(rows) for values in numbers):  # such means cannot be compared without their counts
        footer.insert(0, ["count", *(len(values) or "" for values in numbers)])
    return Sheet(columns, rows, footer).without_empty_columns()


def _cells(trial: Trial) -> list[Cell]:
    gaps = (None if gap is None else 100 * gap for gap in (trial.gap_to_optimum, trial.gap_to_bound))
    status = trial.status + ", forgiven" * (trial.forgiven is not None) + ", wrong cost" * (trial.claim_holds is False)
    return [status, trial.vehicles, trial.objective, *gaps, trial.seconds]


def validate(
    heuristic: Heuristics,
    instances: Iterable[Source],
    *,
    prove: bool = True,
    time_limit: float | None = 60.0,
    patience: float | None = None,
    tolerance: float = 0.0,
    reading: Mapping[str, Any] | None = None,
    on_trial: Callable[[Trial], None] | None = None,
    seeds: Iterable[int] | None = None,
    executor: Executor | None = None,
    output: File | None = None,
    optima: File | Iterable[File] | None = None,
    **settings: Any,
) -> Validation:
    """Run heuristics on each instance or file, and report the feasibility, gap and time of their plans.

    A heuristic is a function, its name, a Command or a folder of plans; a list or a mapping by name holds several.
    A function takes an instance, and also `path` and `seed` if it has such parameters. It returns a plan, a pair of a
    plan and its cost, or None. An exception in it becomes a row. Named as `"file.py:function"`, it runs in a process
    of its own, so that a hard crash or a call longer than `patience` seconds becomes a row too.

    `output` is a `.csv` or `.jsonl` file of rows, from which the same call resumes. `optima` names results files of
    batches, whose proofs are not run again. `reading` holds the keywords of `read`; `time_limit` and `settings` are
    for each proof. `tolerance` forgives small excesses over a limit, as in `check`.

    Examples:
        >>> def one_each(instance):
        ...     return [[number] for number in range(1, len(instance.customers) + 1)]
        >>> shops = rp.VRPTW(network={"coordinates": [[0, 0], [3, 4], [6, 0]]}, customers=[{"window": [0, 8]}, {}])
        >>> [row] = rp.validate(one_each, [shops])
        >>> row.feasible, row.objective, row.optimum
        (True, 22.0, 16.0)
    """
    trials = run_trials(
        heuristic,
        instances,
        prove=prove,
        patience=patience,
        tolerance=tolerance,
        reading=reading,
        on_trial=on_trial,
        seeds=seeds,
        executor=executor,
        output=output,
        optima=optima,
        settings=settings | {"time_limit": time_limit},
    )
    return Validation(trials)
