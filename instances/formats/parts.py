"""`FILE:PART` names a part of a file: instances of a batch, as in `tests.npz:0-19,25`, or a sheet of a workbook."""

import os
import re
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from ..errors import InputError
from .arrays import Arrays, batch_size
from .contents import load, split_name, starts_like_arrays
from .text import FilePath, quoted

_RANGE = re.compile(r"\s*([0-9]{1,9})\s*(?:-\s*([0-9]{1,9})\s*)?")


def file_of(name: FilePath) -> Path:
    return split_name(name)[0]


def stem_of(name: FilePath) -> str:
    """What `{stem}` stands for: `tests-7` for `tests.npz:7`."""
    file, part = split_name(name)
    return file.stem if part is None else f"{file.stem}-{part}"


def expanded(names: Iterable[FilePath]) -> list[str]:
    """The names, with one for each picked member of a batch. A faulty file keeps its name, for `read` to refuse."""
    return [each for name in names for each in members(name) or [os.fspath(name)]]


def members(name: FilePath) -> list[str]:
    """The names of the picked members, or none if this is no sound batch."""
    file, part = split_name(name)
    with suppress(InputError):
        if starts_like_arrays(file) and isinstance(arrays := load(name)[0], Arrays):
            return [f"{file}:{index}" for index in picked(part, batch_size(arrays))]
    return []


def picked(part: str | None, size: int) -> list[int]:
    if part is None:
        return list(range(size))
    chosen: dict[int, None] = {}
    for piece in part.split(","):
        found = _RANGE.fullmatch(piece)
        if found is None or not int(found[1]) <= int(found[2] or found[1]) < size:
            example = "as in FILE:0 or FILE:0-19,25"
            raise InputError(f"cannot pick {quoted(piece)}: the batch holds 0 to {size - 1}; pick some {example}")
        chosen |= dict.fromkeys(range(int(found[1]), int(found[2] or found[1]) + 1))
    return list(chosen)


def only_member(part: str | None, size: int, what: str) -> int:
    chosen = picked(part, size)
    if len(chosen) != 1:
        raise InputError(f"holds {len(chosen):,} {what}s where one is needed; pick it by its number, as in FILE:0")
    return chosen[0]
