"""The value of a plan with roaming delivery locations, whose entries are location numbers."""

from ...instances.plan import Plan
from ...instances.vrprdl import RoamingInstance
from ..driving import Delivery, evaluate_distance
from ..report import Report


def evaluate(instance: RoamingInstance, plan: Plan) -> Report:
    def delivery_at(stop: int) -> Delivery:
        customer, number = instance.customer_at(stop), instance.customer_of[stop]
        return Delivery(stop, stop, instance.windows[stop], customer.service, customer.demand, {"customer": number})

    return evaluate_distance(instance, plan, instance.customer_of, delivery_at, "location")
