"""A trace that keeps a search as moments: each a solved linear programme, and what the search did about it."""

import math
from collections import Counter
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from .thinning import rank_of, thinned

Details = dict[str, Any]

MOST_NODES = 400  # of one tree; more could not be told apart in a drawing
_MOST_TREES = 20
_MOST_OF_A_KIND = 3  # cuts or scenarios of one round that are kept in full
_ROOM, _SIZE_OF_A_MOMENT = 500_000, 250  # in entries of lists, of about 100 bytes each
_ACTIONS = {
    *("cut", "recalled", "branch", "scenario", "columns", "tightened", "master cuts", "listed", "route branch"),
    *("solution", "level", "prices", "sampled"),
}


class Decision(NamedTuple):
    """The branch that leads to a node, and through `earlier` all those above it."""

    branch: Details
    first_child: bool
    depth: int
    earlier: "Decision | None"


@dataclass
class TreeNode:
    """`born` and `done` are numbers of moments."""

    parent: int | None
    decision: Decision | None
    born: int
    done: int | None = None
    outcome: str | None = None
    bound: float = -math.inf


@dataclass
class Position:
    """Where the search is. `point` holds the details of the linear programme that it solved last."""

    tree: int | None = None
    node: int | None = None
    decision: Decision | None = None
    point: Details | None = None
    trial: Details | None = None  # a later master, of a dive or of strong branching
    solved_nodes: int = 0
    open: dict[int, Decision | None] = field(default_factory=dict)


@dataclass
class Moment:
    """`event` is `solved` until the search acts. `count` such events followed, of which `details` holds the first."""

    number: int
    event: str
    point: Details | None
    tree: int | None
    node: int | None
    decision: Decision | None
    solved_nodes: int
    open_nodes: int
    stage: Details
    plan: Details | None
    lower: float
    upper: float
    details: list[Details] = field(default_factory=list)
    count: int = 0
    rank: int = 0

    @property
    def size(self) -> int:
        lists = [value for each in (self.point or {}, *self.details) for value in each.values()]
        return _SIZE_OF_A_MOMENT + sum(len(value) for value in lists if isinstance(value, list))


class Recording:
    """Pass it as `trace`. However long the search runs, it holds a bounded number of moments."""

    def __init__(self) -> None:
        self.moments: list[Moment] = []
        self.trees: list[dict[int, TreeNode]] = []
        self.customer_of: list[int] = []
        self.model = ""
        self.stage: Details = {"name": "search", "counting": False, "sign": 1}
        self.total = 0  # of moments, with those that were dropped
        self._at, self._before_the_turn = Position(), Position()
        self._plan: Details | None = None
        self._lower, self._upper = -math.inf, math.inf
        self._seen: Counter[str] = Counter()
        self._size = self._level = 0
        self._over = False

    def finish(self) -> list[Moment]:
        """A stopped search may still be running, so it is no longer listened to."""
        self._over = True
        return thinned(self.moments, lambda moment: moment.size, _ROOM, self._level)[0]

    def __call__(self, event: str, details: Details) -> None:
        if self._over:
            return
        if event == "duals" or (event in ("relaxation", "master") and "values" in details):
            self._solved(details)
        elif event in ("tree", "enter", "node", "pruned"):
            self._follow_tree(event, details)
        elif event in ("plan", "solution"):
            self._plan, self._upper = details, details["cost"]
            self._lower = min(self._lower, self._upper)
            self._act(event, details)
        elif event in _ACTIONS or event == "relaxation":
            self._act(event, details)
        else:
            self._follow_state(event, details)

    def _follow_state(self, event: str, details: Details) -> None:
        if event == "bound":
            self._lower = details["bound"]
        elif event == "graph":
            self.customer_of = details["customer_of"]
        elif event == "model":
            self.model, self._at = details["name"], Position()
        elif event == "stage":
            was_counting, self.stage, self._at = self.stage["counting"], details, Position()
            self._lower, self._upper = -math.inf, details["cost"]
            if was_counting and details["name"] == "search":
                self._act(event, details)
        elif event == "turn":
            self._at, self._before_the_turn = self._before_the_turn if details["over"] else Position(), self._at
            self._act(event, details)

    def _follow_tree(self, event: str, details: Details) -> None:
        at = self._at
        if event == "tree":
            self.trees.append({0: TreeNode(None, None, self.total)} if len(self.trees) < _MOST_TREES else {})
            self._at = Position(len(self.trees) - 1, open={0: None})
            return
        number, nodes = details["number"], {} if at.tree is None else self.trees[at.tree]
        if event == "enter":
            at.node, at.decision, at.point, at.trial = number, at.open.pop(number, None), None, None
            return
        if event == "pruned":
            at.open.pop(number, None)
        elif details["children"]:
            self._add_children(nodes, number, details["children"])
        else:
            at.solved_nodes += 1
            self._act(event, details)
        if node := nodes.get(number):
            # A pruned node has no moment of its own, and shows as closed from the next one.
            node.done, node.bound = self.total + (event == "pruned"), details["bound"]
            node.outcome = details.get("outcome", "pruned")

    def _add_children(self, nodes: dict[int, TreeNode], parent: int, children: list[int]) -> None:
        at, moment = self._at, self.moments[-1]
        branch = {
            name: value for name, value in moment.details[0].items() if name not in ("paths", "entries", "weights")
        }
        drawn = parent in nodes and len(nodes) + len(children) <= MOST_NODES
        for child in children:
            depth = at.decision.depth + 1 if at.decision else 1
            at.open[child] = Decision(branch, child == children[0], depth, at.decision)
            if drawn:
                nodes[child] = TreeNode(parent, at.open[child], self.total)
        at.solved_nodes += 1
        moment.solved_nodes, moment.open_nodes = at.solved_nodes, len(at.open)

    def _solved(self, point: Details) -> None:
        at = self._at
        at.point, at.trial = (at.point, point) if point.get("trial") else (point, None)
        self._keep(self._moment("solved", self.total + 1, point))

    def _act(self, event: str, details: Details) -> None:
        at, last = self._at, self.moments[-1] if self.moments else None
        point = at.trial if at.trial and event == "columns" else at.point
        if event == "route branch":  # the master has been solved again since
            point = details
        elif event in ("plan", "turn") and not (point and point.get("integral")):
            point = None
        follows = last is not None and point is not None and last.point is point
        if last and follows and last.event == event and event in ("cut", "scenario"):
            last.count += 1
            if last.count <= _MOST_OF_A_KIND:
                last.details.append(details)
                self._size += len(details.get("terms", ()))
            return
        replaces = last is not None and follows and last.event == "solved"
        moment = self._moment(event, self.total + (not replaces), point)
        self._keep(replace(moment, details=[details], count=1), replaces)

    def _moment(self, event: str, number: int, point: Details | None) -> Moment:
        at = self._at
        place = at.tree, at.node, at.decision, at.solved_nodes, len(at.open)
        return Moment(number, event, point, *place, self.stage, self._plan, self._lower, self._upper)

    def _keep(self, moment: Moment, replaces: bool = False) -> None:
        if replaces:
            self._seen["solved"] -= 1
            self._size -= self.moments[-1].size
        moment.rank = rank_of(moment.number, moment.event, self._seen[moment.event])
        self._seen[moment.event] += 1
        self.moments[len(self.moments) - replaces :] = [moment]
        self.total, self._size = moment.number, self._size + moment.size
        if self._size > 2 * _ROOM:
            self.moments, self._level = thinned(self.moments, lambda each: each.size, _ROOM, self._level)
            self._size = sum(each.size for each in self.moments)
