"""A model that cannot be solved as it stands is refused by name."""

from itertools import count

import pyomo.environ as pyo
import pytest
import routeproof as rp

from .textbook import YIELDS, farm, market, shipping, sites, surges

SOLVERS = pytest.mark.parametrize("solve", [rp.solve_two_stage, rp.solve_robust])


@SOLVERS
@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda model: model.planting.set_sense(pyo.maximize), "planting is maximised"),
        (lambda model: model.planting.set_value(model.acres[0] ** 2), "planting is not linear"),
        (lambda model: model.planting.set_value(float("nan") * model.acres[0]), "planting holds NaN"),
        (lambda model: model.add_component("other", pyo.Objective(expr=0)), "planting and other"),
        (lambda model: model.add_component("c", pyo.Constraint(expr=farm().acres[0] >= 1)), "c has a variable of"),
        (lambda model: model.add_component("one", pyo.SOSConstraint(var=model.acres, sos=1)), "one is a SOS"),
        (lambda model: model.add_component("odd", pyo.Var(domain=pyo.Set(initialize=[1, 4, 9]))), "odd must be"),
        (lambda model: model.acres[1].fix(), r"acres\[1\] is fixed, but not"),
        (lambda model: model.land.deactivate(), r"unbounded: nothing holds acres\[\d\]"),
    ],
)
def test_a_bad_first_stage(solve, change, words):
    model = farm()
    change(model)
    with pytest.raises(rp.InputError, match=words):
        solve(model, market, YIELDS)


@SOLVERS
@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda block, model: delattr(block, "cost"), "scenario 0: second_stage must set block.cost"),
        (lambda block, model: setattr(block, "cost", "cheap"), "must be one linear expression"),
        (lambda block, model: setattr(block, "cost", block.buy[0] * model.acres[0]), "block.cost is not linear"),
        (lambda block, model: block.corn.set_value(block.buy[0] ** 2 >= 1), "scenario 0: corn is not linear"),
        (lambda block, model: setattr(block, "aim", pyo.Objective(expr=0)), "aim would be ignored"),
        (lambda block, model: block.wheat.deactivate(), r"nothing holds sell\[0\] of scenario 0"),
        (lambda block, model: setattr(model, "extra", pyo.Var()), "changed the model's extra"),
        (lambda block, model: model.acres[0].setub(5), r"changed the model's acres\[0\]"),
    ],
)
def test_a_bad_second_stage(solve, change, words):
    def second_stage(block, model, scenario):
        market(block, model, scenario)
        change(block, model)

    model = farm()
    with pytest.raises(rp.InputError, match=words):
        solve(model, second_stage, YIELDS)
    assert list(model.component_map()) == list(farm().component_map())


def whole_sales(block, model, scenario):
    market(block, model, scenario)
    block.sell.domain = pyo.NonNegativeIntegers


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"model": pyo.AbstractModel()}, "not a AbstractModel"),
        ({"scenarios": []}, "at least one"),
        ({"scenarios": 3}, "must be a list"),
        ({"probabilities": [0.5, 0.5]}, "2 for 3 scenarios"),
        ({"probabilities": [1, 1, 1]}, "add up to 3"),
        ({"probabilities": [1, 0.5, -0.5]}, r"probabilities\[2\]"),
        ({"method": "lshaped"}, "did you mean 'l-shaped'"),
        ({"time_limit": -1}, "time_limit"),
        ({"executor": 4}, "executor"),
        ({"floor": 0}, "belong to recourse"),
        ({"second_stage": whole_sales}, r"acres\[0\] must be binary.*milp"),
        ({"second_stage": None}, "either second_stage"),
        ({"second_stage": None, "recourse": max}, "floor"),
        ({"second_stage": None, "recourse": max, "floor": 0}, r"acres\[0\] must be binary.*linking"),
        ({"second_stage": None, "recourse": lambda *_: 1, "floor": 2, "linking": []}, "floor: it is 2"),
        ({"second_stage": None, "recourse": lambda *_: float("nan"), "floor": 0, "linking": []}, "return a number"),
        ({"cuts": lambda model, expected: [expected <= -1e6]}, "only from below"),
        ({"cuts": lambda model, expected: [expected >= 1e6]}, "rules out the true expected cost"),
        ({"cuts": max, "method": "milp"}, "cuts: the extensive form"),
    ],
)
def test_bad_arguments(arguments, words):
    with pytest.raises(rp.InputError, match=words):
        rp.solve_two_stage(**{"model": farm(), "second_stage": market, "scenarios": YIELDS} | arguments)


def test_a_robust_model_needs_scenarios_or_an_adversary_that_is_right():
    with pytest.raises(rp.InputError, match="either scenarios or an adversary"):
        rp.solve_robust(sites(), shipping)
    calls = count()
    with pytest.raises(rp.InputError, match="must return the worst"):
        rp.solve_robust(sites(), shipping, adversary=lambda model: surges()[-1 if next(calls) == 0 else 0])
