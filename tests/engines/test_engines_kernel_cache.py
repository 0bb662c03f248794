"""Whatever is wrong with the kernel cache costs no more than a recompilation."""

import importlib.util
import sys
from itertools import count
from pathlib import Path

import pytest
from routeproof.algorithms.engines import kernel_cache

SOURCE = """
from routeproof.algorithms.engines.kernel import kernel
from cached_part import part

@kernel
def whole(number):
    return part(number) + 1
"""
PART = "from routeproof.algorithms.engines.kernel import inner_kernel\n@inner_kernel\ndef part(x): return {} * x"


@pytest.fixture
def start(tmp_path, monkeypatch):
    """Loads the kernel as a new process would, from a new copy of its source."""
    monkeypatch.setenv("ROUTEPROOF_CACHE", str(tmp_path / "cache"))
    numbers = count()

    def load(factor=2):
        for name, text in (("cached_part", PART.format(factor)), ("cached_whole", SOURCE)):
            path = tmp_path / f"{name}_{next(numbers)}.py"
            path.write_text(text)
            spec = importlib.util.spec_from_file_location(name, path)
            monkeypatch.setitem(sys.modules, name, importlib.util.module_from_spec(spec))
            kernel_cache._fingerprints.pop(name, None)
            spec.loader.exec_module(sys.modules[name])
        return sys.modules[name].whole

    return load


def hits(kernel):
    return sum(kernel.stats.cache_hits.values())


def test_a_kernel_is_reused_until_a_kernel_that_it_calls_changes(start):
    assert start()(5) == 11
    same = start()
    assert (same(5), hits(same)) == (11, 1)
    assert start(factor=3)(5) == 16


@pytest.mark.parametrize("damage", [lambda data: b"", lambda data: data[:999], lambda data: data[:-9] + bytes(9)])
def test_a_damaged_file_heals(start, damage, tmp_path):
    start()(5)
    (file,) = (tmp_path / "cache").iterdir()
    file.write_bytes(damage(file.read_bytes()))
    for expected_hits in (0, 1):
        kernel = start()
        assert (kernel(5), hits(kernel)) == (11, expected_hits)


def test_code_under_another_kernels_name_is_not_run(start, tmp_path):
    start(2)(5), start(3)(5)
    one, other = (tmp_path / "cache").iterdir()
    contents = one.read_bytes(), other.read_bytes()
    other.write_bytes(contents[0]), one.write_bytes(contents[1])
    assert (start(2)(5), start(3)(5)) == (11, 16)


def test_another_processor_gets_its_own_code(start, monkeypatch):
    kernel = start()
    kernel(5)
    monkeypatch.setattr(type(kernel.targetctx.codegen()), "magic_tuple", lambda self: ("another", "processor", ""))
    elsewhere = start()
    assert (elsewhere(5), hits(elsewhere)) == (11, 0)


def test_a_full_disk_leaves_nothing_behind(start, monkeypatch, tmp_path):
    def no_space(path, data):
        path.touch()
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(Path, "write_bytes", no_space)
    assert start()(5) == 11
    assert not any((tmp_path / "cache").iterdir())


def test_a_folder_that_cannot_be_written_runs_no_stale_code(start, tmp_path):
    (tmp_path / "cache").write_text("a file in the folder's place stops even the superuser")
    assert (start(2)(5), start(3)(5)) == (11, 16)
