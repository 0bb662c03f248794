"""The value of a plan with roaming delivery locations, whose entries are location numbers."""

from ...instances.plan import Plan
from ...instances.vrprdl import RoamingInstance
from ..driving import Delivery, drive
from ..report import Report
from ..rules import coverage_violations, fleet_violations


def evaluate(instance: RoamingInstance, plan: Plan) -> Report:
    def delivery_at(stop: int) -> Delivery:
        customer, number = instance.customer_at(stop), instance.customer_of[stop]
        return Delivery(stop, stop, instance.windows[stop], customer.service, customer.demand, {"customer": number})

    vehicle, routes = instance.usual_vehicle, []
    for number, route in enumerate(plan.routes, start=1):
        if deliveries := [delivery_at(stop) for stop in route if stop in instance.customer_of]:
            routes.append(drive(instance.network, vehicle, number, deliveries, "location"))
    violations = (
        *coverage_violations(plan, instance.customer_of, entry="location"),
        *fleet_violations(plan, instance.vehicles),
        *(found for route in routes for found in route.violations),
    )
    distance = sum((route.cost for route in routes), 0.0)
    return Report(distance, plan.vehicles, violations, tuple(route.timetable for route in routes))
