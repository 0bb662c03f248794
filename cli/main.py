"""The `routeproof` command: its table of subcommands, and how it ends.

Each subcommand is a module with `command`, and with `EXAMPLE` and `NEXT` for the end of its help.
`BEFORE`, if it has one, is a command that writes the example's input.
"""

import gc
import os
import sys
import traceback
from contextlib import suppress
from importlib import import_module
from typing import Annotated, NoReturn

import typer

from .. import __version__
from ..instances.errors import InputError
from . import exits
from .groups import flattened
from .help import JOBS, ByJob, PlainCommand, epilog
from .notices import show_notices

COMMANDS = tuple(name for names in JOBS.values() for name in names)

# Plain help, as Rich alone would take longer to import than `--help` may take.
app = typer.Typer(
    cls=ByJob, add_completion=False, no_args_is_help=True, rich_markup_mode=None, pretty_exceptions_enable=False
)
for _name in COMMANDS:
    _module = import_module(f".{_name}", __package__)
    app.command(_name, cls=PlainCommand, epilog=epilog(_name, _module))(flattened(_module.command))


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"routeproof {__version__}")
        raise typer.Exit


@app.callback(
    context_settings={"help_option_names": ["--help", "-h"], "max_content_width": 100},
    epilog="Start with `routeproof demo`. `routeproof COMMAND --help` explains a command, with an example.",
)
def _introduce(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version and exit.")
    ] = False,
) -> None:
    """Vehicle routing with time windows under uncertainty, solved to proven optimality."""
    show_notices()


def run(arguments: list[str] | None = None) -> int:
    """Run one command line, and return its exit status."""
    try:
        app(arguments, prog_name="routeproof")
    except SystemExit as ending:
        return int(ending.code or 0)
    except KeyboardInterrupt:
        return exits.INTERRUPTED
    except Exception as error:
        return _explain(error)
    return exits.FINE


def _explain(error: Exception) -> int:
    from ..models.user_rule import rule_traceback
    from ..reports.text import complain

    if theirs := rule_traceback(error):
        print(theirs, file=sys.stderr)
    elif isinstance(error, InputError | OSError):
        complain(str(error))
    else:
        traceback.print_exception(error)
        print("routeproof: internal error; please report it, with the lines above", file=sys.stderr)
        return exits.INTERNAL_ERROR
    return exits.BAD_INPUT


def main() -> NoReturn:
    # Our matrix products are small, and starting a thread for each core costs more than it saves.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    gc.set_threshold(100_000)  # importing Numba or Pyomo makes many objects and no garbage
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")
    status = run()
    supervisor = sys.modules.get(__name__.replace("cli.main", "algorithms.engines.supervisor"))
    if supervisor and supervisor.stragglers():
        # A stopped search is still inside a library call, which tearing the interpreter down would crash.
        with suppress(OSError):
            sys.stdout.flush()
            sys.stderr.flush()
        os._exit(status)
    gc.freeze()  # spares the last collection, which only delays the exit
    sys.exit(status)
