"""NumPy's .npz and .npy files, read without unpickling anything and without trusting the sizes that they declare."""

import io
import math
import warnings
import zipfile
from collections.abc import Iterable
from tokenize import TokenError
from typing import IO, Any

import numpy as np
from numpy.lib import format as npy
from numpy.typing import NDArray

from .. import limits
from ..errors import InputError
from .text import quoted

PICKLED = (
    "is pickled, and opening it could run any code, so we never do; if you trust it, load it in Python and save "
    "arrays of numbers, as in numpy.savez('batch.npz', depot=depots, locs=points, demand=demands, capacity=capacities)"
)
SINGLE = "array"  # the name that an .npy file's only array gets
POINTS = ("locs", "loc", "coords", "coordinates", "node_xy", "nodes")
TOURS = ("actions", "tours", "tour", "routes", "solutions", "plans", SINGLE, "arr_0")


class Arrays(dict[str, NDArray[Any]]):
    """Arrays by name. In a batch, the first axis of each runs over the members."""

    def first_of(self, names: Iterable[str]) -> str | None:
        return next((name for name in names if name in self), None)


def read_arrays(archive: zipfile.ZipFile) -> Arrays:
    arrays = Arrays()
    for entry in archive.infolist():
        name = entry.filename.removesuffix(".npy")
        with archive.open(entry) as stream:
            arrays[name] = _array(name, stream, entry.file_size)
    return arrays


def read_single_array(data: bytes) -> Arrays:
    return Arrays({SINGLE: _array(SINGLE, io.BytesIO(data), len(data))})


def _array(name: str, stream: IO[bytes], size: int) -> NDArray[Any]:
    read_header = npy.read_array_header_1_0 if npy.read_magic(stream) == (1, 0) else npy.read_array_header_2_0
    try:
        with warnings.catch_warnings(action="ignore"):
            shape, by_columns, kind = read_header(stream)
    except (SyntaxError, TokenError, TypeError):
        raise ValueError("the header is damaged") from None
    if kind.hasobject:
        raise InputError(f"the array {quoted(name)} {PICKLED}")
    # An axis of length 0 would let the others be of any length at no cost in bytes.
    limits.require_at_most(math.prod(filter(None, shape)), limits.FILE_BYTES if all(shape) else limits.BATCH, "entries")
    if min(shape, default=0) < 0 or math.prod(shape) * kind.itemsize > size:
        raise InputError(f"the array {quoted(name)} is cut short: the file is too small for its shape")
    values = np.frombuffer(stream.read(math.prod(shape) * kind.itemsize), kind)
    return values.reshape(shape, order="F" if by_columns else "C")


def is_batch(arrays: Arrays) -> bool:
    """Whether there is an axis for the members. One instance or plan may be saved without it."""
    if points := arrays.first_of(POINTS):
        return arrays[points].ndim == 3
    tours = arrays.first_of(TOURS)
    return tours is not None and arrays[tours].ndim >= 2


def batch_size(arrays: Arrays) -> int:
    name = arrays.first_of((*POINTS, *TOURS))
    size = len(arrays[name]) if name and is_batch(arrays) else 1
    if size == 0:
        raise InputError("is an empty batch")
    limits.require_at_most(size, limits.BATCH, "members in the batch")
    return size


def numbers_in(arrays: Arrays, name: str, member: int) -> NDArray[Any]:
    """One member's share of an array. A single number stands for all members."""
    array = arrays[name]
    if array.dtype.kind not in "biuf":
        raise InputError(f"the array {quoted(name)} must hold numbers")
    if not is_batch(arrays) or array.ndim == 0:
        return array
    if array.size == 1:
        return np.asarray(array[0])
    if len(array) != batch_size(arrays):
        raise InputError(f"the array {quoted(name)} has {len(array)} rows, but the batch has {batch_size(arrays)}")
    return np.asarray(array[member])
