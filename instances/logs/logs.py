"""An instance with the logs of its observed days."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property

from ..arguments import whole
from ..base import Instance
from ..errors import InputError
from ..formats.notices import tell
from ..formats.text import quoted
from .cells import in_order
from .days import Demands, Log, TravelTimes
from .estimation import estimated


@dataclass(frozen=True, eq=False, repr=False)
class Logs:
    """An instance with its logs of observed days.

    Attributes:
        instance: The instance, which holds nothing from the logs. `estimate` gives one that does.
        notes: What was filled in or assumed.
    """

    instance: Instance
    times: Log | None = None
    demands: Log | None = None
    requests: Log | None = None
    bin_width: int = 15
    is_unfinished: bool = False  # made from a table or another problem, so that it has no uncertainty of its own
    notes: list[str] = field(default_factory=list)
    # For held-out days: the logs that they were cut from, which fill their gaps in a replay.
    origin: "Logs | None" = None

    def __iter__(self) -> Iterator[Log]:
        return (log for log in (self.times, self.demands, self.requests) if log is not None)

    def __repr__(self) -> str:
        return f"Logs({', '.join(f'{log.file}: {len(log.days)} days' for log in self)})"

    @cached_property
    def days(self) -> tuple[str, ...]:
        """Those that every log has, in their order: only these can be replayed."""
        first, *others = self
        shared = set(first.days).intersection(*(log.days for log in others))
        if not shared:
            examples = " and ".join(f"{quoted(log.days[0])} in {log.file}" for log in self)
            raise InputError(f"the logs have no day in common; they name days like {examples}")
        return in_order([day for day in first.days if day in shared])

    def estimate(self, quantile: float | None = None) -> Instance:
        """The instance with what its problem takes from the logs."""
        return estimated(self, quantile)

    def split(self, held_out: int) -> "tuple[Logs, Logs]":
        """The logs without their last `held_out` days, and with only those."""
        whole("held_out", held_out, 1)
        if held_out > len(self.days) or any(len(log.days) <= held_out for log in self):
            raise InputError(f"held_out: {held_out} days leave none to plan from, as the logs share {len(self.days)}")
        last = set(self.days[-held_out:])
        earlier = self._on({day for log in self for day in log.days} - last)
        return earlier, replace(self._on(last), origin=self.origin or self)

    def _on(self, days: Collection[str]) -> "Logs":
        times, demands, requests = (log and log.on(days) for log in (self.times, self.demands, self.requests))
        return replace(self, times=times, demands=demands, requests=requests, origin=None)

    @cached_property
    def travel(self) -> TravelTimes:
        assert self.times is not None
        return TravelTimes(self.times, self.instance)

    @cached_property
    def loads(self) -> Demands:
        assert self.demands is not None
        return Demands(self.demands, self.instance)

    def note(self, log: Log, text: str | None) -> None:
        if text and (line := f"{log.file}: {text}") not in self.notes:
            self.notes.append(line)
            tell(line)
