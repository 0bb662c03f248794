"""Compiled kernels on disk. Whatever is wrong with the cache costs no more than a recompilation.

Numba's own cache pairs an index with numbered files, without a lock or a check, and watches only a kernel's own source
file. Here each kernel is one file, written atomically. Its name is a digest of all that its machine code depends on,
and it begins with a digest of that name and of its content.
"""

import hashlib
import inspect
import os
import pickle
import sys
import uuid
from contextlib import suppress
from functools import cache
from pathlib import Path
from tempfile import TemporaryFile
from typing import Any

import llvmlite
import numba
import numpy as np
from numba.core.caching import NullCache
from numba.core.compiler import CompileResult
from numba.core.serialize import dumps
from platformdirs import user_cache_dir

from ...instances.errors import InputError

_numba: Any = numba
_fingerprints: dict[str, str] = {}
_SETTINGS = ("BOUNDSCHECK", "OPT", "LOOP_VECTORIZE", "SLP_VECTORIZE", "DEBUGINFO_DEFAULT")  # those that alter code


def cache_folder() -> Path:
    return Path(os.environ.get("ROUTEPROOF_CACHE") or user_cache_dir("routeproof"))


def require_writable_cache() -> None:
    try:
        TemporaryFile(dir=_made(cache_folder())).close()
    except OSError as error:
        advice = "set ROUTEPROOF_CACHE to a folder of your own"
        raise InputError(f"{cache_folder()}: kernels cannot be cached here ({error.strerror}); {advice}") from None


def _made(folder: Path) -> Path:
    folder.mkdir(mode=0o700 if os.name == "posix" else 0o777, parents=True, exist_ok=True)
    return folder


class KernelCache(NullCache):
    def __init__(self, function: Any) -> None:
        self.name = f"{function.__module__}.{function.__qualname__}"
        self.fingerprint = fingerprint(function)
        self.closure = function.__closure__

    def _path(self, arguments: Any, codegen: Any) -> Path:
        versions = sys.version, _numba.__version__, llvmlite.__version__, np.__version__
        settings = [getattr(_numba.config, name, None) for name in _SETTINGS]
        key = self.name, self.fingerprint, [*map(_spelt, arguments)], versions, settings, codegen.magic_tuple()
        return cache_folder() / (hashlib.sha256(repr(key).encode()).hexdigest()[:40] + ".kernel")

    def holds(self, arguments: Any, codegen: Any) -> bool:
        with suppress(OSError):
            return self._path(arguments, codegen).is_file()
        return False

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        target_context.refresh()
        path = self._path(sig, target_context.codegen())
        with suppress(Exception):
            stored = path.read_bytes()
            if stored[:32] == _seal(path, stored[32:]):
                return CompileResult._rebuild(target_context, *pickle.loads(stored[32:]))  # type: ignore[no-untyped-call]
        return None

    def save_overload(self, sig: Any, cres: Any) -> None:
        # The digest does not cover what a closure holds, and addresses mean nothing to another process.
        if self.closure or cres.lifted or cres.library.has_dynamic_globals:
            return
        path, content = self._path(sig, cres.codegen), dumps(cres._reduce())  # type: ignore[no-untyped-call]
        draft = path.with_suffix(f".{uuid.uuid4().hex}.part")
        with suppress(OSError):
            try:
                _made(path.parent)
                draft.write_bytes(_seal(path, content) + content)
                draft.replace(path)
            finally:
                draft.unlink(missing_ok=True)


def _seal(path: Path, content: bytes) -> bytes:
    return hashlib.sha256(path.name.encode() + content).digest()


def _spelt(kind: Any) -> object:
    """A Numba type in full. Its own name leaves out a named tuple's module and fields."""
    if isinstance(kind, _numba.types.BaseNamedTuple):
        return kind.instance_class.__module__, kind.instance_class.__name__, kind.fields, [*map(_spelt, kind)]
    return [*map(_spelt, kind)] if isinstance(kind, _numba.types.BaseTuple) else str(kind)


def fingerprint(function: Any) -> str:
    """A digest of the function's file, and of the kernels, tuples and constants that the file imports."""
    if function.__module__ not in _fingerprints:
        parts = [_source_digest(inspect.getfile(function)), _source_digest(str(Path(__file__).with_name("kernel.py")))]
        for name, value in function.__globals__.items():
            if isinstance(value, _numba.core.dispatcher.Dispatcher):
                parts.append(_fingerprints.get(value.__module__, ""))
            elif isinstance(value, _numba.core.extending._Intrinsic):
                parts.append(_source_digest(inspect.getfile(value._defn)))
            elif isinstance(value, type) and issubclass(value, tuple):
                parts.append(repr(getattr(value, "_fields", ())))
            elif isinstance(value, int | float | np.generic):
                parts.append(f"{name}={value}")
        _fingerprints[function.__module__] = hashlib.sha256(" ".join(parts).encode()).hexdigest()
    return _fingerprints[function.__module__]


@cache
def source_of(path: str) -> bytes:
    """A file as it was when its first kernel was defined, whatever has happened to it since."""
    return Path(path).read_bytes()


@cache
def _source_digest(path: str) -> str:
    return hashlib.sha256(source_of(path)).hexdigest()
