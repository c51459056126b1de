"""The last plan is audited on every branch of its tree."""

import shutil

import pytest

import validation
from tests.validation.folders import CASES, alter, failed, read, run, set_keys, write

GB = CASES.parent.parent / "spec" / "gb2030.yaml"


@pytest.fixture(scope="module")
def tree(tmp_path_factory):
    overrides = {"time.duration_h": 2, "time.horizon_h": 6, "solver.name": "auto"}
    return run(GB, tmp_path_factory.mktemp("gb"), overrides)


@pytest.fixture
def copy(tree, tmp_path):
    return shutil.copytree(tree, tmp_path / "results")


def test_the_shipped_system_validates(tree):
    report = validation.validate(tree)
    assert report.failures == ()
    assert report["last_plan"].status == report["forecast"].status == "pass"
    assert len(read(tree, "plan.csv")) == 1 + 4 * 5


@pytest.mark.parametrize(
    ("column", "row"),
    [
        ("probability", 20),
        ("lead", 20),
        ("units.ccgt.online", 0),
        ("units.ccgt.online", 20),
        ("units.ccgt.starts", 12),
        ("storage.pumped.level_mwh", 20),
        ("fleets.domestic.promised_mw", 15),
        ("renewables.wind.output_mw", 8),
    ],
)
def test_an_altered_node_is_caught(copy, column, row):
    alter(copy, column, row, lambda value: value + 1, "plan.csv")
    assert failed(copy) == {"last_plan"}


def test_a_missing_node_is_caught(copy):
    write(copy, read(copy, "plan.csv").drop(index=9), "plan.csv")
    assert failed(copy) == {"last_plan"}


def test_every_branch_must_end_charged(copy):
    set_keys(copy, "spec.yaml", {"storage.pumped.final_mwh": 10_000})
    assert failed(copy) == {"last_plan"}


@pytest.mark.parametrize("leads", [0, 4])
def test_a_plan_cut_short_is_caught(copy, leads):
    plan = read(copy, "plan.csv")
    write(copy, plan[plan["lead"].astype(int) <= leads], "plan.csv")
    check = validation.validate(copy)["last_plan"]
    assert (check.status, check.margin) == ("fail", leads + 1 - 6)


def test_branches_cannot_trade_their_probabilities(copy):
    plan = read(copy, "plan.csv")
    plan.loc[1:10, "probability"] = plan["probability"][1:11].to_numpy()[::-1]
    write(copy, plan, "plan.csv")
    assert failed(copy) == {"last_plan"}


@pytest.mark.parametrize("more", [10_000_000, 100])
def test_cars_that_the_model_never_had_are_caught(copy, more):
    """They are there throughout, with their charge, so the fleet's own accounts still add up."""
    for name in "schedule.csv", "plan.csv":
        table = read(copy, name)
        for column, each in ("connected", 1), ("level_mwh", 0.036):
            table[f"fleets.domestic.{column}"] = (
                table[f"fleets.domestic.{column}"].astype(float) + more * each
            )
        write(copy, table, name)
    report = validation.validate(copy)
    assert (report["inputs"].status, report["inputs"].margin) == ("fail", pytest.approx(-more))
    assert (report["fleet_energy"].status == "fail") == (more > 85_000)


@pytest.mark.parametrize(
    ("check", "changes"),
    [
        ("labels", {"inputs.sampled": [], "inputs.measured": ["demand.mw"]}),
        ("labels", {"inputs.hashes": {}}),
        ("labels", {"currency": "EUR"}),
        ("labels", {"name": "Ireland"}),
        ("labels", {"correlation": {"fleets": ["domestic", "work"], "matrix": [[1, 1], [1, 1]]}}),
        ("solver", {"solver.plans": {"clarabel": 48}}),
        ("solver", {"solver.retried": 7}),
        ("solver", {"solver.pricing": "relaxed"}),
    ],
)
def test_a_summary_that_misdescribes_the_run_is_caught(copy, check, changes):
    set_keys(copy, "summary.json", changes)
    assert failed(copy) == {check}


@pytest.fixture(scope="module")
def rejoining(tmp_path_factory):
    overrides = {"time.duration_h": 1, "time.horizon_h": 7, "solver.name": "auto"}
    overrides |= {"scenarios.quantiles": [0.01, 0.5, 0.99], "scenarios.rejoin_h": 5}
    return run(GB, tmp_path_factory.mktemp("rejoining"), overrides)


@pytest.fixture
def joined(rejoining, tmp_path):
    return shutil.copytree(rejoining, tmp_path / "results")


def test_a_tree_that_rejoins_validates(rejoining):
    assert failed(rejoining) == set()
    assert list(read(rejoining, "plan.csv")["branch"].astype(int))[-3:] == [3, 4, 4]


@pytest.mark.parametrize(
    "column", ["probability", "units.ccgt.starts", "storage.pumped.level_mwh", "demand.mw"]
)
@pytest.mark.parametrize("row", [12, 13, 14])
def test_an_altered_node_is_caught_on_each_side_of_the_join(joined, column, row):
    alter(joined, column, row, lambda value: value + 1, "plan.csv")
    assert failed(joined) == {"last_plan"}


def test_the_tail_must_follow_from_the_weighted_mean(joined):
    """Other quantiles give other weights, under which every branch is still sound."""
    set_keys(joined, "spec.yaml", {"scenarios.quantiles": [0.01, 0.1, 0.99]})
    plan = read(joined, "plan.csv")
    plan.loc[5:8, "quantile"] = 0.1
    plan.loc[1:12, "probability"] = [0.055] * 4 + [0.49] * 4 + [0.455] * 4
    write(joined, plan, "plan.csv")
    check = validation.validate(joined)["last_plan"]
    assert (check.status, check.time) == ("fail", plan["time"][13])


@pytest.mark.parametrize(
    ("key", "value"), [("scenarios.rejoin_h", 6), ("storage.pumped.final_mwh", 10_000)]
)
def test_the_tail_must_begin_and_end_as_the_spec_says(joined, key, value):
    set_keys(joined, "spec.yaml", {key: value})
    assert failed(joined) == {"last_plan"}
