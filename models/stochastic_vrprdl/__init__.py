"""Roaming delivery locations with uncertain travel times."""

from typing import TYPE_CHECKING

from ...instances.deferred import deferred
from ..record import Formulation, Model, Simulator

if TYPE_CHECKING:
    from ...instances.stochastic_vrprdl import StochasticVRPRDL
    from . import evaluate, formulation, simulate
else:
    evaluate = deferred(__package__, ".evaluate")
    formulation = deferred(__package__, ".formulation")
    simulate = deferred(__package__, ".simulate")

MODEL: "Model[StochasticVRPRDL]" = Model(
    evaluate=lambda: evaluate.evaluate,
    formulation=lambda: Formulation(
        formulation.formulate,
        formulation.plan_in,
        formulation.values_for,
        estimates=lambda model: [model.recourse] if hasattr(model, "recourse") else [],
        scenarios=lambda model: [model.day] if hasattr(model, "day") else [],
    ),
    simulator=lambda: Simulator(simulate.simulate),
)
