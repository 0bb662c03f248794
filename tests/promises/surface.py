"""Lists what users' programs may rely on. Run it to write `surface.txt` again, after adding something on purpose."""

import inspect
from dataclasses import fields, is_dataclass
from pathlib import Path

import pyomo.environ as pyo
import routeproof as rp
import typer.main
from routeproof.algorithms.catalog import SOLVERS
from routeproof.cli.main import app
from routeproof.instances.catalog import PROBLEMS
from routeproof.instances.generators.catalog import GENERATORS

STORED = Path(__file__).with_name("surface.txt")


def arguments(function):
    """Names, defaults and the marks `*` and `/`, without the types."""
    found = inspect.signature(function)
    plain = [each.replace(annotation=each.empty) for each in found.parameters.values()]
    return str(found.replace(parameters=plain, return_annotation=found.empty))


def python_names():
    for name in sorted(rp.__all__):
        value = getattr(rp, name)
        if inspect.isfunction(value):
            yield f"{name}{arguments(value)}"
        else:
            parts = [each.name for each in fields(value)] if is_dataclass(value) else getattr(value, "model_fields", ())
            yield f"{name}: {' '.join(parts) or 'a class'}"


def commands():
    for name, command in sorted(typer.main.get_command(app).commands.items()):
        flags = [flag for each in command.params for flag in (*each.opts, *each.secondary_opts) if flag[0] == "-"]
        yield f"routeproof {name} {' '.join(sorted(flags))}".strip()


def problems():
    for problem in PROBLEMS:
        yield f"{problem} generator{arguments(GENERATORS[problem]().generate)}"
        if solver := SOLVERS.get(problem):
            yield f"{problem} methods: {' '.join(solver.methods)}"
            yield f"{problem} options: {' '.join(sorted(solver.options.model_fields))}"
            settings = {"recourse": "optimal", "scenarios": 2} if problem == "stochastic-vrprdl" else {}
            model = rp.formulate(rp.generate(problem, 4, **settings))
            parts = model.component_objects((pyo.Set, pyo.Var, pyo.Expression, pyo.Objective), descend_into=False)
            yield f"{problem} model: {' '.join(sorted(part.name for part in parts))}"


def surface():
    return [*python_names(), *commands(), *problems()]


if __name__ == "__main__":
    STORED.write_text("\n".join(surface()) + "\n", encoding="utf-8")
