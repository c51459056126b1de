"""Reports of several losses, of many components, and the charts as figures."""

import re
import shutil
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import engine
from engine.report import draw_report, figure, figure_names, verdict, write_report
from engine.study.ledger import read_ledger
from tests.browser import chromium, draw_plots, scrolls_sideways, visit
from tests.engine.report.reading import chart, figure_of, words

TESTS = Path(__file__).parents[2]

# With 1,000 MWs, 40 MW moves frequency at 1 Hz/s. A response R that ramps over 1 s stops a loss
# P after 50 P² / (4 × 1,000 R) Hz, and the battery can hold 60 MW each way.
GRID = """
    version: 1
    time: {start: 2030-01-07, duration_h: 3}
    demand: {mw: 10}
    units: {gas: {rated_mw: 20, marginal_cost_per_mwh: 50}}
    storage:
      battery: {power_mw: 60, energy_mwh: 100, response_mw: {low: 60, high: 60},
                response_cost_per_mw_h: 1, cycling_cost_per_mwh: 1000}
    frequency:
      nominal_hz: 50
      max_deviation_hz: 0.4
      max_rise_hz: 0.25
      max_rocof_hz_per_s: 1
      other_inertia_mws: 1000
      shortfall_cost_per_mw: 100
      services: {low: {ramp_s: 1}, high: {ramp_s: 1, against: rise}}
      losses: {<b>link: {mw: [40, 10, 10]}, smelter: {mw: [-5, -30, -50]}}
"""


@pytest.fixture(scope="module")
def grid(tmp_path_factory):
    home = tmp_path_factory.mktemp("grid")
    (home / "grid.yaml").write_text(GRID, encoding="utf-8")
    return engine.run(home / "grid.yaml", home / "out", report=False)


def test_the_maps_say_which_loss_reaches_which_limit(grid):
    link, smelter = figure(grid, "losses").data[0].text
    assert link[0] == "&lt;b&gt;link<br>40 MW<br>RoCoF binds"
    assert [cell.split("<br>")[-1] for cell in smelter] == [
        "Steady state binds",
        "Zenith binds",
        "Not secured",
    ]
    rocof, nadir, *_ = figure(grid, "limits").data[0].text
    assert rocof[1] == "RoCoF<br>75% of the limit<br>smelter"
    assert nadir[0] == "Nadir<br>Nadir binds<br>&lt;b&gt;link"


def test_the_worst_trace_each_way_ends_where_frequency_turns(grid):
    fall, rise = (figure(grid, way).data[0] for way in ("fall", "rise"))
    assert (fall.x[-1], fall.y[-1]) == approx((40 / 50, 49.6), abs=1e-3)
    assert rise.y[-1] == max(rise.y) == approx(50 + 50 * 50**2 / (4000 * 60), abs=1e-3)


def test_a_rise_left_insecure_is_announced_and_costed(grid):
    shortfall = 50 - (0.25 * 4000 * 60 / 50) ** 0.5
    text = words(grid.folder)
    assert f"Up to {shortfall:.1f} MW is not secured against a rise" in text
    assert "02:00, on losing smelter" in text
    assert verdict(grid) == "Validation passed, with 1 insecure step"
    assert read_ledger(grid.folder).days["shortfall_cost"].sum() == approx(100 * shortfall, 1e-4)


def test_response_is_drawn_by_service_and_a_store_with_its_capacity(grid):
    assert "At the start: battery 50 of 100 MWh" in words(grid.folder)
    assert chart(grid.folder, "Storage levels")["battery, capacity"] == [100] * 3
    rise = chart(grid.folder, "Response to a rise by service")
    assert (rise["high"], "low" in rise) == (approx([5, 45, 60], abs=0.01), False)


def test_a_level_is_drawn_from_where_each_start_began(solve):
    # The second start's warm-up is dear, so the store gives 5 MW then and refills in the next hour.
    results = solve("""
        time: {start: [2030-01-07, 2030-02-04], duration_h: 2, warm_up_h: 1}
        demand: {mw: 10}
        units:
          gas:
            rated_mw: 20
            marginal_cost_per_mwh:
              otherwise: 10
              windows:
                - {since: 2030-02-03T23:00, until: 2030-02-04T00:00, value: 90}
                - {since: 2030-02-04T01:00, until: 2030-02-04T02:00, value: 12}
        storage:
          s: {power_mw: 5, energy_mwh: 9, initial_mwh: 7, final_mwh: 4, one_way_efficiency: 0.8}
    """)
    due = approx([7 - 5 / 0.8, 4, 4], abs=1e-3)
    line = figure(results, "storage", start=1).data[0]
    assert (line.x[0], line.y) == ("2030-02-04T00:00:00", due)
    with chromium() as browser, visit(browser, draw_report(results)) as tab:
        tab.select_option("#window", index=1)
        draw_plots(tab)
        line = tab.locator(".plot[aria-label='Storage levels']").evaluate("plot => plot.data[0]")
    assert (line["x"][0], line["y"]) == ("2030-02-04T00:00:00", due)


def test_no_co2_is_reported_where_no_unit_has_a_factor(grid):
    assert "CO₂" not in words(grid.folder)


def test_every_named_chart_is_a_figure_and_others_are_refused(grid):
    names = figure_names(grid)
    assert len(names) == len(set(names)) > 12
    assert all(figure(grid, name).data for name in names)
    demand = figure(grid).data[-1]
    assert (demand.name, demand.x[-1], demand.y) == ("Demand", "2030-01-07T03:00:00", (10,) * 4)
    with pytest.raises(engine.InputError, match="no plot 'dispach'; it has dispatch, "):
        figure(grid, "dispach")
    with pytest.raises(engine.InputError, match="no start 1"):
        figure(grid, start=1)


def test_a_map_answers_the_mouse_on_a_phone(grid):
    with chromium() as browser, visit(browser, write_report(grid.folder), width=375) as tab:
        draw_plots(tab)
        assert not scrolls_sideways(tab)
        plot = tab.locator(".plot[aria-label='Every loss in every step']")
        plot.locator(".nsewdrag").hover(position={"x": 5, "y": 5}, force=True)
        assert "<b>link40 MWRoCoF binds" in plot.locator(".hovertext").text_content()


def test_the_limit_that_binds_leads_and_a_full_rating_is_declared(solve):
    results = solve("""
        time: {start: 2030-01-07, duration_h: 2}
        demand: {mw: 20}
        units:
          diesel: {count: 9, rated_mw: 10, inertia_s: 5, no_load_cost_per_h: 1,
                   commitment: continuous}
        interconnectors: {cable: {import_mw: 20}}
        storage: {battery: {power_mw: 50, energy_mwh: 50, response_mw: {fast: 50}}}
        frequency:
          {nominal_hz: 50, max_deviation_hz: 5, max_rocof_hz_per_s: 2, largest_loss: {unit: diesel},
           losses: {fixed: {mw: 30}}, services: {fast: {ramp_s: 0.1}}}
    """)
    text = words(results.folder)
    assert "RoCoF binds in 2 of 2 steps (most often on losing fixed)" in text
    assert text.index("Highest RoCoF 2.00 Hz/s") < text.index("Lowest nadir")
    assert "In 2 steps the plan took a lost unit at its full rating" in text


def test_released_results_show_their_exposures_beside_the_verdict(tmp_path):
    text = words(shutil.copytree(TESTS / "fixtures/format-1/results", tmp_path / "old"))
    top = text[: text.index("a year at this rate")]
    assert "Validation passed, with 1 exposure" in top
    assert "it does not cover rises" in top
    assert "To secure it, set frequency.n_minus_1: true" in top
    assert "Which limit binds when" in text


def test_no_fleet_is_shown_promising_less_than_nothing(solve):
    results = solve("gb-windy-hour.yaml")
    total, price = results.schedule.iloc[0][
        ["ambiguity.promised_mw", "services.v2g.price_per_mw_h"]
    ]
    marginal = {"fleets.domestic.promised_mw": total + 7, "fleets.work.promised_mw": -7.0}
    results = replace(results, schedule=results.schedule.assign(**marginal))
    shown = [
        figure(results, f"fleets.{name}.promise").data[0].y[0] for name in results.spec["fleets"]
    ]
    assert shown == approx([total, 0], rel=1e-6)
    page = draw_report(results).read_text(encoding="utf-8")
    assert f">{total * price:,.0f}<" in page  # what the other fleet earns in the settlement
    assert "has a negative marginal share" in page


def test_a_fleet_that_serves_both_ways_shows_both_promises(solve):
    results = solve(
        GRID.replace("version: 1", ""),
        "fleets.cars={chargers: 1000, charger_kw: 10, battery_kwh: 50, arrival_kwh: 30, "
        "departure_kwh: 30, cycling_cost_per_mwh: 1000, service: [low, high], "
        "connections: {connected: 1000}}",
    )
    text = words(results.folder)
    assert "Promised by fleets against a rise" in text
    assert "low and high" in text
    assert figure(results, "fleets.cars.rise_promise").data[0].y[2] == approx(10, abs=0.01)
    scheduled, _, without = figure(results, "rise").data
    assert max(scheduled.y) < max(without.y)


def test_many_units_are_drawn_in_groups_that_add_up(solve):
    units = {f"u{n}": {"rated_mw": 100 - n, "marginal_cost_per_mwh": n + 1} for n in range(60)}
    demand = sum(100 - n for n in range(46))
    results = solve(
        f"time: {{start: 2030-01-07, duration_h: 1}}\ndemand: {{mw: {demand}}}\nunits: {units}"
    )
    assert "Totals for each of the 60 components" in words(results.folder)
    sources = chart(results.folder, "Output by source")
    assert sources.pop("Demand") == approx(np.sum(list(sources.values()), axis=0))
    assert len(sources) == 11
    assert sources["u0"] == [100]
    assert sources["10 units at 7 to 16 GBP/MWh"] == [sum(range(85, 95))]
    assert sources["14 units with no output"] == [0]


def test_a_year_of_600_units_is_small_and_has_short_legends(solve):
    unit = {"inertia_s": 4, "no_load_cost_per_h": 99, "commitment": "continuous"}
    units = {
        f"unit_{n}": unit
        | {"rated_mw": 50 + n / 7, "marginal_cost_per_mwh": n / 9, "response_mw": {"slow": 5}}
        for n in range(600)
    }
    results = solve(f"""
        time: {{start: 2030-01-01, duration_h: 2}}
        demand: {{mw: [31234.567, 49876.543]}}
        units: {units}
        frequency:
          {{nominal_hz: 50, max_deviation_hz: 0.8, max_rocof_hz_per_s: 1, n_minus_1: true,
           services: {{slow: {{ramp_s: 5}}}}}}
    """)
    fixed = draw_report(results).stat().st_size
    # A whole year's tables would take over a gigabyte, so a tenth of one shows the growth.
    times = pd.date_range("2030-01-01", periods=876, freq="h", tz="UTC")
    tenth = results.schedule.iloc[np.arange(876) % 2].set_axis(times)
    page = draw_report(replace(results, schedule=tenth))
    assert fixed + 10 * (page.stat().st_size - fixed) < 15e6
    legends = re.findall(r'class="legend">(.*?)</div>', page.read_text(encoding="utf-8"), re.DOTALL)
    assert 10 < max(legend.count("<button") for legend in legends) <= 13
    assert len(figure_of(page, "Every loss in every step")["data"][0]["rows"]) == 17
