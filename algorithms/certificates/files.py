"""Where a certificate goes, and the account of it that `Result.certificate` holds."""

import gzip
import hashlib
import json
import os
from pathlib import Path

from ...instances.errors import InputError
from ...instances.formats.write import replacing
from ...instances.record import Fields


def require_room(path: object) -> None:
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"certificate: must be the name of a file to write, not {path!r:.40}")
    if Path(path).is_dir():
        raise InputError(f"certificate: {path}: is a folder; name a file in it")
    if not Path(path).resolve().parent.is_dir():
        raise InputError(f"certificate: {path}: its folder does not exist; make it first")


def line_of(fields: Fields) -> bytes:
    return json.dumps(fields, separators=(",", ":"), allow_nan=False).encode() + b"\n"


def packed(text: bytes) -> bytes:
    return gzip.compress(text, compresslevel=6, mtime=0)


def save(content: bytes, path: str | os.PathLike[str], account: Fields) -> Fields:
    """Write a certificate, and return its account for the result, which says so if that failed."""
    try:
        with replacing(path) as scratch:
            scratch.write_bytes(content)
    except InputError as error:
        return unwritten(str(error))
    return account | {"file": os.fspath(path), "sha256": hashlib.sha256(content).hexdigest()}


def unwritten(cause: str) -> Fields:
    shortfall = f"no certificate was written: {cause}"
    return {"file": None, "sha256": None, "status": None, "verified": False, "shortfall": shortfall}
