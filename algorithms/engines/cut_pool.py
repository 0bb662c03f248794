"""The cut pool of a tree.

A cut is *active* while it is in the linear programme. Its age is the number of solves since its dual was last nonzero.
Old cuts are *shelved*: taken out, to keep the programme small, and put back if they are violated again.
"""

from collections.abc import Iterable
from itertools import compress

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
        self._idle, self._kept = np.zeros(0, np.int64), np.zeros(0, np.bool_)  # age, and whether to shelve it
        self._shelf: list[Row] = []
        self._shelved, self._waiting = Rows.of([]), np.ones(0, np.bool_)  # as arrays, and which are not yet recalled

    def add_violated(self, rows: Iterable[Row], values: Floats) -> list[Row]:
        violated = {row.key: row for row in rows if row.violated_by(values)}
        if added := list(violated.values()):
            self.add(added)
        return added

    def add(self, rows: list[Row], shelve: bool = True) -> None:
        """Without `shelve`, the rows are dropped once they have long been slack, and are never recalled."""
        add_rows(self.programme, rows)
        self.active += rows
        self.rows = self.rows.followed_by(Rows.of(rows))
        self._idle = np.concatenate((self._idle, np.zeros(len(rows), np.int64)))
        self._kept = np.concatenate((self._kept, np.full(len(rows), shelve)))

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
        shelf = [*compress(self._shelf, self._waiting), *compress(self.active, idle & self._kept)]
        self._shelve(shelf, self._shelved.only(self._waiting).followed_by(self.rows.only(idle & self._kept)))
        self.active = list(compress(self.active, ~idle))
        self.rows, self._idle, self._kept = self.rows.only(~idle), self._idle[~idle], self._kept[~idle]

    def _shelve(self, shelf: list[Row], rows: Rows) -> None:
        # Forgetting the oldest is safe: a separator finds a cut again if it is needed.
        newest = rows.entries.starts[-1] - rows.entries.starts[:-1] < _SHELF_ENTRIES
        self._shelf, self._shelved = list(compress(shelf, newest)), rows.only(newest)
        self._waiting = np.ones(len(self._shelf), np.bool_)
