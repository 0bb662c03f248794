"""What a plan of waiting sites means: its timetable, its requests, and how many of them it rejects."""

from typing import TYPE_CHECKING

from ...instances.deferred import deferred
from ..record import ONLY_A_BOUND, Formulation, Model, Simulator

if TYPE_CHECKING:
    from ...instances.ss_vrptw_cr import SSVRPTWCR
    from . import evaluate, explain, formulation, simulate
else:
    evaluate = deferred(__package__, ".evaluate")
    explain = deferred(__package__, ".explain")
    formulation = deferred(__package__, ".formulation")
    simulate = deferred(__package__, ".simulate")

MODEL: "Model[SSVRPTWCR]" = Model(
    evaluate=lambda: evaluate.evaluate,
    formulation=lambda: Formulation(
        formulation.formulate,
        formulation.plan_in,
        formulation.values_for,
        caveat=ONLY_A_BOUND,
        estimates=lambda model: [model.rejections],
    ),
    simulator=lambda: Simulator(simulate.simulate),
    explain=lambda: explain.explain,
)
