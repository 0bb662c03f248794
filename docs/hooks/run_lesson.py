"""Runs a lesson cell by cell in the current folder, and writes what each cell printed and drew to `cells.json`.

python run_lesson.py LESSON.py
"""

import io
import json
import re
import sys
from collections.abc import Iterator
from contextlib import redirect_stdout
from pathlib import Path
from types import ModuleType


def cells_of(text: str) -> Iterator[tuple[bool, int, str]]:
    """Whether each cell is Markdown, the number of lines before it, and its text."""
    for cell in re.finditer(r"^# %%(.*)\n((?:(?!# %%).*\n)*)", text, re.MULTILINE):
        yield "[markdown]" in cell[1], text.count("\n", 0, cell.start(2)), cell[2]


def pictures() -> set[str]:
    return {path.name for path in Path().iterdir() if path.suffix in (".png", ".svg")}


def run(lesson: Path) -> Iterator[dict[str, object]]:
    script = sys.modules["__main__"] = ModuleType("__main__")
    script.__file__, sys.argv = str(lesson), [str(lesson)]
    for is_markdown, lines_before, text in cells_of(lesson.read_text(encoding="utf-8")):
        if is_markdown:
            yield {"markdown": re.sub(r"^# ?", "", text, flags=re.MULTILINE).strip()}
            continue
        before = pictures()
        with redirect_stdout(io.StringIO()) as printed:
            # The empty lines keep the line numbers of a traceback true.
            exec(compile("\n" * lines_before + text, lesson, "exec"), vars(script))
        yield {"code": text.strip(), "printed": printed.getvalue().strip("\n"), "pictures": sorted(pictures() - before)}


if __name__ == "__main__":
    cells = list(run(Path(sys.argv[1])))
    unfinished = Path("cells.part")
    unfinished.write_text(json.dumps(cells), encoding="utf-8")
    unfinished.replace("cells.json")
