"""Fleets from VRPLIB, from Cordeau's and Golden's files, and from PyVRP, which also judges what we read."""

import logging
import random

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from routeproof import InputError, check, read

from .format_samples import FOLDER, damaged, edited, read_or_refuse, saved

CORDEAU = (
    "6 2 2 2\n50 10\n0 20\n1 3 4 1 5 1 2 1 2 7 30\n2 9 9 2 6 1 2 1 2 0 40\n3 0 0 0 0 0 0 0 100\n4 9 5 0 0 0 0 5 90"
)
GOLDEN = "2\n0 0 0 0\n1 3 4 5\n2 6 0 7\n2\n10 100 1.0 0 1\n20 150 1.5 0 2"
NODES = "DIMENSION: 5\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n1 0 0\n2 9 0\n3 3 4\n4 6 8\n5 9 4\n"
DEMANDS = "DEMAND_SECTION\n1 0\n2 0\n3 4\n4 5\n5 3\n"
MIXED = (
    f"VEHICLES: 3\nVEHICLES_MAX_DURATION: 27\nSERVICE_TIME: 2\n{NODES}{DEMANDS}DEPOT_SECTION\n1\n2\n-1\n"
    "BACKHAUL_SECTION\n1 0\n2 0\n3 6\n4 0\n5 1\nPRIZE_SECTION\n1 0\n2 0\n3 0\n4 30\n5 8\n"
    "CAPACITY_SECTION\n1 9\n2 12\n3 9\nVEHICLES_DEPOT_SECTION\n1 1\n2 2\n3 1\n"
    "VEHICLES_FIXED_COST_SECTION\n1 5\n2 9\n3 5\n"
    "VEHICLES_UNIT_DISTANCE_COST_SECTION\n1 1\n2 2\n3 1\nVEHICLES_ALLOWED_CLIENTS_SECTION\n1 3 4\n2 3 4 5\n3 3 4\nEOF"
)
BACKHAULS = f"TYPE: VRPB\nCAPACITY: 6\n{NODES}{DEMANDS.replace('2 0', '2 1')}"


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("fleets")


def test_cordeaus_depots_become_types(folder):
    instance = read(saved(folder, CORDEAU))
    found = [
        (v.count, v.capacity, v.max_duration, v.shift, *instance.network.coordinates[v.depot]) for v in instance.types
    ]
    assert found == [(2, 10, 50, (0, 100), 0, 0), (2, 20, np.inf, (5, 90), 9, 5)]
    assert [(c.service, c.demand, c.window) for c in instance.customers] == [(1, 5, (7, 30)), (2, 6, (0, 40))]
    assert check(read(folder / "file", first=1), [[1]]).objective == 10


def test_a_file_in_the_layout_of_toptw_is_a_vrptw_on_request(folder, caplog):
    caplog.set_level(logging.INFO, "routeproof")
    path = saved(folder, "4 2 1 1\n30 20\n0 0 0 0 0 0 0 0 200\n1 1 1 5 15 1 1 1 0 100")
    assert read(path).problem == "mttoptw" and "--problem vrptw" in caplog.text
    instance = read(path, problem="vrptw")
    assert (instance.vehicles, instance.capacity, instance.types[0].max_duration) == (2, 20, 30)
    assert instance.customers[0].demand == 15 and instance.network.distances[0, 1] == 2**0.5


def test_goldens_types_have_costs_and_counts(folder):
    instance = read(saved(folder, GOLDEN))
    assert check(instance, [[1, 2]]).objective == 150 + 1.5 * 16
    assert check(instance, [[1], [2]]).objective == 100 + 12 + 150 + 1.5 * 10


def test_our_json_may_leave_its_problem_to_the_option(folder):
    path = saved(folder, edited("instance.json", '"problem": "vrptw",', ""))
    for problem in ("vrptw", "robust-vrptw"):
        assert read(path, problem=problem) == read(FOLDER / "instance.json", problem=problem)


def test_a_route_of_backhauls_alone_is_allowed_only_with_windows(folder):
    instance = read(saved(folder, BACKHAULS + "BACKHAUL_SECTION\n3 -1"))
    assert check(instance, [[1, 3, 2], [4]]) and not check(instance, [[1, 3], [4], [2]])
    assert not check(instance, [[1, 2, 3], [4]])
    windows = "TIME_WINDOW_SECTION\n" + "".join(f"{node} 0 99\n" for node in range(1, 6))
    assert check(
        read(saved(folder, BACKHAULS.replace("VRPB", "VRPBTW") + windows + "BACKHAUL_SECTION\n3 -1")),
        [[1, 3], [4], [2]],
    )


def test_open_routes_and_distance_limits(folder):
    instance = read(
        saved(folder, BACKHAULS.replace("VRPB", "OVRP\nDISTANCE: 12").replace("CAPACITY: 6", "CAPACITY: 9"))
    )
    assert check(instance, [[2, 3], [1], [4]]).objective == 29 and not check(instance, [[2, 3], [1, 4]])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (GOLDEN.replace("1.0 0 1", "1.0 1 1"), "line 6: a least number of vehicles"),
        (GOLDEN.rpartition("\n")[0], "announces 2 vehicle types, but 1 follow"),
        (CORDEAU.replace("6 2", "5 2", 1), "type 5 is a periodic problem"),
        (CORDEAU.rpartition("\n")[0], "announces 2 customers and 2 depots"),
        (MIXED.replace("1 1\n2 2\n3 1\nVEHICLES_F", "1 1\n2 4\n3 1\nVEHICLES_F"), "node 4 is not in DEPOT_SECTION"),
        (MIXED.replace("3 9\nV", "V"), "no row for vehicle 3"),
        (MIXED.replace("PRIZE", "MUTUALLY_EXCLUSIVE_GROUP"), "groups of customers"),
        (MIXED.replace("PRIZE", "PICKUP_AND_DELIVERY"), "paired pickups"),
        (BACKHAULS, "BACKHAUL_SECTION is missing"),
    ],
)
def test_what_we_do_not_model_is_refused_by_name(folder, text, message):
    with pytest.raises(InputError, match=message):
        read(saved(folder, text))


@settings(max_examples=120)
@given(st.sampled_from([CORDEAU, GOLDEN, MIXED, BACKHAULS + "BACKHAUL_SECTION\n3 -1"]).flatmap(damaged))
def test_a_damaged_fleet_is_read_or_refused(folder, text):
    read_or_refuse(read, saved(folder, text))


def test_the_public_fleets_are_read(shared):
    paths = [
        path for name in ("hfvrp", "mdvrp", "mdvrptw", "cmt_duration") for path in (shared / "data" / name).iterdir()
    ]
    instances = [read(path) for path in paths if path.suffix != ".csv"]
    assert len(instances) > 40 and all(each.vehicle_types and each.network.rounding == "none" for each in instances)


@pytest.fixture(scope="module")
def pyvrp():
    return pytest.importorskip("pyvrp")


def require_agreement(pyvrp, data, instances, draw):
    """Random plans are feasible for us just where they are for PyVRP, at the same cost. Returns how many are."""
    feasible = 0
    for _ in range(25):
        vehicles = [kind for kind, each in enumerate(data.vehicle_types()) for _ in range(each.num_available)]
        routes = [[] for _ in vehicles]
        for client in draw.sample(range(data.num_clients), data.num_clients):
            if data.client(client).required or draw.random() < 0.7:
                draw.choice(routes).append(client)
        solution = pyvrp.Solution(
            data, [pyvrp.Route(data, *each) for each in zip(routes, vehicles, strict=True) if each[0]]
        )
        cost = pyvrp.CostEvaluator([0], 0, 0).cost(solution)
        for instance in instances:
            assert check(instance, solution).objective == (cost if cost < 2**44 else None)
        feasible += cost < 2**44
    return feasible


@pytest.mark.parametrize(
    "text", [MIXED, BACKHAULS.replace("3 4\n4 5", "3 0\n4 5") + "BACKHAUL_SECTION\n1 0\n2 0\n3 4\n4 0\n5 0"]
)
def test_vrplib_means_what_it_means_to_pyvrp(pyvrp, folder, text):
    data = pyvrp.read(saved(folder, text), round_func="round")
    assert 0 < require_agreement(pyvrp, data, [read(folder / "file"), read(data)], random.Random(1)) < 25


def random_model(pyvrp, draw):
    model = pyvrp.Model()
    places = [model.add_location(draw.randrange(9), draw.randrange(9)) for _ in range(5)]
    depots = [model.add_depot(place) for place in places[3:]]
    for number in range(3):
        opens = draw.randrange(20)
        loads = {"delivery": draw.randrange(5), "pickup": draw.randrange(5), "service_duration": draw.randrange(3)}
        optional = {"required": draw.random() < 0.6, "prize": draw.randrange(20), "name": f"shop {number}"}
        model.add_client(draw.choice(places), tw_early=opens, tw_late=opens + draw.randrange(40), **loads, **optional)
    for _ in range(draw.choice((1, 2))):
        choices = {"start_depot": draw.choice(depots), "end_depot": draw.choice(depots), "fixed_cost": 7, "tw_early": 3}
        choices |= {"tw_late": 45, "shift_duration": 20, "max_distance": 22, "unit_distance_cost": 2}
        given = {name: value for name, value in choices.items() if draw.random() < 0.5}
        model.add_vehicle_type(draw.choice((1, 2)), capacity=draw.randrange(5, 12), **given)
    for tail in places:
        for head in places:
            if head is not tail and draw.random() < 0.95:
                model.add_edge(tail, head, draw.randrange(9), draw.randrange(9))
    return model


def test_pyvrps_models_keep_their_meaning(pyvrp):
    draw = random.Random(0)
    models = [random_model(pyvrp, draw) for _ in range(40)]
    assert 200 < sum(require_agreement(pyvrp, model.data(), [read(model)], draw) for model in models) < 900


@pytest.mark.parametrize(
    ("changes", "name"),
    [
        ({"unit_duration_cost": 1}, "unit_duration_cost"),
        ({"reload_depots": [0]}, "reload_depots"),
        ({"initial_load": [1]}, "initial_load"),
    ],
)
def test_what_only_pyvrp_models_is_refused_by_name(pyvrp, changes, name):
    data = random_model(pyvrp, random.Random(0)).data()
    with pytest.raises(InputError, match=f"the {name} of vehicle type 0"):
        read(data.replace(vehicle_types=[data.vehicle_type(0).replace(**changes)]))
