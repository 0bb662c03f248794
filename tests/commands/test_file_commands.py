"""`generate`, `convert`, `export`, `schema` and `plot`, and names that stay plain text in all that we write."""

import csv
import json
from xml.etree import ElementTree

import highspy
import numpy as np
import pytest
import routeproof as rp
from routeproof.instances.catalog import PROBLEMS, build_instance
from routeproof.instances.network import Network, euclidean
from routeproof.reports.plots.layout import positions

from ..command_line import SHOPS, routeproof, saved


def optimum_of(model_file):
    highs = highspy.Highs()
    highs.silent()
    assert highs.readModel(str(model_file)) != highspy.HighsStatus.kError
    highs.run()
    return highs.getObjectiveValue()


@pytest.mark.parametrize("problem", PROBLEMS)
def test_a_generated_instance_repeats_and_survives_conversion(problem, tmp_path):
    text = routeproof("generate", problem, "--customers", 5, "--seed", 2).out
    file = saved(tmp_path / "instance.json", text)
    assert rp.read(file) == rp.generate(problem, 5, 2) != rp.generate(problem, 5, 3)
    assert routeproof("convert", file).out == text


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["vrptww"], "did you mean 'vrptw'"),
        (["vrptw", "--customers", -1], "customers"),
        (["vrptw", "--customers", 10**9], "customers"),
        (["ptsptw", "--option", "window_widht=3"], "did you mean 'window_width'"),
        (["ptsptw", "--option", "window_width=wide"], "width"),
        (["vrptw", "--set", "capacity=-1"], "capacity"),
    ],
)
def test_the_generator_refuses_bad_settings(words, cause):
    ran = routeproof("generate", *words)
    assert ran.status == 2 and cause in ran.err


def test_convert_applies_the_reading_options(tmp_path):
    rows = "tiny\nVEHICLE\nNUMBER CAPACITY\n2 10\n0 0 0 0 0 100 0\n1 4 4 3 0 50 5\n2 1 1 3 0 50 5\n"
    words = ["--first", 1, "--rounding", "dimacs", "-o", tmp_path / "tiny.json"]
    assert routeproof("convert", saved(tmp_path / "tiny.txt", rows), *words).status == 0
    assert rp.check(rp.read(tmp_path / "tiny.json"), [[1]]).objective == 11.2


def test_the_schema_covers_every_problem():
    text = routeproof("schema").out
    assert "$schema" in json.loads(text) and all(f'"{problem}"' in text for problem in PROBLEMS)


@pytest.mark.parametrize("suffix", [".lp", ".mps"])
@pytest.mark.parametrize("problem", ["vrptw", "robust-vrptw", "chance-vrptw", "vrprdl", "mttoptw"])
def test_an_exported_model_has_our_optimum(problem, suffix, tmp_path):
    instance = rp.generate(problem, 4, 1)
    if instance.vehicles_first:
        instance = instance.replace(objective="distance")
    file = saved(tmp_path / "instance.json", instance.to_dict())
    assert routeproof("export", file, "-o", tmp_path / f"model{suffix}").status == 0
    assert optimum_of(tmp_path / f"model{suffix}") == pytest.approx(rp.solve(instance).objective)


@pytest.mark.parametrize("problem", ["ptsptw", "ss-vrptw-cr"])
def test_an_exported_master_says_that_it_is_only_a_bound(problem, tmp_path):
    instance = rp.generate(problem, 4, 1)
    ran = routeproof("export", saved(tmp_path / "instance.json", instance.to_dict()), "-o", tmp_path / "master.lp")
    assert ran.status == 0 and "only a lower bound" in ran.err
    assert optimum_of(tmp_path / "master.lp") <= rp.solve(instance).objective + 1e-6


def test_a_matrix_alone_gives_a_map_with_the_same_distances():
    distances = euclidean(np.random.default_rng(0).random((9, 2)))
    assert euclidean(positions(Network(distance=distances))) == pytest.approx(distances)


@pytest.mark.parametrize("matrix", [[[0]], [[0, 0], [0, 0]], [[0, 1, 9], [4, 0, 0], [1, 1e9, 0]]])
def test_degenerate_matrices_can_be_drawn(matrix, tmp_path):
    instance = rp.VRPTW(network={"distance": matrix}, customers=[{}] * (len(matrix) - 1))
    rp.plot(instance, [list(range(1, len(matrix)))], tmp_path / "map.png")
    assert (tmp_path / "map.png").read_bytes().startswith(b"\x89PNG")


def test_a_violation_is_marked_where_and_when_it_happens():
    route_map, timeline = rp.plot(build_instance(SHOPS), [[2, 1]]).axes

    def marks(axes):
        return [found.get_offsets().tolist() for found in axes.collections if found.get_label() == "violation"]

    assert marks(route_map) == [[[3, 4]]]
    assert marks(timeline) == [[[16, 1]]]


@pytest.mark.parametrize(
    "name", ["[bold red]x[/] [/b] :smile:", r"=1+1 $\frac{$ <b>&", "a *\\\nmin\r\x1b[2J 倉庫 \ud800"]
)
def test_a_name_stays_plain_text(name, tmp_path):
    file = saved(tmp_path / "named.json", SHOPS | {"name": name})
    shown = name.replace("\n", r"\n").replace("\r", r"\r").replace("\x1b", r"\x1b").replace("\ud800", r"\ud800")
    table, picture = tmp_path / "results.csv", tmp_path / "picture.svg"
    ran = routeproof("solve", file, "-o", table, "--plot", picture)
    assert ran.status == 0 and ran.out.startswith(f"{shown}: vrptw")
    assert routeproof("solve", file, "--json").lines[0]["name"] == name
    assert shown in "".join(ElementTree.parse(picture).getroot().itertext())
    (row,) = csv.DictReader(table.read_text(encoding="utf-8").splitlines())
    assert row["name"] == (f"'{shown}" if name.startswith("=") else shown)
    assert shown in str(rp.validate(lambda instance: [[1, 2]], [rp.read(file)], prove=False))
    for model in (tmp_path / "model.lp", tmp_path / "model.mps"):
        assert routeproof("export", file, "-o", model).status == 0
        assert optimum_of(model) == pytest.approx(16)
