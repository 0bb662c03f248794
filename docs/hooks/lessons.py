"""Makes a page of each lesson in `examples`, with what it prints and draws, and puts `examples` into the site.

A run is kept in `build/lessons` under a digest of the lesson and of routeproof's source, so it is repeated only after a
change to either. A lesson that fails, fails the build.
"""

import hashlib
import json
import logging
import os
import re
import shutil
import subprocess
import sys
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import Any

import routeproof
from mkdocs.config.defaults import MkDocsConfig
from mkdocs.exceptions import PluginError
from mkdocs.structure.files import File, Files

ROOT = Path(__file__).resolve().parents[2]
RUNNER = Path(__file__).resolve().with_name("run_lesson.py")
LESSONS = sorted(ROOT.glob("examples/[0-9]*.py"))


def on_config(config: MkDocsConfig) -> None:
    tutorials = next(section["Tutorials"] for section in config.nav or () if "Tutorials" in section)
    tutorials += [f"tutorials/{lesson.stem}.md" for lesson in LESSONS]


def on_files(files: Files, config: MkDocsConfig) -> None:
    for path in ROOT.glob("examples/**/*"):
        if path.suffix in (".py", ".csv", ".txt", ".json"):
            files.append(File.generated(config, path.relative_to(ROOT).as_posix(), abs_src_path=str(path)))
    for lesson in LESSONS:
        folder = _finished_run(lesson)
        cells = json.loads((folder / "cells.json").read_text(encoding="utf-8"))
        files.append(File.generated(config, f"tutorials/{lesson.stem}.md", content="\n\n".join(_page(lesson, cells))))
        for name in {name for cell in cells for name in cell.get("pictures", ())}:
            files.append(File.generated(config, f"tutorials/{lesson.stem}/{name}", abs_src_path=str(folder / name)))


def on_page_markdown(markdown: str, **_: Any) -> str:
    """Pages link to `examples` as a checkout has it. In the site, a link to a lesson leads to its page."""
    markdown = re.sub(r"\]\(((?:\.\./)*)\.\./examples/(\d\w+)\.py\)", r"](\1tutorials/\2.md)", markdown)
    return re.sub(r"\]\(((?:\.\./)*)\.\./examples/", r"](\1examples/", markdown)


@cache
def _source() -> bytes:
    package = Path(routeproof.__file__).parent
    layers = "algorithms", "instances", "models", "reports", "studies", "verifier"
    return b"".join(path.read_bytes() for layer in layers for path in sorted((package / layer).rglob("*.py")))


def _finished_run(lesson: Path) -> Path:
    digest = hashlib.sha256(lesson.read_bytes() + RUNNER.read_bytes() + _source()).hexdigest()[:12]
    folder = ROOT / "build" / "lessons" / f"{lesson.stem}-{digest}"
    if not (folder / "cells.json").exists():
        logging.getLogger("mkdocs.hooks").info("Running %s", lesson.name)
        for earlier in folder.parent.glob(f"{lesson.stem}-*"):
            shutil.rmtree(earlier)
        folder.mkdir(parents=True)
        settings = os.environ | {"MPLBACKEND": "agg", "COLUMNS": "110"}
        if subprocess.run([sys.executable, RUNNER, lesson], cwd=folder, env=settings).returncode:
            raise PluginError(f"the lesson {lesson.name} failed; its traceback is above")
    return folder


def _page(lesson: Path, cells: list[dict[str, Any]]) -> Iterator[str]:
    for cell in cells:
        if "markdown" in cell:
            yield cell["markdown"]
            continue
        yield f"````python\n{cell['code']}\n````"
        if cell["printed"]:
            yield f"````{{ .text .printed .no-copy }}\n{cell['printed']}\n````"
        for name in cell["pictures"]:
            yield f"![The picture that this cell draws]({lesson.stem}/{name})"
    script = f"[`{lesson.name}`](./../examples/{lesson.name}){{ download }}"
    yield f"---\n\nThis page is the script {script}, with the output that it gave when this manual was built."
