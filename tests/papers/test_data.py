import csv
import zipfile

import pytest

FILES = {"a.txt": b"NAME A\n1 2 3\n", "twin.txt": b"NAME A\n1 2 3\n", "b.txt": b"NAME B\n4 5 6\n"}


@pytest.fixture
def data(monkeypatch, tmp_path):
    """The command, with three files of our own recorded as the set `solomon`."""
    import data

    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(data, "DIGESTS", tmp_path / "digests.txt")
    data.DIGESTS.touch()
    (tmp_path / "measured/solomon").mkdir(parents=True)
    (tmp_path / "source/deep").mkdir(parents=True)
    for name, content in FILES.items():
        (tmp_path / "measured/solomon" / name).write_bytes(content)
    data.main(["measured", "solomon", "--record"])
    return lambda *words: data.main(["out", "solomon", *words])


def test_files_are_found_by_content_in_folders_and_archives(data, tmp_path, capsys):
    (tmp_path / "source/deep/other name").write_bytes(b"name  a\r\n1\t2 3")
    (tmp_path / "source/b.txt").write_bytes(b"NAME B\n4 5 7\n")
    (tmp_path / "source/broken.zip").write_bytes(b"no archive")
    assert data("--from", "source") == 1
    said = capsys.readouterr()
    assert "3 of 4 files\n  1 missing, such as solomon/b.txt" in said.out and "Source: " in said.out
    assert "broken.zip" in said.err
    with zipfile.ZipFile("more.zip", "w") as archive:
        archive.writestr("../elsewhere", FILES["b.txt"])
    assert data("--from", "more.zip") == data() == 0
    assert sorted(path.name for path in (tmp_path / "out").rglob("*.*")) == sorted([*FILES, "optima.csv"])
    first = next(csv.DictReader((tmp_path / "out/solomon/optima.csv").read_text().splitlines()))
    assert (first["instance"], first["distance"]) == ("C101", "191.3")


def test_a_changed_file_is_named_and_kept(data, tmp_path, capsys):
    assert data("--from", "measured") == 0
    (changed := tmp_path / "out/solomon/b.txt").write_text("NAME B\n45 6\n")
    assert data("--from", "measured") == 1
    assert "b.txt differs" in capsys.readouterr().out and changed.read_text() == "NAME B\n45 6\n"


@pytest.mark.parametrize(("words", "error"), [(["nothing"], "no set"), (["--from", "absent"], "does not exist")])
def test_slips_are_named(data, capsys, words, error):
    with pytest.raises(SystemExit):
        data(*words)
    assert error in capsys.readouterr().err


def test_every_set_has_digests():
    import data

    assert {path.split("/")[0] for path in data.recorded()} == set(data.SETS)


def test_the_digests_are_those_of_the_public_files(shared):
    import data

    assert data.main([str(shared / "data")]) == 0
