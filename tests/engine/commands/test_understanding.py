"""What the commands say of the files that they read."""

import json

import pandas as pd
import pytest

import engine
from engine.errors import InputError
from engine.inputs.case import prepare
from tests.forecasting.fleets.logs import commuters, save

SPEC = """
time: {start: 2030-01-15, duration_h: 2, zone: Europe/Oslo}
demand: {mw: {file: load.csv, column: %s}}
units: {gas: {rated_mw: 5, count: 2, marginal_cost_per_mwh: 10}}
"""
ROWS = "".join(f"\n2030-01-15 {hour:02}:00,4000" for hour in (1, 2, 3))
FLEET = """
fleets:
  cars: {chargers: 8, charger_kw: 7, battery_kwh: 50, arrival_kwh: 30, departure_kwh: 30,
    connections: {sessions: log.csv, holidays: GB}}
"""


def test_check_and_run_say_how_each_file_was_understood(command, write, tmp_path):
    write(f"Hour Ending,Load (kW){ROWS}", "load.csv")
    save(tmp_path, commuters(days=40, cars=4))
    spec = write(SPEC % "Load (kW)" + FLEET)
    replay = "the log's 2019-01-15, moved 574 weeks later, with its cars scaled by 2: 8 chargers"
    checked = command("check", spec).stderr
    for said in (
        "demand.mw: load.csv: 'Load (kW)' in kW, converted to MW; times from 'Hour Ending' in "
        "Europe/Oslo (assumed), each the end of its interval; 3 rows, of which the run uses 2",
        "fleets.cars.connections: log.csv: start 'start', end 'end', charger 'charger'",
        replay,
        "Peak demand is 4 MW, and capacity 10.06 MW.",
        "name the region, as in GB-ENG",
    ):
        assert said in checked

    done = command("run", spec, "--out", "out")
    assert done.returncode == 0
    assert replay in done.stderr
    assert "Replayed" in done.stdout
    summary = json.loads((tmp_path / "out" / "summary.json").read_text(encoding="utf-8"))
    (entry,) = summary["inputs"]["replayed"]["fleets.cars.connections"]
    assert (entry["first_day"], entry["scale_max"]) == ("2019-01-15", 2)
    page = (tmp_path / "out" / "report.html").read_text(encoding="utf-8")
    assert "moved 574 weeks later, with its cars scaled by 2" in page
    assert ">replayed<" in page


@pytest.mark.parametrize(
    ("key", "column", "cost", "warning"),
    [  # 4 MW for 2 h from one unit, at 10 a MWh and 0.5 t a MWh; the file holds 3
        ("units.gas.marginal_cost_per_mwh", "Cost (p/kWh)", 8 * 30, None),
        ("units.gas.marginal_cost_per_mwh", "Cost (ct/kWh)", 8 * 30, "currency is GBP"),
        ("units.gas.marginal_cost_per_mwh", "Cost (p/therm)", 8 * 3, "not understood"),
        ("units.gas.no_load_cost_per_h", "No load (£/h)", 80 + 2 * 3, None),
        ("units.gas.no_load_cost_per_h", "No load (£/MWh)", 80 + 2 * 3, "not understood"),
        ("carbon_price_per_t", "UKA (£/tCO2e)", 80 + 4 * 3, None),
        ("carbon_price_per_t", "EUA (€ per tonne)", 80 + 4 * 3, "in €/t, but"),
        ("carbon_price_per_t", "Carbon (£/kg)", 80 + 4 * 3, "not understood"),
    ],
)
def test_a_prices_unit_is_converted_or_warned_of(write, key, column, cost, warning):
    write(f"time,{column}\n2030-01-15 00:00,3\n2030-01-15 01:00,3", "prices.csv")
    spec = write(
        """
        time: {start: 2030-01-15, duration_h: 2}
        demand: {mw: 4}
        units: {gas: {rated_mw: 5, marginal_cost_per_mwh: 10, co2_t_per_mwh: 0.5}}
        """
    )
    prices = {"file": str(spec.parent / "prices.csv"), "column": column}
    summary = engine.run(engine.load(spec, overrides={key: prices}), spec.parent / "out").summary
    assert summary["total_cost"] == pytest.approx(cost)
    assert [warning in each for each in summary["warnings"]] == [True] * bool(warning)


def test_demand_in_the_wrong_unit_is_warned_of(write, solve):
    write(f"Hour Ending,load{ROWS}", "load.csv")
    first, second = solve(SPEC % "load").summary["warnings"]
    assert "peak of 4,000 MW is far above the capacity of 10 MW" in first
    assert "100% of demand is shed" in second
    assert solve(SPEC % "load, unit: kW").summary["warnings"] == []
    (low,) = prepare(engine.load(write(SPEC % "load, unit: W"))).warnings
    assert "far below" in low
    link = "interconnectors: {link: {import_mw: 4000, export_mw: 0, price_per_mwh: 1}}"
    assert prepare(engine.load(write(SPEC % "load" + link))).warnings == []


def test_only_power_is_converted(write):
    write(f"Hour Ending,Fuel (kWh){ROWS}", "load.csv")
    spec = write(SPEC % "Fuel (kWh)")
    cost = "units.gas.marginal_cost_per_mwh={file: %s, column: Fuel (kWh)%s}"
    file = spec.with_name("load.csv")
    known = prepare(engine.load(spec, [cost % (file, "")])).periods[0].known
    assert (known["demand.mw"][0], known["units.gas.marginal_cost_per_mwh"][0]) == (4, 4000)
    with pytest.raises(InputError, match="unit converts to MW"):
        prepare(engine.load(spec, [cost % (file, ", unit: kW")]))


def test_summer_time_is_kept_after_2037(solve):
    results = solve("""
        time: {start: 2050-07-01, duration_h: 6, zone: Europe/London}
        demand: {mw: 100}
        units:
          cheap: {rated_mw: 200, marginal_cost_per_mwh: 10}
          dear: {rated_mw: 200, marginal_cost_per_mwh: 50}
        constraints: {quiet: {rule: units.cheap.output_mw <= 0, hours: [2]}}
    """)
    dear_at = results.schedule["units.dear.output_mw"].idxmax()
    assert results.summary["total_cost"] == pytest.approx(10_000)
    assert (dear_at, dear_at.hour) == (pd.Timestamp("2050-07-01T01:00Z"), 2)
