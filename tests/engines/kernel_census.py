"""Every kernel of the package, and those of them that only Python calls."""

from functools import cache
from importlib import import_module
from pathlib import Path

import routeproof
from numba.core.registry import CPUDispatcher
from routeproof.algorithms.engines.kernel_dispatch import Kernel

ROOT = Path(routeproof.__file__).parent


@cache
def all_kernels():
    files = (file for file in (ROOT / "algorithms").rglob("*.py") if "kernel\ndef " in file.read_text(encoding="utf-8"))
    modules = [import_module(".".join(["routeproof", *file.relative_to(ROOT).with_suffix("").parts])) for file in files]
    found = (value for module in modules for value in vars(module).values() if isinstance(value, CPUDispatcher))
    return {f"{kernel.__module__}.{kernel.__name__}": kernel for kernel in found}


def outermost_kernels():
    kernels = all_kernels()
    functions = [kernel.py_func for kernel in kernels.values()]
    called = {id(function.__globals__.get(name)) for function in functions for name in function.__code__.co_names}
    return {name: kernel for name, kernel in kernels.items() if isinstance(kernel, Kernel) and id(kernel) not in called}
