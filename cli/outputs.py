"""The files that commands write. Names are checked before the work starts, so that no result is lost to a typo."""

import sys
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from ..instances.errors import InputError

if TYPE_CHECKING:
    from ..instances.base import Instance

PICTURES = (".png", ".svg")
PLANS = (".json", ".sol")


def named_after(pattern: Path, source: Path | str) -> Path:
    from ..instances.formats.parts import stem_of

    return Path(str(pattern).replace("{stem}", stem_of(source)))


def named_for_all(patterns: Sequence[Path | None], sources: Sequence[Path]) -> list[Path]:
    return [named_after(pattern, source) for pattern in patterns if pattern for source in sources]


def require_writable(
    flag: str, pattern: Path | None, suffixes: Sequence[str], sources: Sequence[Path], others: Sequence[Path] = ()
) -> None:
    """Each source must get a file of its own, of a known kind, in a folder that exists, and overwrite no input."""
    if pattern is None:
        return
    if suffixes and pattern.suffix.lower() not in suffixes:
        raise InputError(f"{flag} {pattern}: must end in {' or '.join(suffixes)}")
    targets = {named_after(pattern, source).resolve() for source in sources} or {pattern.resolve()}
    if len(targets) < len({source.resolve() for source in sources}):
        cause = "two inputs have the same name" if "{stem}" in str(pattern) else "put {stem} in the name"
        raise InputError(f"{flag} {pattern}: would be written more than once; {cause}")
    if targets & {path.resolve() for path in (*sources, *others)}:
        raise InputError(f"{flag} {pattern}: would overwrite an input file or another output")
    for target in targets:
        if target.is_dir() or not target.parent.is_dir():
            cause = "is a folder; name a file in it" if target.is_dir() else "its folder does not exist; make it first"
            raise InputError(f"{flag} {pattern}: {cause}")


def put_instance(instance: "Instance", path: Path | None) -> None:
    """To the file or, without one, to standard output."""
    from ..instances.formats.write import json_text, write_instance

    if path is None:
        sys.stdout.buffer.write(json_text(instance.to_dict()).encode(errors="backslashreplace"))
    else:
        write_instance(instance, path)
