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
OWN = {"day.json": "mttoptw", "one.json": "vrptw", "two.json": "vrptw"}


FENCED = re.compile(r'^```(\w*)(?: title="(.+?)")?\n(.*?)^```', re.DOTALL | re.MULTILINE)


def blocks(text, *languages):
    """Those with a title are files, and are not run themselves."""
    return [block for language, title, block in FENCED.findall(text) if language in languages and not title]


def save_the_files_of(page):
    for _, title, block in FENCED.findall(PAGES[page]):
        if title:
            Path(title).write_text(block, encoding="utf-8")


def command_blocks(text):
    return [block for block in blocks(text, "", "sh", "bash", "console") if commands(block)]


def commands(block):
    """Each command's words, its exit status and, after a `$` prompt, the output that the page shows."""
    lines = block.replace("\\\n", " ").splitlines()
    prompted, found = any(line.startswith("$ ") for line in lines), []
    for line in lines:
        if command := re.match(r"(?:\$ )?(?:\.venv/bin/)?routeproof (.*)", line):
            fails = command[1].startswith("counterexample") or command[1].endswith("# exits with 1")
            found.append((shlex.split(command[1], comments=True), int(fails), []))
        elif prompted and found and not line.startswith("$ "):
            found[-1][2].append(line)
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


@pytest.mark.parametrize("page", [page for page, text in PAGES.items() if command_blocks(text)])
def test_commands_run(page, request):
    """In the page's order and in one folder, as a reader runs them."""
    save_the_files_of(page)
    skipped = None
    for block in command_blocks(PAGES[page]):
        try:
            run_commands(block, request)
        except pytest.skip.Exception as cause:  # the other blocks may need no third-party file
            skipped = cause
    if skipped:
        raise skipped


def run_commands(block, request):
    for words, status, shown in commands(block):
        words = words[: words.index(">")] if ">" in words else words
        if "pyvrp" in "".join(words):
            pytest.importorskip("pyvrp", reason="needs the pyvrp extra")
        lay_out(words, request)
        expanded = [
            name for word in words for name in (re.search(r"\*.*\.txt$", word) and sorted(Path().glob(word))) or [word]
        ]
        ran = routeproof(*expanded)
        assert ran.status == status, (words, ran.err)
        timed = "seconds" in "".join(shown)
        for line in shown:
            if "seconds" not in line and not re.search(r"\d s\b", line):
                steady = re.sub(r"\s\d+\.\d+$", "", line) if timed else line  # a table's last column is its times
                assert " ".join(steady.split()) in " ".join(ran.out.split()), (words, ran.out)


@pytest.mark.parametrize("page", [page for page, text in PAGES.items() if blocks(text, "python")])
def test_python_runs(page, request):
    save_the_files_of(page)
    code = "\n".join(blocks(PAGES[page], "python"))
    if "import pyvrp" in code:
        pytest.importorskip("pyvrp", reason="needs the pyvrp extra")
    lay_out(re.findall(r'"([\w.-]+)"', re.sub(r"#.*", "", code)), request)
    exec(compile(code, page, "exec"), {"__name__": "__main__"})


@pytest.mark.parametrize(
    "block", [block for text in PAGES.values() for block in blocks(text, "json", "csv")], ids=lambda block: len(block)
)
def test_instances_are_solved(block):
    Path("instance").write_text(block, encoding="utf-8")
    assert rp.solve(rp.read("instance")).status == "optimal"


def test_every_lesson_is_in_the_manual():
    assert all(lesson.name in PAGES["docs/lessons.md"] for lesson in ROOT.glob("examples/*.py"))


@pytest.mark.parametrize("page", [page for page in PAGES if "explanations" in page or "architecture" in page])
def test_the_source_files_that_a_page_names_exist(page):
    layers = "algorithms", "cli", "instances", "models", "reports", "studies", "verifier"
    source = [path for layer in layers for path in (ROOT / layer).rglob("*.py")]
    named = re.findall(r"`([\w/]+\.py)`", PAGES[page])
    assert [name for name in named if not any(path.match(name) for path in source)] == []
