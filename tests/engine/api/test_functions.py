"""Studies, forecasts, bids and plots from Python."""

import inspect
import runpy
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import engine
from engine.commands.init import init

DEMAND = pd.Series([10, 20, 30, 50], pd.date_range("2030-07-01", periods=4, freq="30min"))
SYSTEM = {
    "version": 1,
    "time": {"start": "2030-07-01", "duration_h": 2},
    "demand": {"mw": DEMAND},
    "units": {"gas": {"rated_mw": 100, "marginal_cost_per_mwh": 10}},
}


@pytest.fixture(scope="module")
def log():
    """Four cars, each plugged in from 18:00 to 07:00 for ten weeks."""
    start = pd.date_range("2030-01-01 18:00", periods=70, tz="Europe/Oslo").repeat(4)
    end = start + pd.Timedelta(hours=13)
    return pd.DataFrame({"start": start, "end": end, "charger": np.tile([1, 2, 3, 4], 70)})


@pytest.mark.parametrize(
    "imports",
    [
        "import engine; first = engine.study; from engine.study.grids import variants",
        "import engine.study.grids as grids, engine; from engine import study as first",
    ],
)
def test_study_is_a_function_and_a_package_in_any_order(imports):
    code = f"{imports}; assert first is engine.study and callable(first) and first.grids.variants"
    subprocess.run([sys.executable, "-c", code], check=True)


def test_study_has_the_help_of_a_function():
    assert list(inspect.signature(engine.study).parameters)[:2] == ["study", "out"]
    assert "baseline" in engine.study.__doc__


def test_a_study_from_a_dict(tmp_path):
    cases = {"now": {}, "half": {"set": {"demand.mw": DEMAND / 2}}}
    study = {"version": 1, "base": engine.load(SYSTEM), "baseline": "now", "cases": cases}
    found = engine.study(study, tmp_path, jobs=1)
    assert found.table.loc["half", "annual_saving"] == approx(275 / 2 * 8760)
    assert "1,204,500" in repr(found)
    half = found.results("half")
    assert (half.folder / half.spec["demand"]["mw"]["file"]).is_file()
    for path in filter(lambda path: path.is_file(), tmp_path.rglob("*")):
        assert b"v2g-engine-held" not in path.read_bytes(), path
    with pytest.raises(engine.InputError, match="did you mean half"):
        found.results("halv")
    with pytest.raises(engine.InputError, match="name each point"):
        engine.study(study | {"grid": {"demand.mw": [DEMAND]}})


def test_a_log_may_be_a_dataframe_in_a_spec(log, tmp_path):
    car = {
        "chargers": 4,
        "charger_kw": 7,
        "battery_kwh": 60,
        "arrival_kwh": 30,
        "departure_kwh": 40,
    }
    spec = SYSTEM | {"fleets": {"homes": car | {"connections": log}}}
    changes = {"time.zone": "Europe/Oslo", "time.start": "2030-02-05 17:00", "demand.mw": 5}
    results = engine.run(spec, tmp_path, overrides=changes, report=False)
    assert list(results.schedule["fleets.homes.connected"]) == approx([0, 4])
    saved = tmp_path / results.spec["fleets"]["homes"]["connections"]["sessions"]
    assert len(pd.read_csv(saved)) == len(log)


def test_a_forecast_from_a_dataframe(log, tmp_path):
    stays = log.assign(duration=log["end"] - log["start"]).drop(columns="end").set_index("start")
    found = engine.forecast(stays, tmp_path / "page.html", backtest_from="2030-02-15")
    assert found.summary["sessions"] == 280
    assert found.summary["plugged_hours"] == approx(280 * 13)
    assert found.backtest.loc["dro", "kept_share"] == 1
    assert "280" in repr(found)
    assert (tmp_path / "page.html").exists()
    with pytest.raises(engine.InputError, match=r"^the DataFrame"):
        engine.forecast(log[["start", "charger"]])
    with pytest.raises(engine.InputError, match="until is 'May'"):
        engine.forecast(log, until="May")


def test_bids_from_a_dict(log, tmp_path):
    price = pd.Series(3.0, pd.date_range("2030-01-01", "2030-04-01", freq="h", tz="UTC"))
    fleet = {"chargers": 4000, "charger_kw": 7, "spare_kwh": 5, "connections": log}
    spec = {
        "version": 1,
        "extends": "markets/gb-dynamic-containment.yaml",
        "fleets": {"homes": fleet},
        "market": {"products": {"DCL": {"price_per_mw_h": price}, "DCH": None}},
    }
    bids = engine.bid(spec, tmp_path, day="2030-03-05")
    assert 0 < bids.day["bid_mw"].max() <= 28
    for path in filter(lambda path: path.is_file(), tmp_path.rglob("*")):
        assert b"v2g-engine-held" not in path.read_bytes(), path
    again = engine.bid(tmp_path / "spec.yaml", day="2030-03-05", report=False)
    assert again.day.equals(bids.day)


def test_a_plot_holds_the_schedule(tmp_path):
    results = engine.run(SYSTEM, tmp_path, report=False)
    for each in (results, engine.open_results(tmp_path)):
        assert isinstance(each, engine.Results)
        assert "dispatch" in each.plots
        gas = next(trace for trace in each.plot("dispatch").data if "gas" in trace.name)
        assert list(gas.y)[:2] == approx([15, 40])
    assert "cost 550" in repr(results)
    with pytest.raises(engine.InputError, match="dispatch"):
        results.plot("nadir")


def test_the_notebook_runs_from_a_new_folder(tmp_path, monkeypatch):
    init(tmp_path)
    monkeypatch.chdir(tmp_path)
    cells = runpy.run_path("examples/notebook.py")
    assert cells["results"].validation["verdict"] == "pass"
    assert cells["value"].table.loc["V2G", "value_per_charger"] > 0


def test_overrides_that_can_be_read_only_once_reach_every_case():
    study = {"version": 1, "base": SYSTEM, "cases": {"a": {}, "b": {}}}
    found = engine.study(study, overrides=iter(["demand.mw=1"]), jobs=1, report=False)
    assert list(found.table["annual_cost"]) == approx([10 * 8760] * 2)


def test_overrides_of_another_type_are_refused():
    with pytest.raises(engine.InputError, match="overrides must be a dict"):
        engine.load(SYSTEM, None)
