"""Values published by others."""

import csv

import pytest
import routeproof as rp

# Hu, Lu, Liu and Zhang (2018), Table 11: vehicles and distance.
TABLE_11 = {
    "R101": (4, 287.34), "R102": (4, 262.19), "R111": (2, 237.40), "R112": (2, 198.21),
    "R201": (2, 259.58), "R202": (2, 198.21), "R210": (2, 198.21), "R211": (2, 198.21),
    "C101": (2, 90.19), "C102": (2, 90.19), "C108": (2, 89.87), "C109": (2, 89.87),
    "C201": (2, 176.49), "C202": (2, 162.36), "C207": (2, 176.49), "C208": (2, 168.84),
    "RC101": (3, 239.31), "RC102": (2, 203.91), "RC107": (2, 202.30), "RC108": (2, 202.68),
    "RC201": (2, 212.33), "RC202": (2, 203.91), "RC207": (2, 204.80), "RC208": (2, 202.30),
}  # fmt: skip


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
