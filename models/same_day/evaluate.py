"""The value of what the vehicles drove on a recorded day: a plan of the MTTOPTW with all its requests known."""

from ...instances.errors import InputError
from ...instances.plan import Plan
from ...instances.same_day import SameDay
from ..mttoptw import evaluate as mttoptw
from ..report import Report


def evaluate(instance: SameDay, plan: Plan) -> Report:
    if instance.requests is None:
        raise InputError("requests: a plan can only be checked against a recorded day, and this instance has none")
    return mttoptw.evaluate(instance.hindsight, plan)
