"""The commands and snippets of the README and the manual run as written.

Installing and `make` are left to `.ci/run`, and `benchmarks/` to whoever measures.
"""

import json
import re
import shlex
import shutil
from fnmatch import fnmatchcase
from pathlib import Path

import pytest
import routeproof as rp

from ..command_line import routeproof

ROOT = Path(__file__).parents[2]
PAGES = {
    page.relative_to(ROOT).as_posix(): page.read_text(encoding="utf-8")
    for page in [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]
}

# Where the files that the pages name lie in the benchmark data.
THIRD_PARTY = {
    "R101.txt": "solomon/R101.txt",
    "R101.sol": "solomon/R101.sol",
    "C101.txt": "solomon/C101.txt",
    "C101.sol": "solomon/C101.sol",
    "R1_2_1.txt": "homberger200/R1_2_1.txt",
    "r104.txt": "toptw/solomon100/r104.txt",
    "n20w20.001.txt": "dumas/matrix/n20w20.001.txt",
    "n20w100.002.txt": "dumas/matrix/n20w100.002.txt",
    "instance_0-triangle.txt": "vrprdl/instance_0-triangle.txt",
    "TWh_R_1_hom_2_actual_001.txt": "same_day/TWh_R_1_hom_2_actual_001.txt",
    "P-n16-k8.vrp": "vrpsd_poisson/P-n16-k8.vrp",
    "vrptw.npz": "routefinder50/vrptw.npz",
    "vrptw_sol_pyvrp.npz": "routefinder50/vrptw_sol_pyvrp.npz",
    "roads.txt": "roads/lyon/41_0_01_01",
}
# Stand-ins for the reader's own files.
OWN = {"day.json": "mttoptw", "instances/one.txt": "vrptw", "instances/two.txt": "vrptw"}


def blocks(text, *languages):
    found = re.findall(r"^```(\w*)\n(.*?)^```", text, re.DOTALL | re.MULTILINE)
    return [block for language, block in found if language in languages]


def commands(block):
    """Each command's words and, after a `$` prompt, the output that the page shows."""
    lines = block.replace("\\\n", " ").splitlines()
    prompted, found = any(line.startswith("$ ") for line in lines), []
    for line in lines:
        if command := re.match(r"(?:\$ )?(?:\.venv/bin/)?routeproof (.*)", line):
            found.append((shlex.split(command[1], comments=True), []))
        elif prompted and found and not line.startswith("$ "):
            found[-1][1].append(line)
    return found


def lay_out(words, request):
    """Put the files that the words name into the current folder."""
    for name in [*THIRD_PARTY, *OWN]:
        if not any(fnmatchcase(name, word.partition(":")[0]) for word in words) or Path(name).exists():
            continue
        if name in THIRD_PARTY:
            shutil.copy(request.getfixturevalue("shared") / "data" / THIRD_PARTY[name], name)
        else:
            Path(name).parent.mkdir(exist_ok=True)
            Path(name).write_text(json.dumps(rp.generate(OWN[name], 8).to_dict()), encoding="utf-8")


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copytree(ROOT / "examples", "examples")


@pytest.mark.parametrize(
    "block",
    [
        pytest.param(block, id=f"{page}-{number}")
        for page, text in PAGES.items()
        for number, block in enumerate(blocks(text, "", "sh", "bash", "console"), start=1)
        if commands(block)
    ],
)
def test_commands_run(block, request):
    for words, shown in commands(block):
        words = words[: words.index(">")] if ">" in words else words
        if "pyvrp" in "".join(words):
            pytest.importorskip("pyvrp", reason="needs the pyvrp extra")
        lay_out(words, request)
        expanded = [
            name for word in words for name in (re.search(r"\*.*\.txt$", word) and sorted(Path().glob(word))) or [word]
        ]
        ran = routeproof(*expanded)
        assert ran.status == (1 if words[0] == "counterexample" else 0), (words, ran.err)
        assert all(
            line.strip() in ran.out for line in shown if "seconds" not in line and not re.search(r"\d s\b", line)
        )


@pytest.mark.parametrize("page", [page for page, text in PAGES.items() if blocks(text, "python")])
def test_python_runs(page, request):
    code = "\n".join(blocks(PAGES[page], "python"))
    if "import pyvrp" in code:
        pytest.importorskip("pyvrp", reason="needs the pyvrp extra")
    lay_out(re.findall(r'"([\w.-]+)"', re.sub(r"#.*", "", code)), request)
    exec(compile(code, page, "exec"), {"__name__": "manual"})


@pytest.mark.parametrize(
    "block", [block for text in PAGES.values() for block in blocks(text, "json", "csv")], ids=lambda block: len(block)
)
def test_instances_are_solved(block):
    Path("instance").write_text(block, encoding="utf-8")
    assert rp.solve(rp.read("instance")).status == "optimal"


def test_every_lesson_and_export_is_in_the_manual():
    assert all(lesson.name in PAGES["docs/lessons.md"] for lesson in ROOT.glob("examples/*.py"))
    manual = "".join(PAGES.values())
    assert [name for name in rp.__all__ if not re.search(rf"[`.]{name}\b", manual)] == []
