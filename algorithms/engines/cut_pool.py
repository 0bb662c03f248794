"""The cuts of a tree: those in the linear programme, and those set aside until they are violated again."""

from collections.abc import Iterable

import numpy as np

from ...instances.fields import Floats
from .certificates import Rows
from .highs import LinearProgramme
from .rows import Row, add_rows

_IDLE_SOLVES = 15
_SHELF_ENTRIES = 300_000


class CutPool:
    def __init__(self, programme: LinearProgramme, model_rows: int) -> None:
        self.programme, self.model_rows = programme, model_rows
        self.active: list[Row] = []
        self.rows = Rows.of([])
        self._idle = np.zeros(0, np.int64)
        self._shelve([])

    def add_violated(self, rows: Iterable[Row], values: Floats) -> list[Row]:
        violated = {row.key: row for row in rows if row.violated_by(values)}
        if added := list(violated.values()):
            add_rows(self.programme, added)
            self.active += added
            self.rows = Rows.of(self.active)
            self._idle = np.concatenate((self._idle, np.zeros(len(added), np.int64)))
        return added

    def recall(self, values: Floats) -> bool:
        """Put back the shelved cuts that the values violate most."""
        if not self._shelf:
            return False
        activity = self._shelved.entries.times(values)
        excess = np.maximum(self._shelved.lower - activity, activity - self._shelved.upper) * self._waiting
        worst = [position for position in np.argsort(-excess)[:50] if excess[position] > 1e-4]
        self._waiting[worst] = False
        return bool(self.add_violated([self._shelf[position] for position in worst], values))

    def age(self, duals: Floats) -> None:
        self._idle = np.where(duals[self.model_rows :] != 0, 0, self._idle + 1)

    def tidy(self) -> None:
        """Shelve the cuts that have long been slack, to keep the programme small."""
        idle = self._idle > _IDLE_SOLVES
        if idle.sum() < 30:
            return
        self.programme.delete_rows(self.model_rows + np.flatnonzero(idle))
        shelf = [row for row, waiting in zip(self._shelf, self._waiting, strict=True) if waiting]
        self._shelve(shelf + [row for row, gone in zip(self.active, idle, strict=True) if gone])
        self.active = [row for row, gone in zip(self.active, idle, strict=True) if not gone]
        self.rows, self._idle = Rows.of(self.active), self._idle[~idle]

    def _shelve(self, rows: list[Row]) -> None:
        # Forgetting the oldest is safe: a separator finds a cut again if it is needed.
        newest = int(np.searchsorted(np.cumsum([len(row.columns) for row in reversed(rows)]), _SHELF_ENTRIES))
        self._shelf = rows[len(rows) - newest :]
        self._shelved = Rows.of(self._shelf)
        self._waiting = np.ones(len(self._shelf), np.bool_)
