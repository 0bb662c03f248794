"""A certificate for each file of a batch. It is written here, since a worker need not share our disk."""

import hashlib
import os
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from ...algorithms.certificates.files import require_room, save
from ...algorithms.result import Result
from ...algorithms.solve import solve
from ...instances.base import Instance
from ...instances.errors import InputError
from ...instances.formats.parts import stem_of


def certificate_names(pattern: str | os.PathLike[str] | None, files: Sequence[str]) -> dict[str, str]:
    """By file, the pattern with its stem filled in."""
    if pattern is None:
        return {}
    if not isinstance(pattern, str | os.PathLike):
        raise InputError("certificate: must be the name of a file to write, with {stem} for the name of each input")
    names = {file: os.fspath(pattern).replace("{stem}", stem_of(file)) for file in files}
    targets, inputs = ({Path(name).resolve() for name in group} for group in (names.values(), files))
    if len(targets) < len(inputs):
        cause = "two inputs have the same name" if "{stem}" in os.fspath(pattern) else "put {stem} in the name"
        raise InputError(f"certificate: {pattern}: would be written more than once; {cause}")
    if targets & inputs:
        raise InputError(f"certificate: {pattern}: would overwrite an input file")
    for name in names.values():
        require_room(name)
    return names


def certificate_is_intact(result: Result) -> bool:
    """Whether a saved result's certificate, if it should have one, is in its place and unchanged."""
    if result.certificate is None:
        return True
    try:
        content = Path(result.certificate["file"] or "").read_bytes()
    except OSError:
        return False
    return bool(hashlib.sha256(content).hexdigest() == result.certificate["sha256"])


def solve_with_certificate(instance: Instance, **settings: Any) -> tuple[Result, bytes | None]:
    """The result and the certificate's content, for a worker to send back."""
    with TemporaryDirectory() as folder:
        scratch = settings["certificate"] = Path(folder, "certificate")
        result = solve(instance, **settings)
        return result, scratch.read_bytes() if scratch.exists() else None


def with_saved_certificate(get_solved: Callable[[], tuple[Result, bytes | None]], name: str) -> Result:
    result, content = get_solved()
    if content is None or result.certificate is None:
        return result
    return replace(result, certificate=save(content, name, result.certificate))
