"""From a file's bytes to numbered lines and numbers: the one place where input is decoded."""

import codecs
import math
import re
from collections.abc import Iterator
from contextlib import contextmanager
from os import PathLike
from pathlib import Path
from typing import NamedTuple

from .. import limits
from ..errors import InputError

FilePath = str | PathLike[str]

_MARKS = (  # UTF-32 first, as its little-endian mark begins with that of UTF-16
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_NUMBER = re.compile(r"[+\-−]?([0-9]+([.,][0-9]*)?|\.[0-9]+)([eE][+-]?[0-9]+)?")
_THOUSANDS = re.compile(r"[+\-−]?[1-9][0-9]{0,2},[0-9]{3}")
_NOT_BLANK = re.compile(r"[^\s;,\"]")


class Line(NamedTuple):
    """A line that is not blank, without the space round it. Its errors say where it is."""

    number: int
    text: str

    @property
    def words(self) -> list[str]:
        """The text, split at white space and semicolons."""
        return self.text.replace(";", " ").split()

    @property
    def is_numeric(self) -> bool:
        return all(map(is_number, self.words))

    def error(self, cause: str) -> InputError:
        return InputError(f"line {self.number}: {cause}")

    def value(self, word: str) -> float:
        """One word of this line as a number."""
        try:
            return to_number(word)
        except ValueError as error:
            raise self.error(str(error)) from None

    def whole(self, value: float, what: str) -> int:
        """One number of this line as a count."""
        if value < 0 or value != int(value):
            raise self.error(f"{what} must be a whole number from 0, not {value:g}")
        return int(value)

    def numbers(self, count: int | None = None) -> list[float]:
        """All words as numbers; exactly `count` of them, if that is given."""
        values = [self.value(word) for word in self.words]
        if count is not None and len(values) != count:
            raise self.error(f"expected {count} number{'s' * (count != 1)}, found {len(values)}")
        return values


def is_number(word: str) -> bool:
    return _NUMBER.fullmatch(word) is not None


def to_number(word: str) -> float:
    """A finite number, written with a decimal point or a decimal comma. A ValueError says why it is none."""
    if not is_number(word):
        raise ValueError(f"expected a number, found {quoted(word)}")
    if "," in word and _THOUSANDS.fullmatch(word):
        raise ValueError(f"{word} is ambiguous: write {word.replace(',', '')} or {word.replace(',', '.')}")
    value = float(word.replace(",", ".").replace("−", "-"))
    if not math.isfinite(value):
        raise ValueError(f"the number {quoted(word)} is too large")
    return value


def quoted(text: str) -> str:
    """Text from a file as a message may show it: short, and on one line."""
    return repr(text if len(text) <= 40 else text[:40] + "...")


def read_text(path: FilePath) -> str:
    try:
        with Path(path).open("rb") as file:
            # A pipe has no size to ask for, so the read is limited too.
            limits.require_at_most(Path(path).stat().st_size, limits.FILE_BYTES, "bytes in the file")
            data = file.read(limits.FILE_BYTES + 1)
    except OSError as error:
        raise InputError(f"cannot be read: {(error.strerror or str(error)).lower()}") from None
    limits.require_at_most(len(data), limits.FILE_BYTES, "bytes in the file")
    return decode(data)


def decode(data: bytes) -> str:
    """The text of a file in any common encoding, with plain line feeds."""
    encoding = _encoding_of(data)
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError:
        if encoding != "utf-8":
            raise InputError(f"is not valid {encoding.upper()} text; save it as UTF-8") from None
        # Legacy code pages agree on digits and keywords, so a wrong guess here can garble only a name.
        text = data.removeprefix(codecs.BOM_UTF8).decode("cp1252", errors="replace")
    if "\0" in text:
        raise InputError("is not a text file; unpack an archive, or save a spreadsheet as CSV")
    return text.lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")


def _encoding_of(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows in the zero byte that goes with each ASCII character.
    start = data[:200]
    if start[1::2].count(0) > len(start) / 4:
        return "utf-16-le"
    return "utf-16-be" if start[::2].count(0) > len(start) / 4 else "utf-8"


def numbered_lines(text: str) -> list[Line]:
    """The lines that hold something. A spreadsheet's empty row, such as `;;;`, is blank too."""
    limits.require_at_most(text.count("\n"), limits.LINES, "lines in the file")
    lines = [Line(number, row.strip()) for number, row in enumerate(text.split("\n"), 1) if _NOT_BLANK.search(row)]
    if not lines:
        raise InputError("is empty")
    return lines


@contextmanager
def naming(path: FilePath) -> Iterator[None]:
    """Put the file's name in front of any InputError."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
