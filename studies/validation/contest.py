"""Runs heuristics over a set of instances, and measures all the plans for an instance against one proof."""

import os
from collections.abc import Callable, Iterable, Iterator, Mapping
from concurrent.futures import Executor
from contextlib import ExitStack
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import Any

from ...algorithms.result import Result
from ...algorithms.solve import solve
from ...instances.arguments import number, require_callbacks, require_executor
from ...instances.base import Instance
from ...instances.errors import InputError
from ...instances.fields import LARGEST
from ...instances.formats.contents import split_name
from ...instances.formats.parts import expanded, stem_of
from ...instances.formats.read import read
from ...models.user_rule import Rule, require_rule, rule_for
from ..batches.digests import digest, instance_digest
from ..keywords import require_keywords
from ..tasks import InOrder, Tasks, tasks_on
from ..workers import WorkerDied, Workers
from .cases import Case
from .entrants import Heuristics, NamedFunction, Run, entrant_of, labelled, runs_of
from .finished import Finished
from .heuristics import Answer, require_patience
from .known_proofs import KnownProofs
from .trials import Trial, trial_of
from .trials_file import TrialsFile
from .verdict import Verdict, best_plan, judge

File = str | os.PathLike[str]
Source = Instance | File


def run_trials(
    heuristics: Heuristics,
    instances: Iterable[Source],
    *,
    prove: bool,
    patience: float | None,
    tolerance: float,
    reading: Mapping[str, Any] | None,
    on_trial: Callable[[Trial], None] | None,
    seeds: Iterable[int] | None,
    executor: Executor | None,
    output: File | None,
    optima: File | Iterable[File] | None,
    settings: dict[str, Any],
) -> list[Trial]:
    if isinstance(instances, Instance | str | os.PathLike):
        raise InputError("instances: must be a list of instances or files, not a single one")
    require_callbacks(on_trial=on_trial)
    require_executor(executor)
    require_patience(patience, applies=True)
    tolerance = number("tolerance", tolerance, 0, LARGEST)
    require_keywords("validate", settings)
    if settings.get("certificate") is not None:
        raise InputError("certificate: validate writes none; pass it to solve_batch, or to judge with prove=True")
    require_rule(settings.get("rule"))
    known, saved, sources = KnownProofs(settings, prove), None, _one_by_one(instances)
    for file in [optima] if isinstance(optima, str | os.PathLike) else optima or ():
        known.read(file)
    with ExitStack() as stack:
        entrants = []
        for label, one in labelled(heuristics):
            entrants.append((label, entrant := entrant_of(one, patience, isinstance(executor, Workers | None))))
            if isinstance(entrant, NamedFunction):
                stack.callback(entrant.close)
        runs = runs_of(entrants, seeds)
        if output is not None:
            sources = iter(listed := list(sources))
            saved = TrialsFile(Path(output), [source for source in listed if isinstance(source, str)])
            known.add_rows(saved.rows.values())
            stack.callback(saved.close)
        contest = _Contest(runs, known, saved, on_trial, tolerance)
        stack.callback(contest.in_order.flush)
        with tasks_on(executor) as tasks:
            for position, source in enumerate(sources):
                contest.start(tasks, position, source, reading or {})
                tasks.catch_up()
    return contest.trials


def _one_by_one(instances: Iterable[Source]) -> Iterator[Instance | str]:
    for source in instances:
        if not isinstance(source, Instance | str | os.PathLike):
            raise InputError(f"instances: must be instances or names of files, not {source!r:.40}")
        yield from [source] if isinstance(source, Instance) else expanded([source])


@dataclass
class _Comparison:
    """The work on one instance: first every run's answer is collected, and then the proof is run."""

    position: int
    name: str
    file: str | None
    case: Case
    rule: Rule | None
    content: str
    answers: dict[int, Answer] = field(default_factory=dict)
    verdicts: dict[int, Verdict] = field(default_factory=dict)
    resumed: set[int] = field(default_factory=set)

    def key(self, run: Run) -> str:
        return digest(str(Path(self.file).resolve()) if self.file else self.name, self.content, run.label, run.seed)


class _Contest:
    def __init__(
        self,
        runs: list[Run],
        known: KnownProofs,
        saved: TrialsFile | None,
        on_trial: Callable[[Trial], None] | None,
        tolerance: float,
    ) -> None:
        self.judge = partial(judge, tolerance=tolerance)
        self.runs, self.known, self.saved, self.on_trial = runs, known, saved, on_trial
        entrants = {run.label: run.entrant for run in runs} if saved else {}
        self.codes = {label: digest(entrant.fingerprint()) for label, entrant in entrants.items()}
        self.in_order = InOrder(self._hand_over)
        self.trials: list[Trial] = []

    def start(self, tasks: Tasks, position: int, source: Instance | str, reading: Mapping[str, Any]) -> None:
        if isinstance(source, Instance):
            name = source.name or f"instance {position + 1}"
            file, case = None, Case(name, source)
        else:
            try:
                instance = read(source, **reading)
            except InputError as error:
                self._refuse(position, source, str(error).removeprefix(f"{source}: "))
                return
            home, part = split_name(source)
            path = home.absolute() if part is None else None
            name, file, case = Path(source).name, source, Case(stem_of(source), instance, path, part)
        rule = rule_for(case.instance, self.known.settings.get("rule"))
        comparison = _Comparison(position, name, file, case, rule, instance_digest(case.instance, rule))
        for index, run in enumerate(self.runs):
            turn, then = partial(run.entrant.answer, case, run.seed), partial(self._answered, tasks, comparison, index)
            if isinstance(run.entrant, Finished):
                then(turn)
            elif self.saved and (answer := self.saved.answer_of(comparison.key(run), self.codes[run.label])):
                comparison.resumed.add(index)
                then(partial(replace, answer))
            else:
                tasks.start(turn, then)

    def _refuse(self, position: int, file: str, cause: str) -> None:
        trials = [Trial(file, "bad input", note=cause, heuristic=r.label, seed=r.seed, file=file) for r in self.runs]
        for trial in trials:
            if self.saved:
                self.saved.save(trial.to_dict() | {"trial": digest(file, trial.heuristic, trial.seed)})
        self.in_order.put(position, trials)

    def _answered(self, tasks: Tasks, comparison: _Comparison, index: int, get_answer: Callable[[], Answer]) -> None:
        try:
            answer = get_answer()
        except WorkerDied as error:
            answer = Answer(None, status="crashed", note=str(error))
        comparison.answers[index], instance = answer, comparison.case.instance
        if answer.plan is not None:
            comparison.verdicts[index] = self.judge(instance, answer.plan, claimed=answer.claimed, rule=comparison.rule)
        if index not in comparison.resumed:
            self._save(comparison, index, None)
        if len(comparison.answers) < len(self.runs):
            return
        verdicts = [verdict for _, verdict in sorted(comparison.verdicts.items())]
        proof = self.known.find(comparison.file, instance, comparison.rule, comparison.content, verdicts)
        if (
            proof
            or not self.known.prove
            or tasks.interrupted
            or all(each.crash for each in comparison.answers.values())
        ):
            self._finish(comparison, proof, reused=proof is not None)
        else:
            settings = {**self.known.settings, "rule": comparison.rule, "start": best_plan(verdicts)}
            tasks.start(partial(solve, instance, **settings), partial(self._proven, tasks, comparison))

    def _proven(self, tasks: Tasks, comparison: _Comparison, get_proof: Callable[[], Result]) -> None:
        try:
            proof = get_proof()
        except WorkerDied as error:
            self._finish(comparison, None, remark=f"the proof failed: {error}")
            return
        self._finish(comparison, proof)
        if proof.stopped != "interrupt":
            self.known.add(comparison.content, proof.to_dict(), self.known.settings_digest)
        elif not tasks.interrupted:
            raise KeyboardInterrupt

    def _finish(
        self, comparison: _Comparison, proof: Result | None, reused: bool = False, remark: str | None = None
    ) -> None:
        trials = []
        for index in range(len(self.runs)):
            trial = self._trial(comparison, index, proof)
            trials.append(
                replace(trial, note="; ".join(filter(None, (trial.note, remark))) or None, proof_reused=reused)
            )
            if proof and proof.stopped != "interrupt":  # so that the next run gives that one its full time
                self._save(comparison, index, proof)
        self.in_order.put(comparison.position, trials)

    def _trial(self, comparison: _Comparison, index: int, proof: Result | None) -> Trial:
        run, trial = (
            self.runs[index],
            trial_of(comparison.name, comparison.answers[index], comparison.verdicts.get(index), proof),
        )
        return replace(
            trial, heuristic=run.label, seed=run.seed, file=comparison.file, resumed=index in comparison.resumed
        )

    def _save(self, comparison: _Comparison, index: int, proof: Result | None) -> None:
        if self.saved:
            run, plan = self.runs[index], comparison.answers[index].plan
            row = self._trial(comparison, index, proof).to_dict()
            row |= {"plan": plan and plan.to_dict(), "proof": proof and proof.to_dict(), "instance": comparison.content}
            row |= {"settings": self.known.settings_digest if self.known.prove else None}
            self.saved.save(row | {"code": self.codes[run.label], "trial": comparison.key(run)})

    def _hand_over(self, trials: list[Trial]) -> None:
        for trial in trials:
            self.trials.append(trial)
            if self.on_trial:
                self.on_trial(trial)
