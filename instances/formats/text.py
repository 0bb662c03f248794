"""From a file's bytes to numbered lines and numbers: the one place where input is decoded."""

import codecs
import math
import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from os import PathLike
from pathlib import Path
from typing import NamedTuple
from unicodedata import normalize

from .. import limits
from ..errors import InputError
from .notices import PLACE

FilePath = str | PathLike[str]

_MARKS = (  # UTF-32 first, as its little-endian mark begins with that of UTF-16
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_NUMBER = re.compile(r"[+\-−]?([0-9]+([.,][0-9]*)?|\.[0-9]+)([eE][+-]?[0-9]+)?")
_THOUSANDS = re.compile(r"[+\-−]?[1-9][0-9]{0,2}[.,][0-9]{3}")  # 1,236 and 1.236 can each be read in two ways
_FRACTION = re.compile(r'(?<![^\s;"])[+\-−]?[0-9]++([.,])[0-9]++(?![^\s;"])')
_NOT_BLANK = re.compile(r"[^\s;,\"]")
_REMEDIES: dict[type, str] = {
    FileNotFoundError: "; check the name and the folder",
    IsADirectoryError: "; name the files in it, as in FOLDER/*",
}


class Line(NamedTuple):
    """A line that is not blank, without the space round it. Its errors say where it is."""

    number: int
    text: str
    decimal_mark: str = ""  # "." or ",", where other numbers in the file leave no doubt
    indent: int = 0  # the tabs that were in front, which may stand for empty cells
    sheet: str = ""  # in a workbook, whose rows become lines with tabs between the cells

    @property
    def words(self) -> list[str]:
        """The text, split at white space and semicolons."""
        return self.text.replace(";", " ").split()

    @property
    def is_numeric(self) -> bool:
        return all(map(is_number, self.words))

    @property
    def place(self) -> str:
        return f"sheet {quoted(self.sheet)}, row {self.number}" if self.sheet else f"line {self.number}"

    def error(self, cause: str) -> InputError:
        return InputError(f"{self.place}: {cause}")

    def value(self, word: str) -> float:
        """One word of this line as a number."""
        if not is_number(word):
            raise self.error(f"expected a number, found {quoted(word)}")
        # Spreadsheets put semicolons between cells just where a point may group thousands.
        mark = self.decimal_mark or ("" if ";" in self.text[:100] else ".")
        if _THOUSANDS.fullmatch(word) and word[-4] != mark:
            raise self.error(f"{word} is ambiguous: write {word[:-4]}{word[-3:]}, or {word}0 for the fraction")
        value = float(word.replace(",", ".").replace("−", "-"))
        if not math.isfinite(value):
            raise self.error(f"the number {quoted(word)} is too large")
        return value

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


def may_group_thousands(word: str) -> bool:
    return _THOUSANDS.fullmatch(word) is not None


def plain_name(name: str) -> str:
    """A heading or keyword without case, spaces and punctuation, so that `READY TIME` and `ready_time` are one."""
    return "".join(filter(str.isalnum, normalize("NFKC", name).casefold())) or name.strip()


def quoted(text: str) -> str:
    """Text from a file as a message may show it: short, and on one line."""
    return repr(text if len(text) <= 40 else text[:40] + "...")


def read_text(path: FilePath) -> str:
    return decode(read_bytes(path))


def read_bytes(path: FilePath) -> bytes:
    try:
        limits.require_at_most(Path(path).stat().st_size, limits.FILE_BYTES, "bytes in the file")
        data = bytearray()
        with Path(path).open("rb") as file:
            while block := file.read(2**20):  # a pipe has no size to ask for
                data += block
                limits.require_at_most(len(data), limits.FILE_BYTES, "bytes in the file")
    except OSError as error:
        remedy = _REMEDIES.get(type(error), "")
        raise InputError(f"cannot be read: {(error.strerror or str(error)).lower()}{remedy}") from None
    return bytes(data)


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
    rows = [
        (number, row) for number, row in enumerate(text.replace("\xa0", " ").split("\n"), 1) if _NOT_BLANK.search(row)
    ]
    if not rows:
        raise InputError("is empty")
    mark = _decimal_mark(row.strip() for _, row in rows)
    return [Line(number, row.strip(), mark, len(row) - len(row.lstrip("\t"))) for number, row in rows]


def decimal_mark_in(cells: Iterable[str]) -> str:
    """The mark in the first of these cells that is a fraction which can be read in only one way."""
    fractions = (_FRACTION.fullmatch(cell) for cell in cells if not _THOUSANDS.fullmatch(cell))
    return next((found[1] for found in fractions if found), "")


def _decimal_mark(rows: Iterable[str]) -> str:
    """The mark in the first number that can be read in only one way. Titles do not count, nor does a row `40,50`."""
    for row in rows:
        if ("." in row or "," in row) and (not row[0].isalpha() or any(sign in row for sign in ';\t"')):
            for found in _FRACTION.finditer(row):
                if found[0] != row and not _THOUSANDS.fullmatch(found[0]):
                    return found[1]
    return ""


@contextmanager
def naming(path: FilePath) -> Iterator[None]:
    """Put the file's name in front of any InputError or notice."""
    outer = PLACE.set(f"{PLACE.get()}{path}: ")
    try:
        yield
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    finally:
        PLACE.reset(outer)
