"""The studies of the five papers, each written as a table of our figures beside the published ones.

Each result is stored as it comes, and the same command goes on where it stopped.
"""

import argparse
import math
import pkgutil
from collections.abc import Sequence
from importlib import import_module
from pathlib import Path

import paper_studies
from journal import Journal
from paper_studies import Session, Study


def all_studies() -> dict[str, Study]:
    """The `STUDIES` of each module in `paper_studies` that has any."""
    modules = [import_module(f"paper_studies.{each.name}") for each in pkgutil.iter_modules(paper_studies.__path__)]
    return {name: study for module in modules for name, study in getattr(module, "STUDIES", {}).items()}


def new_parser(studies: dict[str, Study]) -> argparse.ArgumentParser:
    listed = [f"  {name:28}{(study.__doc__ or '').partition(chr(10))[0]}" for name, study in studies.items()]
    parser = argparse.ArgumentParser(
        description=__doc__,
        epilog="\n".join(["studies:", *listed]),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    add = parser.add_argument
    add("data", type=Path, help="the folder of public benchmark files; --small reads none")
    add("studies", nargs="*", metavar="study", help="a study, or an author for all of a paper's; by default all")
    add("--small", action="store_true", help="a few seconds on generated instances, to see that a study runs")
    add("--cap", type=float, default=math.inf, help="the most seconds, or millions of steps, for each solve")
    add("--only", nargs="+", metavar="PATTERN", help="only instances whose name matches one, such as R101 or 'RC1*'")
    add("--journal", type=Path, metavar="FOLDER", help="where results are kept; build/journal, or nowhere if --small")
    return parser


def main(words: Sequence[str] | None = None) -> None:
    studies = all_studies()
    parser = new_parser(studies)
    given = parser.parse_intermixed_args(words)
    if not given.small and not given.data.is_dir():
        parser.error(f"{given.data} is not a folder")
    if not given.cap > 0:
        parser.error(f"--cap must be above 0, not {given.cap:g}")
    chosen: dict[str, Study] = {}
    for word in given.studies or studies:
        named = [word] if word in studies else [name for name in studies if name.startswith(f"{word}-")]
        if not named:
            parser.error(f"no study {word!r}; choose from {', '.join(studies)}")
        chosen |= {name: studies[name] for name in named}
    folder = given.journal or (None if given.small else Path("build/journal"))
    journal = Journal(folder and folder / ("papers-small.jsonl" if given.small else "papers.jsonl"))
    if journal.path:
        print(f"Results are kept in {journal.path}. Delete it to compute them again.")
    for study in chosen.values():
        study(Session(given.data, journal, given.small, given.cap, tuple(given.only or ())))


if __name__ == "__main__":
    main()
