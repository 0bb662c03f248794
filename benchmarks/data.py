"""Lays out the third-party files that the benchmarks read, and checks them by their digests.

Alone, it says what DATA lacks and where that is published. It downloads nothing: fetch those sources, and give them
to --from. Files are found by their content, whatever their names, and no file in DATA is ever replaced.
"""

import argparse
import hashlib
import sys
import tomllib
import zipfile
from collections.abc import Iterator, Sequence
from pathlib import Path

HERE = Path(__file__).parent
DIGESTS = HERE / "data_digests.txt"
SETS = tomllib.loads((HERE / "data_sets.toml").read_text("utf-8"))
LARGEST = 20_000_000  # bytes; a larger file in a source is none of ours


def digest(content: bytes) -> str:
    """Public copies differ in line ends, spacing and the case of their headings, so text is compared without those."""
    is_text = b"\0" not in content
    return hashlib.sha256(b" ".join(content.lower().split()) if is_text else content).hexdigest()[:32]


def recorded() -> dict[str, str]:
    """The digest of each file, by its path in DATA."""
    return dict(line.split() for line in DIGESTS.read_text("utf-8").splitlines())


def published_values(name: str) -> dict[str, bytes]:
    """The shipped values of a set, by their path in DATA, and without the lines of credit."""
    if "values" not in SETS[name]:
        return {}
    lines = (HERE / "published" / f"{name}.csv").read_bytes().splitlines(keepends=True)
    return {f"{name}/{SETS[name]['values']}": b"".join(line for line in lines if not line.startswith(b"#"))}


def files_of(name: str) -> dict[str, str]:
    instances = {path: known for path, known in recorded().items() if path.startswith(f"{name}/")}
    return instances | {path: digest(content) for path, content in published_values(name).items()}


def contents(source: Path) -> Iterator[bytes]:
    """Every file in a folder, and in each zip archive that it holds or is."""
    for path in sorted(source.rglob("*")) if source.is_dir() else [source]:
        if not path.is_file() or ".git" in path.parts:
            continue
        try:
            if path.suffix.lower() == ".zip":
                with zipfile.ZipFile(path) as archive:
                    yield from (archive.read(each) for each in archive.infolist() if each.file_size <= LARGEST)
            elif path.stat().st_size <= LARGEST:
                yield path.read_bytes()
        except (OSError, RuntimeError, zipfile.BadZipFile) as error:
            print(f"Skipped {path}: {error}", file=sys.stderr)


def lay_out(data: Path, names: Sequence[str], sources: Sequence[Path]) -> None:
    wanted: dict[str, list[Path]] = {}
    for name in names:
        for path, known in files_of(name).items():
            if not (data / path).exists():
                wanted.setdefault(known, []).append(data / path)
    shipped = (content for name in names for content in published_values(name).values())
    for found in shipped, *map(contents, sources):
        for content in found:
            for target in wanted.pop(digest(content), ()):
                write(target, content)


def write(target: Path, content: bytes) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    part = target.with_name(f"{target.name}.part")
    part.write_bytes(content)
    part.replace(target)


def check(data: Path, name: str) -> bool:
    """Print the state of a set, and return whether it is complete."""
    files = files_of(name)
    missing = [path for path in files if not (data / path).is_file()]
    changed = [path for path in files if path not in missing and digest((data / path).read_bytes()) != files[path]]
    print(f"{name}: {len(files) - len(missing) - len(changed)} of {len(files)} files")
    for path in changed:
        print(f"  {data / path} differs from the file that was measured; move it away to have it laid out again")
    if missing:
        print(
            f"  {len(missing)} missing, such as {missing[0]}\n  {SETS[name]['what']}\n  Source: {SETS[name]['source']}"
        )
    return not missing and not changed


def record(data: Path, names: Sequence[str]) -> None:
    digests = recorded()
    for name in names:
        for pattern in SETS[name]["files"]:
            for path in (data / name).glob(pattern):
                digests[path.relative_to(data).as_posix()] = digest(path.read_bytes())
    write(DIGESTS, "".join(f"{path} {known}\n" for path, known in sorted(digests.items())).encode())


def main(words: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(description=__doc__, epilog="The status is 1 if a chosen set is not complete.")
    add = parser.add_argument
    add("data", type=Path, help="the folder to fill and check")
    add("sets", nargs="*", metavar="set", help=f"any of {', '.join(SETS)}; by default all")
    add("--from", dest="sources", nargs="+", type=Path, default=[], metavar="PATH", help="folders or zip archives")
    add("--record", action="store_true", help="to add a set: take the files in DATA as right, and store their digests")
    given = parser.parse_intermixed_args(words)
    if unknown := [name for name in given.sets if name not in SETS]:
        parser.error(f"no set {unknown[0]!r}; choose from {', '.join(SETS)}")
    if absent := [source for source in given.sources if not source.exists()]:
        parser.error(f"{absent[0]} does not exist")
    names = given.sets or list(SETS)
    try:
        if given.record:
            record(given.data, names)
        if given.sources:
            lay_out(given.data, names, given.sources)
        complete = [check(given.data, name) for name in names]
    except OSError as error:
        parser.error(f"{error.filename}: {error.strerror}")
    return 0 if all(complete) else 1


if __name__ == "__main__":
    sys.exit(main())
