"""Simulations, counterexamples and savings, as a person reads them."""

from typing import TYPE_CHECKING

from ..instances.base import Instance
from ..instances.formats.notices import listed
from ..instances.formats.write import json_text
from ..models.catalog import simulator_of
from .tables import headline
from .text import counted, number, percent, say, show_table

if TYPE_CHECKING:
    from ..studies.saving import Saving
    from ..studies.simulate import Simulation
    from ..studies.validation.counterexample import Counterexample


def show_simulation(instance: Instance, simulation: "Simulation") -> None:
    say(headline(instance), "bold")
    checked = f"has objective {number(simulation.objective)}" if simulation.feasible else "does not pass the check"
    days = f"{counted(simulation.days, 'random day')}, seed {simulation.seed}"
    say(f"the plan {checked}; {counted(simulation.days, 'observed day') if simulation.observed else days}")
    rows = [(name, found.mean, found.low, found.high) for name, found in simulation.estimates.items()]
    level = percent(simulation.confidence)
    show_table(("quantity", "mean", f"{level} from", "to"), rows, decimals=4)
    if simulation.observed:
        causes = {
            day: " and ".join(cause for cause in ("demand", "time") if found.get(f"{cause} failure"))
            for day, found in simulation.observed.items()
        }
        if failed := [f"{day} ({cause})" for day, cause in causes.items() if cause]:
            say(f"it fails on: {listed(failed)}")
    elif (simulator := simulator_of(instance)) and (legend := simulator.legend):
        say(legend)


def show_counterexample(found: "Counterexample") -> None:
    say(f"{found.fault}: {found.message}", "bold red")
    if found.plan is not None:
        say(f"the heuristic's routes: {[list(route) for route in found.plan.routes]}")
    say(f"found at attempt {found.attempt}, and shrunk to:")
    print(json_text(found.instance.to_dict()), end="")


def show_saving(saving: "Saving") -> None:
    result = saving.result
    origin = f"deterministic tour ({saving.deterministic.status})" if saving.deterministic else "given tour"
    say(f"{origin}: expected cost {number(saving.deterministic_cost)}")
    say("  " + " ".join(map(str, saving.deterministic_tour)))
    say(f"probabilistic tour ({result.status}): expected cost {number(result.objective)}")
    say("  " + " ".join(str(stop) for route in result.routes or [] for stop in route))
    say(f"saving {number(saving.percent, 2)}%, Hamming distance {number(saving.hamming_distance, 3)}")
