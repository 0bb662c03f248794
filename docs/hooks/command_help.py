"""Fills the page of the commands' options with what `--help` prints."""

import io
from contextlib import redirect_stdout
from typing import Any

from routeproof.cli.main import COMMANDS, run

MARK = "<!-- the help of every command -->"


def on_page_markdown(markdown: str, **_: Any) -> str:
    if MARK not in markdown:
        return markdown
    sections = [f"## {command}\n\n```text\n{_help(command)}```" for command in COMMANDS]
    return markdown.replace(MARK, "\n\n".join([f"```text\n{_help()}```", *sections]))


def _help(*command: str) -> str:
    with redirect_stdout(io.StringIO()) as printed:
        run([*command, "--help"])
    return printed.getvalue()
