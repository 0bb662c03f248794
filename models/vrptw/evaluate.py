"""The value of a VRPTW plan, whose entries are customer numbers."""

from ...instances.features import require_modelled
from ...instances.plan import Plan
from ...instances.vrptw import DeliveryInstance
from ..driving import Delivery, evaluate_distance
from ..report import Report
from ..rules import by_number


def evaluate(instance: DeliveryInstance, plan: Plan) -> Report:
    require_modelled(instance, (), "the evaluator")

    def delivery_at(stop: int) -> Delivery:
        customer = instance.customers[stop - 1]
        return Delivery(stop, instance.locations[stop], customer.window, customer.service, customer.demand, {})

    return evaluate_distance(instance, plan, by_number(instance.customers), delivery_at, "customer")
