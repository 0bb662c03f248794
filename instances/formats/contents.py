"""What a file holds, told by its first bytes: text, arrays or a workbook."""

import io
import os
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from .. import limits
from ..errors import InputError
from .arrays import PICKLED, Arrays, read_arrays, read_single_array
from .text import FilePath, decode, quoted, read_bytes

_ZIP, _NPY, _OLD_OFFICE = b"PK\x03\x04", b"\x93NUMPY", b"\xd0\xcf\x11\xe0"
_PICKLES = tuple(bytes((0x80, protocol)) for protocol in range(2, 6))
_MOST_MEMBERS = 10_000
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, OSError, ValueError, RuntimeError, OverflowError)


class Workbook(NamedTuple):
    """An .xlsx file that is within the limits."""

    data: bytes


Contents = str | Arrays | Workbook


def split_name(name: FilePath) -> tuple[Path, str | None]:
    """The file, and the part after a colon. A file that has a colon in its own name is taken whole."""
    file, _, part = os.fspath(name).rpartition(":")
    with suppress(OSError):
        if file and part and not Path(name).exists() and Path(file).exists():
            return Path(file), part
    return Path(name), None


def load(name: FilePath) -> tuple[Contents, str | None]:
    file, part = split_name(name)
    contents = _remembered(file, _stamp(file)) if _start_of(file).startswith(_ZIP) else _loaded(file)
    if part is not None and isinstance(contents, str):
        raise InputError(f"has no part {quoted(part)}: only a workbook has sheets, and only an .npz file a batch")
    return contents, part


def starts_like_arrays(file: Path) -> bool:
    return _start_of(file).startswith((_ZIP, _NPY))


def _start_of(file: Path) -> bytes:
    """Nothing for a pipe, which can be read only once."""
    with suppress(OSError):
        if file.is_file():
            with file.open("rb") as stream:
                return stream.read(len(_NPY))
    return b""


def _stamp(file: Path) -> tuple[int, int, bytes]:
    """An archive ends with the checksums of its members, so this changes whenever they do."""
    with file.open("rb") as stream:
        status = os.fstat(stream.fileno())
        stream.seek(max(0, status.st_size - 4096))
        return status.st_mtime_ns, status.st_size, stream.read()


@lru_cache(maxsize=2)  # a batch of instances and one of plans, each unpacked once for all its members
def _remembered(file: Path, stamp: object) -> Contents:
    return _loaded(file)


def _loaded(file: Path) -> Contents:
    data = read_bytes(file)
    if data.startswith(_PICKLES):
        raise InputError(PICKLED)
    if data.startswith(_OLD_OFFICE):
        raise InputError("is an old .xls workbook, or has a password; save it as a plain .xlsx or as CSV")
    if not data.startswith((_ZIP, _NPY)):
        return decode(data)
    with _refusing_damage():
        return read_single_array(data) if data.startswith(_NPY) else _unpacked(data)


def _unpacked(data: bytes) -> Arrays | Workbook:
    limits.require_at_most(data.count(b"PK\x01\x02"), _MOST_MEMBERS, "files in the archive")
    archive = zipfile.ZipFile(io.BytesIO(data))
    # Reading a member stops at the size that is declared here, so a false one does no harm.
    limits.require_at_most(sum(entry.file_size for entry in archive.infolist()), limits.FILE_BYTES, "bytes unpacked")
    if any(entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for entry in archive.infolist()):
        raise InputError("is an archive that neither NumPy nor a spreadsheet writes; unpack it")
    names = archive.namelist()
    if "xl/workbook.xml" in names:
        return Workbook(data)
    if any(name.endswith(".pkl") for name in names):
        raise InputError(PICKLED)
    if not names or not all(name.endswith(".npy") for name in names):
        raise InputError("is an archive, but not .xlsx or .npz; unpack it, or save a spreadsheet as CSV or .xlsx")
    return read_arrays(archive)


@contextmanager
def _refusing_damage() -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except _DAMAGE:
        raise InputError("is damaged or cut short; write it again, or save a spreadsheet as CSV") from None
