import pytest
import routeproof as rp

PAPER = {"vehicles": 15, "distance": 1622.50}


@pytest.mark.parametrize(
    ("status", "vehicles", "distance", "at_least", "expected"),
    [
        ("optimal", 15, 1622.504, 15, "optimal"),
        ("optimal", 15, 1617.26, 15, "improved"),
        ("feasible", 15, 1617.26, 14, "improved"),
        ("feasible", 14, 1700.0, 14, "improved"),
        ("feasible", 15, 1622.50, 15, "open"),
        ("feasible", 16, 1500.0, 15, "open"),
        ("unknown", None, None, None, "open"),
        ("optimal", 15, 1630.0, 15, "below our bound"),
        ("feasible", 17, 1500.0, 16, "below our bound"),
        ("infeasible", None, None, None, "below our bound"),
    ],
)
def test_a_published_plan_is_optimal_only_on_a_proof(status, vehicles, distance, at_least, expected):
    from paper_studies.hu import verdict

    ours = {"status": status, "vehicles": vehicles, "objective": distance, "vehicles_bound": at_least}
    assert verdict(ours | {"routes": vehicles and [[1]]}, PAPER) == expected


def test_the_tables_agree_with_direct_solves(study):
    robust, deterministic, causes, deviations, budgets = study("hu")
    for rows, column, field in (
        (deviations, "deviation", "relative_deviation"),
        (budgets, "budget share", "budget_share"),
    ):
        for row in rows:
            rises = {"relative_deviation": 0.2, "budget_share": 0.3, field: float(row[column])}
            instance = rp.generate("robust-vrptw", 8, 1, capacity=70)
            found = rp.solve(instance.replace(demand_uncertainty=rises, time_uncertainty=rises))
            assert row["ours"] == f"{found.vehicles}, {found.objective:.2f}"
    assert deterministic[0]["ours"] == deviations[0]["ours"] != robust[0]["ours"] == deviations[2]["ours"]
    assert float(causes[0]["V0 demand"]) < float(causes[1]["V0 demand"])


def test_the_published_rows_give_the_published_averages():
    from paper_studies import published

    averages = {"R1": (1215.24, 1255.02), "RC1": (1377.84, 1467.52), "C1": (828.38, 984.92)}
    averages |= {"R2": (957.65, 956.85), "RC2": (1122.94, 1146.15), "C2": (589.86, 605.56)}
    for group, both in averages.items():
        for plan, average in zip(("deterministic", "robust"), both, strict=True):
            rows = [
                row for row in published("hu_tables_3_to_8") if (row["instance"][:-2], row["plan"]) == (group, plan)
            ]
            assert sum(row["distance"] for row in rows) / len(rows) == pytest.approx(average, abs=0.011)


def test_r101_is_as_published(shared, capsys, tmp_path):
    import papers

    papers.main([str(shared / "data"), "hu-robust", "--only", "R101", "--journal", str(tmp_path)])
    assert "| R101 | 23, 1763.69 | proven | 23, 1763.69 | optimal |" in capsys.readouterr().out
