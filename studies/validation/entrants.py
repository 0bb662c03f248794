"""The kinds of heuristic that `validate` takes: a function, its name, a command, and a folder of finished plans."""

import os
import pickle
import threading
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple, Protocol
from uuid import uuid4

import cloudpickle

from ...instances.arguments import whole
from ...instances.errors import InputError
from ...models.user_rule_digest import digest_of_code
from .cases import Case
from .command import Command
from .finished import Finished, names_plans
from .heuristics import Answer, Caller, Heuristic, ask, require_patience, wants_of

One = Heuristic | str | Command | os.PathLike[str]
Heuristics = One | Sequence[One] | Mapping[str, One]

_callers: dict[tuple[str, int], Caller] = {}  # of this process, by entrant and thread


class Entrant(Protocol):
    name: str
    takes_seed: bool

    def fingerprint(self) -> object:
        """Changes when the heuristic does. None for one whose answers are not worth keeping."""

    def answer(self, case: Case, seed: int | None) -> Answer: ...


class Run(NamedTuple):
    """One heuristic under one seed: a group of columns in the table."""

    label: str
    entrant: Entrant
    seed: int | None


class Function:
    def __init__(self, function: Heuristic) -> None:
        self.function, self.takes_seed = function, wants_of(function).seed
        self.name = str(getattr(function, "__name__", type(function).__name__)).strip("<>")

    def fingerprint(self) -> object:
        return digest_of_code(self.function)

    def answer(self, case: Case, seed: int | None) -> Answer:
        return ask(self.function, case, seed)

    def __reduce__(self) -> tuple[Any, ...]:
        return _unpickled, (cloudpickle.dumps(self.function),)  # lambdas and closures can go to a worker too


def _unpickled(packed: bytes) -> Function:
    return Function(pickle.loads(packed))


class NamedFunction:
    """A function that runs in a process of its own.

    With `keep_process` that process serves the next call too. This needs an owner that will end it, which a cluster's
    worker is not.
    """

    def __init__(self, name: str, patience: float | None, keep_process: bool) -> None:
        self.given, self.patience, self.keep_process, self.key = name, patience, keep_process, uuid4().hex
        wants, self.source = self._caller().introduce()
        home, _, self.name = name.rpartition(":")
        self.takes_seed = wants.seed
        if home.endswith(".py"):  # a cluster's workers are in another folder
            self.given = f"{Path(home).resolve()}:{self.name}"

    def fingerprint(self) -> object:
        return self.name, self.source, self.patience

    def answer(self, case: Case, seed: int | None) -> Answer:
        try:
            return self._caller()(case, seed)
        finally:
            # Processes that a call left running are ended, and the worker with them: it might wait for them for ever.
            if not self.keep_process or self._caller().has_left_processes():
                self.close()

    def _caller(self) -> Caller:
        return _callers.setdefault((self.key, threading.get_ident()), Caller(self.given, self.patience))

    def close(self) -> None:
        if caller := _callers.pop((self.key, threading.get_ident()), None):
            caller.close()


class Program:
    def __init__(self, command: Command, patience: float | None) -> None:
        self.command, self.patience = command, patience
        scripts = [file for file in command.files[1:] if file.suffix in (".py", ".jar", ".jl", ".sh", ".js", ".R")]
        self.name, self.takes_seed = (scripts or command.files)[0].stem, "seed" in command.slots

    def fingerprint(self) -> object:
        return self.command.fingerprint(), self.patience

    def answer(self, case: Case, seed: int | None) -> Answer:
        return self.command.answer(case, seed, self.patience)


def entrant_of(one: object, patience: float | None, keep_process: bool) -> Entrant:
    if isinstance(one, Command):
        return Program(one, patience)
    if isinstance(one, os.PathLike) or (isinstance(one, str) and names_plans(one)):
        return Finished(Path(one))
    if isinstance(one, str):
        return NamedFunction(one, patience, keep_process)
    if not callable(one):
        raise InputError(f"heuristic: must be a function, its name, a Command or a folder, not a {type(one).__name__}")
    require_patience(patience, applies=False)
    return Function(one)


def labelled(heuristics: Heuristics) -> list[tuple[str | None, object]]:
    given: list[tuple[str | None, object]] = [(None, heuristics)]
    if isinstance(heuristics, Mapping):
        given = [(str(label), one) for label, one in heuristics.items()]
    elif isinstance(heuristics, list | tuple):
        given = [(None, one) for one in heuristics]
    if not given:
        raise InputError("heuristic: there is none; give a function, a command or a folder of plans")
    return given


def runs_of(entrants: Sequence[tuple[str | None, Entrant]], seeds: Iterable[int] | None) -> list[Run]:
    """A heuristic that takes no seed runs once. Those with the same name are numbered."""
    if seeds is not None:
        if not isinstance(seeds, Iterable) or not (seeds := list(dict.fromkeys(whole("seeds", s) for s in seeds))):
            raise InputError("seeds: must be a list of whole numbers, such as [1, 2, 3]")
        if not any(entrant.takes_seed for _, entrant in entrants):
            raise InputError("seeds: nothing takes them; give the function a parameter seed, or write {seed}")
    runs: list[Run] = []
    for label, entrant in entrants:
        name, taken = label or entrant.name, {run.label for run in runs}
        label = next(each for count in range(len(taken) + 1) if (each := _numbered(name, count)) not in taken)
        runs += [Run(label, entrant, seed) for seed in (seeds if seeds and entrant.takes_seed else [None])]
    for run in runs:
        if isinstance(run.entrant, Finished):
            run.entrant.require(run.seed)  # so that a missing folder is refused before any work is done
    return runs


def _numbered(name: str, count: int) -> str:
    return f"{name} {count + 1}" if count else name
