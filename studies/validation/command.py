"""Runs an author's executable on an instance. No shell is involved, so a file's name is only ever text."""

import json
import os
import re
import shlex
import shutil
import signal
import subprocess
import sys
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from ...instances.errors import InputError, suggestion
from ...instances.formats.plans import read_plan
from .. import keeper
from .cases import Case
from .heuristics import TICK, Answer, content_digest

_SLOTS = ("instance", "json", "plan", "seed")
_SLOT = re.compile(r"\{(" + "|".join(_SLOTS) + r")\}")
_SHELL_OPERATORS = {"|", "||", "&", "&&", ";", "<", ">", ">>", "2>", "2>&1"}
_MOST_QUOTED = 200  # characters of a failed program's last line


class Command:
    """A program with its arguments, as one line or a list, such as `"./solver {instance} {plan} --seed {seed}"`.

    `{instance}` stands for the instance's file, `{json}` for the instance as we read it in our JSON format, and
    `{plan}` for the file that the program is to write. Without `{plan}`, the plan is its standard output.
    """

    def __init__(self, line: str | Sequence[str | os.PathLike[str]]) -> None:
        self.words, self.folder = _words_of(line), Path.cwd()
        self.slots = {slot for word in self.words for slot in _SLOT.findall(word)}
        for word in self.words:
            if word in _SHELL_OPERATORS:
                raise InputError(f"--command: {word} needs a shell, and none is used; put the line into a script")
            if (slip := re.fullmatch(r"(?:\S*=)?\{(\w+)\}", word)) and slip[1] not in _SLOTS:
                raise InputError(f"--command: unknown placeholder {{{slip[1]}}}: {suggestion(slip[1], _SLOTS)}")
        if not self.slots & {"instance", "json"}:
            raise InputError("--command: needs {instance} or {json}, as in './solver {instance} {plan}'")
        program = shutil.which(self.words[0])
        if program is None:
            raise InputError(f"--command: there is no program {self.words[0]!r} to run; one in this folder is ./NAME")
        self.program = Path(program).absolute()
        if os.name == "nt" and self.program.suffix.lower() in (".bat", ".cmd"):
            raise InputError(f"--command: Windows runs {self.program.name} through a shell; name the program itself")

    def __repr__(self) -> str:
        return f"Command({shlex.join(self.words)!r})"

    @property
    def files(self) -> list[Path]:
        """The program, and the files that its arguments name, such as a script."""
        return [self.program, *filter(os.path.isfile, (self.folder / word for word in self.words[1:]))]

    def fingerprint(self) -> list[str]:
        return [*self.words, *map(content_digest, self.files)]

    def answer(self, case: Case, seed: int | None, patience: float | None) -> Answer:
        with TemporaryDirectory(prefix="routeproof-", ignore_cleanup_errors=True) as name, case.on_disk() as path:
            folder = Path(name)
            plan, out, err = folder / "plan.sol", folder / "out", folder / "err"
            values = {"instance": path, "plan": plan, "seed": seed or 0}
            if "json" in self.slots:
                values["json"] = case.written_into(folder)
            # In one pass, so that braces in a file's name stay as they are.
            words = [_SLOT.sub(lambda slot: str(values[slot[1]]), word) for word in self.words[1:]]
            order = {"words": [str(self.program), *words], "cwd": str(self.folder), "patience": patience}
            ending = _run_under_keeper(order | {"out": str(out), "err": str(err)})
            if fault := _fault(ending, patience):
                last = _last_line(err) or _last_line(out)
                return Answer(ending.get("seconds"), status="crashed", note=fault + (f": {last}" if last else ""))
            written = plan if "plan" in self.slots else out
            if not (written.exists() and written.stat().st_size):
                return Answer(ending["seconds"], note="the program wrote no plan")
            return answer_in(written, ending["seconds"], "its plan")


def answer_in(file: Path, seconds: float | None, called: str) -> Answer:
    try:
        if not file.is_file():  # reading a pipe would wait for ever
            raise InputError("is not a file")
        plan = read_plan(file)
    except InputError as error:
        return Answer(seconds, status="unreadable", note=f"{called}: {str(error).removeprefix(f'{file}: ')}")
    return Answer(seconds, plan, plan.claimed)


def _words_of(line: str | Sequence[str | os.PathLike[str]]) -> list[str]:
    try:
        if not isinstance(line, str):
            return [os.fspath(word) for word in line]
        return shlex.split(line.replace("\\", "\\\\") if os.name == "nt" else line)  # there, a backslash is no escape
    except (TypeError, ValueError) as error:
        raise InputError(f"--command: cannot be split into arguments: {str(error).lower()}") from None


def _run_under_keeper(order: dict[str, Any]) -> dict[str, Any]:
    """How the program ended. Whatever happens here, the keeper sees its input close, and leaves nothing running."""
    words, pipe = [sys.executable, "-P", keeper.__file__], subprocess.PIPE
    with subprocess.Popen(words, stdin=pipe, stdout=pipe, text=True, start_new_session=True) as process:
        assert process.stdin and process.stdout
        try:
            print(json.dumps(order), file=process.stdin, flush=True)
            while process.poll() is None:
                with suppress(subprocess.TimeoutExpired):
                    process.wait(TICK)
        finally:
            with suppress(OSError):
                process.stdin.close()
            process.wait()
        return dict(json.loads(process.stdout.read() or '{"error": "the process that minded it was killed"}'))


def _fault(ending: dict[str, Any], patience: float | None) -> str | None:
    if "error" in ending:
        return f"could not be run: {ending['error']}"
    if "status" not in ending:
        return f"no answer within {patience:g} s"
    if ending["status"] < 0:
        return f"killed by signal {-ending['status']} ({signal.strsignal(-ending['status'])})"
    return f"exit status {ending['status']}" if ending["status"] else None


def _last_line(file: Path) -> str:
    if not file.is_file():
        return ""
    with file.open("rb") as stream:
        stream.seek(max(0, file.stat().st_size - 4096))
        return stream.read().decode(errors="replace").strip().rpartition("\n")[2][-_MOST_QUOTED:]
