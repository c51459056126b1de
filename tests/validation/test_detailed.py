"""Cost curves, start costs, limits, reserve and must-take power: each audit can fail."""

import shutil
from pathlib import Path

import pytest

import validation
from tests.validation.folders import alter, failed, read, run, set_keys
from tests.validation.sweep import missed


@pytest.fixture(scope="module")
def detailed(tmp_path_factory):
    spec = Path(__file__).parent / "detailed.yaml"
    return run(spec, tmp_path_factory.mktemp("detailed"), {"solver.gap": 1e-6})


@pytest.fixture
def copy(detailed, tmp_path):
    return shutil.copytree(detailed, tmp_path / "results")


def test_the_honest_result_passes(detailed):
    report = validation.validate(detailed)
    assert report.failures == ()
    for name in "reserve", "start_costs", "ramps", "interconnectors", "simultaneous":
        assert report[name].status == "pass"
    # Three units restart together: one off for two hours, at 30, and two cold ones, at 90.
    assert float(read(detailed)["units.gas.starting_cost"][3]) == pytest.approx(210)


@pytest.mark.parametrize(
    ("check", "key", "value"),
    [
        ("ramps", "units.coal.ramp_up_mw_per_h", 29),
        ("ramps", "units.coal.ramp_down_mw_per_h", 40),
        ("ramps", "units.gas.start_limit_mw", 27),  # enough for the output, but not with reserve
        ("ramps", "units.gas.stop_limit_mw", 27),
        ("ramps", "units.coal.initial_output_mw", 101),
        ("start_costs", "units.gas.start_costs", [{"after_h": 1, "cost": 90}]),
        ("start_costs", "units.gas.start_costs", [{"after_h": 1, "cost": 30}]),
        ("start_costs", "units.gas.min_down_h", 3),
        ("cost", "units.coal.cost_curve", [[30, 900], [69, 1700], [100, 2900]]),
        ("cost", "units.gas.cost_curve", [[15, 1000], [40, 2350]]),
        ("cost", "units.gas.stop_cost", 6),
        ("inputs", "reserve.mw", 10),
        ("storage", "storage.battery.min_mwh", 4.1),
        ("renewables", "renewables.hydro.min_availability", 0.51),
        ("interconnectors", "interconnectors.link.export_mw", 9.9),
    ],
)
def test_each_key_is_checked_against_the_spec(copy, check, key, value):
    set_keys(copy, "spec.yaml", {key: value})
    assert check in failed(copy)


@pytest.mark.parametrize(
    ("check", "column", "row", "value"),
    [
        ("reserve", "units.gas.reserve_mw", 4, 14),  # too little in all
        ("reserve", "units.gas.reserve_mw", 1, 1),  # from units that are off
        ("ramps", "units.coal.reserve_mw", 3, 1),  # it has room, but cannot rise so fast
        ("prices", "prices.reserve_per_mw_h", 1, -1),
        ("prices", "prices.energy_per_mwh", 1, 30_001),
        ("simultaneous", "storage.battery.discharge_mw", 2, 0.1),
        ("fleet_energy", "fleets.homes.lacking_mwh", 2, 0.01),
    ],
)
def test_each_column_is_checked_against_its_rule(copy, check, column, row, value):
    alter(copy, column, row, value)
    assert check in failed(copy)


@pytest.mark.parametrize(
    ("rule", "status"),
    [("units.on_demand.output_mw <= 15", "fail"), ("demand.shed_mw <= 15", "warning")],
)
def test_only_a_rule_on_demand_itself_excuses_a_price_above_lost_load(solve, rule, status):
    results = solve(f"""
        time: {{start: 2030-01-07, duration_h: 1}}
        demand: {{mw: 10, lost_load_cost_per_mwh: 100}}
        units: {{on_demand: {{rated_mw: 20}}}}
        constraints: {{cap: {{rule: {rule}}}}}
    """)
    alter(results.folder, "prices.energy_per_mwh", 0, 101)
    assert validation.validate(results.folder)["prices"].status == status


def test_a_step_without_prices_is_a_warning(copy):
    alter(copy, "prices.energy_per_mwh", 1, "")
    assert validation.validate(copy)["prices"].status == "warning"


@pytest.mark.parametrize(
    ("name", "rows", "unseen"),
    [
        ("schedule.csv", [3], {"units.gas.reserve_mw"}),
        (
            "plan.csv",
            [1],
            {"units.coal.reserve_mw", "prices.energy_per_mwh", "prices.reserve_per_mw_h"},
        ),
        ("summary.json", None, {"solver.seconds"}),
        ("connections.npz", None, set()),
    ],
)
def test_a_change_to_any_number_is_caught_unless_the_docs_list_it(copy, name, rows, unseen):
    assert missed(copy, name, rows) == unseen
