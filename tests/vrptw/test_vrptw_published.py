"""Values published by others."""

import csv
from pathlib import Path

import pytest
import routeproof as rp

_, _, *ROWS = csv.reader((Path(__file__).parents[2] / "benchmarks/published/hu_table_11.csv").read_text().splitlines())
TABLE_11 = {name: (int(vehicles), float(distance)) for name, vehicles, distance in ROWS}


@pytest.mark.parametrize("method", ["branch-and-price", "branch-and-cut", "column-and-row"])
def test_table_11_of_hu_et_al(shared, method):
    rises = {"relative_deviation": 0.2, "budget_share": 0.6}
    # Scenario generation takes minutes over the whole table, which is left to the benchmark.
    for name in ["R101", "R102", "C101", "C207", "RC101", "RC108"] if method == "column-and-row" else TABLE_11:
        vehicles, distance = TABLE_11[name]
        instance = rp.read(shared / f"data/solomon/{name}.txt", first=10, problem="robust-vrptw")
        capacity = {"R": 75, "C": 100, "RC": 150}[name[:-3]]
        result = rp.solve(instance.replace(capacity=capacity, demand_uncertainty=rises, time_uncertainty=rises), method)
        assert (name, result.status, result.vehicles) == (name, "optimal", vehicles)
        assert result.objective == pytest.approx(distance, abs=0.00501)


def test_solomon_optima_at_25_customers(shared):
    with (shared / "data/solomon/optima.csv").open() as file:
        rows = [row for row in csv.DictReader(file) if row["customers"] == "25" and row["instance"][-3] == "1"]
    assert len(rows) == 29
    for row in rows:
        result = rp.solve(rp.read(shared / f"data/solomon/{row['instance']}.txt", first=25, rounding="dimacs"))
        assert (result.status, result.objective) == ("optimal", pytest.approx(float(row["distance"])))
