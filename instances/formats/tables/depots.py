"""Which rows of a table are depots: by a column of roles, by names that leave no doubt, or else by position."""

import re
from collections.abc import Sequence
from unicodedata import combining, normalize

from ..notices import listed, warn
from ..text import Line, plain_name, quoted

_SYNONYMS = "warehouse|hub|dc|distribution cent(?:er|re)|lager|entrepot|deposito|almacen"
_CUSTOMER = re.compile(r"c|customers?|clients?|stop|delivery|drop ?off|linehaul|order|job|shop|store|")
# A row in one of these roles would not be a plain delivery.
_OTHER_ROLE = re.compile(
    r".*(?:pick ?up|backhaul|collect|abhol).*|returns?|station|\w*charg.*|satellite|start|end|break|vehicle|[fs]"
)
_YES, _NO = {"1", "10", "true", "yes", "y", "x"}, {"0", "00", "false", "no", "n", ""}
_WHICH = (
    r"[0-9]+|no [0-9]+|[a-z]|[ivx]+|[ns][ew]|one|two|three|main|central|cent(?:er|re)|old|new|start|end|second"
    r"|(?:north|south)? ?(?:east|west)?(?:ern)?|nord|sud|ost|est|ouest"
)
_NO_TOWN = re.compile(
    r"cafe|coffee|bar|pub|inn|grill|diner|restaurant|bistro|bakery|deli|pizza|kitchen|food|shop|store|market|hotel"
    r"|street|st|road|rd|lane|square|school|gym|museum|cinema|home|office|bus|auto"
)
_ADD_ROLES = "add a column 'role' that says 'depot' or 'customer'"


def _words(text: str) -> str:
    """In small letters without accents, with one space between words and numbers."""
    letters = "".join(letter for letter in normalize("NFKD", text[:100]) if not combining(letter)).lower()
    return " ".join(re.findall(r"[^\W\d_]+|[0-9]+", letters))


def _marks(heading: str, cells: Sequence[str]) -> list[bool]:
    """Whether each cell marks a depot."""
    values = list(map(plain_name, cells))
    if "depot" in heading.lower() and set(values) <= _YES | _NO and (len(values) == 1 or set(values) & _NO):
        return [value in _YES for value in values]
    if set(values) & {"d"} and set(values) <= set("dcfs"):
        return [value == "d" for value in values]
    if plain_name(heading) == "depot":  # then it may name the depot that serves each row
        return [False] * len(cells)
    roles = [[_words(cell)] for cell in cells]
    unserved = [False] * len(cells)
    marked = set(_named(roles, unserved, "depot") or _named(roles, unserved, f"{_SYNONYMS}|base|hq"))
    return [at in marked for at in range(len(cells))]


def gives_roles(heading: str, cells: Sequence[str]) -> bool:
    return any(_marks(heading, cells)) or all(_CUSTOMER.fullmatch(plain_name(cell)) for cell in cells)


def depots_by_role(lines: Sequence[Line], heading: str, cells: Sequence[str]) -> list[int]:
    for line, cell in zip(lines, cells, strict=True):
        if _OTHER_ROLE.fullmatch(_words(cell)):
            raise line.error(
                f"the role {quoted(cell)} is not modelled: a row is a depot or a customer, "
                "and what is picked up goes in a column 'pickup'"
            )
    return [at for at, marked in enumerate(_marks(heading, cells)) if marked]


def depots_by_name(lines: Sequence[Line], labels: Sequence[Sequence[str]], served: Sequence[bool]) -> list[int]:
    """`labels` holds each row's number and name, and `served` whether it has a load or a service time."""
    names = [[_words(label) for label in row] for row in labels]
    first = re.search(rf"\b(depot|{_SYNONYMS})\b", " ".join(names[0]))
    word = first[1] if first and not served[0] else "depot"
    named = _named(names, served, word) or (_named(names, served, _SYNONYMS) if served[0] else [])
    named += [at for at, row in enumerate(names) if "depot" in row and at not in named]
    # `Depot Leeds` is one if it stands among the first rows beside its like, or if it alone needs no delivery.
    towns = [at for at, row in enumerate(names) if not served[at] and any(_is_in_a_town(name, word) for name in row)]
    others_are_served = all(served[at] for at in range(len(names)) if at not in (*named, *towns)) and any(served)
    for at in towns:
        if others_are_served or set(range(at)) <= set(named):
            named.append(at)
    if named and 0 not in named and not served[0]:
        if first and not any(map(_NO_TOWN.fullmatch, names[0][-1].split())) and any(served):
            named.append(0)
        elif any(served) and all(served[at] for at in range(1, len(names)) if at not in named):
            raise lines[0].error(f"cannot tell whether this row is a depot, like {lines[named[0]].place}; {_ADD_ROLES}")
    depots = sorted(set(named)) or [_numbered_zero([row[0] for row in labels], served)]
    doubted = {*towns, *_named(names, [False] * len(names), f"depot|{_SYNONYMS}")}.difference(depots)
    if doubted:
        rows = listed(f"{lines[at].place} ({quoted(labels[at][-1] or labels[at][0])})" for at in sorted(doubted))
        warn(f"{rows}: taken as a customer, despite the name; to make it a depot, {_ADD_ROLES}")
    return depots


def _numbered_zero(numbers: Sequence[str], served: Sequence[bool]) -> int:
    """A table that is numbered from its depot may since have been sorted by another column. Otherwise the first row."""
    is_counted = set(numbers) == set(map(str, range(len(numbers))))
    return numbers.index("0") if is_counted and not served[numbers.index("0")] else 0


def _named(names: Sequence[Sequence[str]], served: Sequence[bool], word: str) -> list[int]:
    """The rows that are called by this word and at most say which one they are, as `Depot North` does."""
    pattern = re.compile(rf"(?:the )?(?:(?:{_WHICH}) )?(?:{word})(?: (?:{_WHICH}))?")
    return [at for at, row in enumerate(names) if not served[at] and any(map(pattern.fullmatch, row))]


def _is_in_a_town(name: str, word: str) -> bool:
    found = re.fullmatch(rf"{word} (\w+)|(\w+) {word}", name)
    return found is not None and not _NO_TOWN.fullmatch(found[1] or found[2])
