"""Live progress on standard error: one line that is redrawn in a terminal, and left out elsewhere."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from rich.live import Live
from rich.text import Text

from ..algorithms.result import Progress
from .text import console, counted, number, percent

COMPILING = "Compiling, with the clock stopped. The search kernels are cached for later runs."


class Announcer:
    """Says once that kernels are being compiled. It can be sent to a worker process."""

    announced = False

    def __call__(self, progress: Progress) -> None:
        if progress.stage == "compiling" and not self.announced:
            self.announced = True
            print(COMPILING, file=sys.stderr, flush=True)


def progress_line(now: Progress) -> str:
    parts = [f"{now.seconds:6.1f} s", now.stage, f"best {number(now.objective, 2)}"]
    if now.stage == "vehicles":
        parts.append(f"vehicles {number(now.vehicles)}, at least {number(now.vehicles_bound)}")
    else:
        parts += [f"bound {number(now.bound, 2)}", f"gap {percent(now.gap)}"]
    return "  ".join([*parts, counted(now.nodes, "node")])


class _Display(Announcer):
    """Draws from the first snapshot of a solve until `clear`."""

    live: Live | None = None

    def __call__(self, progress: Progress) -> None:
        super().__call__(progress)
        if self.live is None:
            self.live = Live(console=console(stderr=True), transient=True, auto_refresh=False, redirect_stdout=False)
            self.live.start()
        self.live.update(Text(progress_line(progress), no_wrap=True), refresh=True)

    def clear(self) -> None:
        if self.live is not None:
            self.live.stop()
            self.live = None


@contextmanager
def live_progress(*, remote: bool = False) -> Iterator[Callable[[Progress], None]]:
    """A progress callback for `solve`. One for a `remote` worker only announces compilation."""
    display = _Display() if sys.stderr.isatty() and not remote else Announcer()
    try:
        yield display
    finally:
        clear_progress(display)


def clear_progress(callback: Callable[[Progress], None]) -> None:
    """Take the line off the screen before a result is printed. The next snapshot brings it back."""
    if isinstance(callback, _Display):
        callback.clear()
