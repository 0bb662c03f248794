"""What is said about certificates: when one is written, while it is checked, and after."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from rich.live import Live
from rich.text import Text

from ..algorithms.certificates.verification import Verification
from ..algorithms.result import Result
from ..instances.base import Instance
from .tables import headline
from .text import complain, console, counted, number, say

_SECONDS_BETWEEN_REDRAWS, _SECONDS_BETWEEN_LINES = 0.2, 10.0


def show_certificate(result: Result, source: str, as_json: bool) -> None:
    """A shortfall is always told. That a certificate is still to be verified is in the JSON line, if there is one."""
    if (account := result.certificate) is None:
        return
    if account["shortfall"]:
        complain(f"{source}: {account['shortfall']}")
    if account["file"] and not as_json:
        state = "and verified" if account["verified"] else "but not verified yet; `routeproof verify` does that"
        say(f"certificate {account['file']}: written, {state}")


@contextmanager
def checking_progress() -> Iterator[Callable[[int, int, int], None]]:
    """On standard error: a line that is redrawn in a terminal, and elsewhere a new one now and then."""
    live = Live(console=console(stderr=True), transient=True, auto_refresh=False, redirect_stdout=False)
    terminal, started = sys.stderr.isatty(), time.monotonic()
    pause = _SECONDS_BETWEEN_REDRAWS if terminal else _SECONDS_BETWEEN_LINES
    due = started + pause

    def progress(line: int, lines: int, labels: int) -> None:
        nonlocal due
        if (now := time.monotonic()) < due:
            return
        due, text = now + pause, f"{now - started:6.1f} s  line {line} of {lines}  {counted(labels, 'label')}"
        if terminal:
            live.start()
            live.update(Text(text, no_wrap=True), refresh=True)
        else:
            print(text, file=sys.stderr, flush=True)

    try:
        yield progress
    finally:
        live.stop()


def show_verification(instance: Instance, found: Verification, fallback: str) -> None:
    say(headline(instance, fallback), "bold")
    if not found:
        say(f"rejected: {found.message}", "bold red")
        say("A certificate holds only for the instance as it was solved: read the file with the same options.")
        return
    figures = f"objective {number(found.objective)}, bound {number(found.bound)}"
    say(f"verified: {found.status}, {figures} ({found.seconds:.2f} s)", "bold green")
    say(found.message)
