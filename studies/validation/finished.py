"""Plans that were made beforehand: a folder of files, or an .npz batch."""

import os
from pathlib import Path

from ...instances.errors import InputError
from ...instances.formats.plans import read_plan
from .cases import Case
from .command import answer_in
from .heuristics import Answer

_PLAN_ENDINGS = ((".sol", ".json"), (".txt", ".out", ""))  # the second kind is looked for only without the first


class Finished:
    """The plan for `R101.txt` is `R101.sol` or `R101.txt.sol`, in any letter case and with any usual ending.

    In a batch, it is the plan with the instance's own number.
    """

    def __init__(self, home: Path) -> None:
        self.home, self.takes_seed = home, "{seed}" in str(home)
        self.name = home.resolve().name.removesuffix(".npz")
        self.listings: dict[Path, dict[str, list[Path]]] = {}

    def fingerprint(self) -> object:
        return None

    def require(self, seed: int | None) -> Path:
        home = Path(str(self.home).replace("{seed}", str(seed or 0)))
        if not (home.is_dir() or (home.is_file() and home.suffix.lower() == ".npz")):
            raise InputError(f"{home}: is not a folder or an .npz batch; name the one that holds the plans")
        return home

    def answer(self, case: Case, seed: int | None) -> Answer:
        home = self.require(seed)
        return self._in_folder(home, case) if home.is_dir() else _in_batch(home, case)

    def _in_folder(self, folder: Path, case: Case) -> Answer:
        if folder not in self.listings:
            self.listings[folder] = {}
            for file in sorted(filter(Path.is_file, folder.iterdir())):
                self.listings[folder].setdefault(file.name.casefold(), []).append(file)
        names = dict.fromkeys([case.stem, case.path.name] if case.path else [case.stem])
        for endings in _PLAN_ENDINGS:
            wanted = dict.fromkeys(name + ending for name in names for ending in endings)
            files = [file for name in wanted for file in self.listings[folder].get(name.casefold(), ())]
            files = [file for file in files if not (case.path and file.samefile(case.path))]
            if files := [file for file in files if file.name in wanted] or files:
                first, *others = (answer_in(file, None, file.name) for file in files)
                if any(other.plan != first.plan for other in others):
                    note = f"{' and '.join(file.name for file in files)} differ; keep one"
                    return Answer(None, status="unreadable", note=note)
                return first
        return Answer(None, note=f"the folder has no {case.stem}.sol or {case.stem}.json")


def _in_batch(batch: Path, case: Case) -> Answer:
    if case.member is None:
        return Answer(None, note=f"{batch.name} holds plans for a batch, and this instance is not in one")
    try:
        plan = read_plan(f"{batch}:{case.member}")
    except InputError as error:
        return Answer(None, status="unreadable", note=str(error))
    return Answer(None, plan, plan.claimed)


def names_plans(word: str) -> bool:
    return "{seed}" in word or os.path.isdir(word)  # noqa: PTH112, as Path("") would be the current folder
