"""Roaming delivery locations."""

from typing import TYPE_CHECKING

from ...instances.deferred import deferred
from ..record import Formulation, Model

if TYPE_CHECKING:
    from ...instances.vrprdl import VRPRDL
    from . import evaluate, formulation
else:
    evaluate = deferred(__package__, ".evaluate")
    formulation = deferred(__package__, ".formulation")

MODEL: "Model[VRPRDL]" = Model(
    evaluate=lambda: evaluate.evaluate,
    formulation=lambda: Formulation(formulation.formulate, formulation.plan_in, formulation.values_for),
)
