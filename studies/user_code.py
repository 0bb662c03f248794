"""Loads a user's function or class by its name, and says where it failed."""

import importlib
import runpy
import sys
import traceback
from contextlib import redirect_stdout
from pathlib import Path
from typing import Any

from ..instances.errors import InputError, suggestion
from ..models.user_rule import GivenRule, Rule, known_as


def load(name: str) -> Any:
    """What `FILE.py:NAME` or `MODULE:NAME` stands for. A file is run afresh each time."""
    home, _, attribute = name.rpartition(":")
    if not home or not attribute:
        raise InputError(f"{name}: expected your Python code here, as FILE.py:NAME or MODULE:NAME")
    is_file = home.endswith(".py")
    if is_file and not Path(home).is_file():
        raise InputError(f"{home}: there is no such file; check its name and folder")
    if (folder := str(Path(home).resolve().parent if is_file else Path.cwd())) not in sys.path:
        sys.path.insert(0, folder)
    try:
        names = runpy.run_path(home, run_name="user_code") if is_file else vars(importlib.import_module(home))
    except (Exception, SystemExit) as error:
        raise InputError(f"{home}: cannot be imported: {type(error).__name__}: {error}") from None
    if attribute not in names:
        usable = (each for each, value in names.items() if callable(value) or isinstance(value, Rule))
        known = [each for each in usable if not each.startswith("_")]
        raise InputError(
            f"{home}: has no {attribute!r}: {suggestion(attribute, known) if known else 'define it there'}"
        )
    return names[attribute]


def load_rule(name: str) -> GivenRule:
    """A Rule, or a function that makes one from an instance."""
    with redirect_stdout(sys.stderr):  # standard output may be kept for JSON
        found: GivenRule = load(name)
    if not (isinstance(found, Rule) or callable(found)):
        raise InputError(f"{name}: must be a Rule, or a function from an instance to a Rule, not {found!r:.40}")
    return known_as(found, name.rpartition(":")[2]) if isinstance(found, Rule) else found


def described(error: BaseException) -> str:
    """An error that we caught round the user's code, with the last line of theirs that it passed through."""
    frames = traceback.extract_tb(error.__traceback__)[1:]  # the first is our own
    theirs = [frame for frame in frames if Path(frame.filename).parent == Path(frames[0].filename).parent]
    place = f" ({Path(theirs[-1].filename).name}, line {theirs[-1].lineno})" if theirs else ""
    return f"{type(error).__name__}: {error}{place}"
