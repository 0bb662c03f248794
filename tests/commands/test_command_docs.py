"""The pages on the commands and the Python functions stay true."""

import re
from pathlib import Path

from routeproof.cli.main import COMMANDS

from ..command_line import routeproof

DOCS = Path(__file__).parents[2] / "docs"


def test_the_python_page_runs(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    exec("\n".join(re.findall(r"```python\n(.*?)```", (DOCS / "python.md").read_text(encoding="utf-8"), re.DOTALL)), {})
    printed = capsys.readouterr().out
    assert printed.startswith("optimal") and (tmp_path / "result.svg").exists()


def test_the_commands_page_names_every_command_and_only_real_options():
    page = (DOCS / "commands.md").read_text(encoding="utf-8")
    helps = "".join(routeproof(command, "--help").out for command in COMMANDS)
    assert all(f"`{command}" in page for command in COMMANDS)
    assert set(re.findall(r"--[a-z][a-z-]+", page)) <= set(re.findall(r"--[a-z][a-z-]+", helps))
