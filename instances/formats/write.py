"""Write instances and plans. A file appears whole or not at all."""

import json
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from secrets import token_hex
from typing import Any

from ..base import Instance, require_instance
from ..errors import InputError
from ..plan import as_plan
from .plans import sol_text
from .text import FilePath


@contextmanager
def replacing(path: FilePath) -> Iterator[Path]:
    """A scratch path with the same name, which takes the place of `path` if the block ends without an error."""
    try:
        target = Path(path)
        if target.exists() and not target.is_file():
            yield target  # a pipe or a terminal is written to, never replaced
            return
        target = target.resolve()
        # Not a temporary folder: on Windows a file would inherit its private permissions, and keep them when moved.
        folder = target.with_name(f".routeproof-{token_hex(8)}")
        folder.mkdir()
        try:
            scratch = folder / Path(path).name
            if target.exists():  # a private file is private while it is written, too
                scratch.touch(target.stat().st_mode & 0o777 | 0o600)
            yield scratch
            if target.exists():
                shutil.copymode(target, scratch)
            scratch.replace(target)
        finally:
            shutil.rmtree(folder, ignore_errors=True)
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {(error.strerror or str(error)).lower()}") from None


def write_text(path: FilePath, text: str) -> None:
    with replacing(path) as scratch:
        scratch.write_text(text, encoding="utf-8", errors="backslashreplace", newline="\n")


def write_instance(instance: Instance, path: FilePath) -> None:
    """Write an instance in our JSON format.

    Examples:
        >>> instance = rp.generate("vrptw", customers=6, seed=1)
        >>> rp.write_instance(instance, "mine.json")
        >>> rp.read("mine.json").to_dict() == instance.to_dict()
        True
    """
    require_instance(instance)
    _require_suffix(path, ".json")
    write_text(path, json_text(instance.to_dict()))


def write_plan(plan: Any, path: FilePath, cost: float | None = None) -> None:
    """Write routes, a plan or a result: as a `.sol` file if the name ends so, and otherwise as JSON.

    Examples:
        >>> from pathlib import Path
        >>> rp.write_plan([[1, 2], [3]], "mine.sol", cost=22.5)
        >>> print(Path("mine.sol").read_text(), end="")
        Route #1: 1 2
        Route #2: 3
        Cost 22.5
    """
    cost = getattr(plan, "objective", getattr(plan, "claimed", None)) if cost is None else cost
    routes = as_plan(plan)
    _require_suffix(path, ".json", ".sol")
    if Path(path).suffix.lower() == ".sol":
        write_text(path, sol_text(routes, cost))
    else:
        write_text(path, json_text(routes.to_dict() | ({} if cost is None else {"objective": cost})))


def _require_suffix(path: FilePath, *suffixes: str) -> None:
    """A name such as `R101.vrp` would promise another format. One with no ending, such as a pipe's, promises none."""
    if Path(path).suffix.lower() not in ("", *suffixes):
        raise InputError(f"{path}: must end in {' or '.join(suffixes)}")


def json_text(document: dict[str, Any]) -> str:
    """JSON for people to read and compare: one customer, route or matrix row to a line."""
    return _laid_out(document, "") + "\n"


def _laid_out(value: Any, margin: str) -> str:
    inner = margin + "  "
    if isinstance(value, dict) and value:
        entries = (f"{inner}{json.dumps(key)}: {_laid_out(entry, inner)}" for key, entry in value.items())
        return "{\n" + ",\n".join(entries) + f"\n{margin}}}"
    if isinstance(value, list) and value and isinstance(value[0], list | dict):
        rows = (_laid_out(entry, inner) if isinstance(entry, list) else _on_one_line(entry) for entry in value)
        return "[\n" + ",\n".join(inner + row for row in rows) + f"\n{margin}]"
    return _on_one_line(value)


def _on_one_line(value: Any) -> str:
    return json.dumps(value, ensure_ascii=False, allow_nan=False)
