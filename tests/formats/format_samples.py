"""Small files of our own in every format, and a way to read changed copies of them."""

from pathlib import Path

from routeproof.instances.formats.read import read

FOLDER = Path(__file__).parent / "samples"
SAME_INSTANCE = ["instance.json", "solomon.txt", "table.csv", "records.json", "coordinates.vrp"]
OTHER_INSTANCES = [
    "triangle.vrp",
    "dumas_matrix.txt",
    "dumas_coordinates.txt",
    "toptw.txt",
    "same_day.txt",
    "reyes.txt",
]
INSTANCES = SAME_INSTANCE + OTHER_INSTANCES


def sample(name):
    return (FOLDER / name).read_text(encoding="utf-8")


def edited(name, old, new):
    assert old in sample(name)
    return sample(name).replace(old, new)


def saved(folder, content, name="file"):
    path = folder / name
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return path


def content(path, **options):
    """What a file says, apart from its name and those of its customers."""
    fields = read(path, **options).replace(name="").to_dict()
    for customer in fields.get("customers", ()):
        customer.pop("name", None)
    return fields
