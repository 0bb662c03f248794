"""Solves with the routeproof in the given folder: one request on each line of input, one answer on each of output."""

import importlib.util
import json
import sys
from pathlib import Path
from typing import Any

root = Path(sys.argv[1]).resolve()
spec: Any = importlib.util.spec_from_file_location(
    "routeproof", root / "__init__.py", submodule_search_locations=[str(root)]
)
rp: Any = importlib.util.module_from_spec(spec)
sys.modules["routeproof"] = rp
spec.loader.exec_module(rp)

for line in sys.stdin:
    path, reading, time_limit = json.loads(line)
    result = rp.solve(rp.read(path, **reading), time_limit=time_limit)
    print(json.dumps([result.seconds, result.objective or 0.0]), flush=True)
