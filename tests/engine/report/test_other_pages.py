"""What the pages of bids, studies and logs show."""

import pandas as pd

from engine.report.bids_page import write_bids_page
from engine.report.charts import Axis, Chart, Line
from engine.report.page import Page, Section, write_page
from tests.browser import chromium, draw_plots, visit
from tests.engine.bids.conftest import bid  # noqa: F401
from tests.engine.bids.logs import WEEK, office
from tests.engine.report.reading import figure_of, text_of
from tests.engine.study_tools import studied, write_study
from tests.forecasting.fleets.logs import commuters, save


def test_no_axis_of_dates_moves_with_the_zone_of_the_viewer(tmp_path):
    days = pd.date_range("2030-01-07", periods=2)
    axes = Axis("", kind="date"), Axis("", kind="time"), Axis("", extra={"type": "date"})
    charts = [Chart("Cars", x, Axis("Cars"), [Line("Cars", [1, 2], x=days)]) for x in axes]
    page = write_page(Page("Title", "Kind", sections=[Section("All", charts)]), tmp_path / "a.html")
    with chromium() as browser, visit(browser, page) as tab:
        draw_plots(tab)
        drawn = tab.locator(".plot").evaluate_all("all => all.map(plot => plot.calcdata[0][0].x)")
    assert drawn == [days[0].timestamp() * 1000] * 3


def test_a_narrow_miss_does_not_read_as_the_bid(bid):  # noqa: F811
    log = office(cars=10)
    log = log.drop(log.index[log["start"] == "2019-03-06 07:00"][0])
    steady = office(cars=1200, first="2019-01-01").assign(charger=lambda rows: rows.charger + 10)
    text = text_of(write_bids_page(bid(pd.concat([log, steady]), **WEEK)))
    assert "Wed 2019-03-06 07:00 up 12.1 12.09" in text


def test_the_bids_of_a_day_never_run_backwards_when_the_clocks_do(bid):  # noqa: F811
    settings = {"zone": "Europe/London", "market.block_h": 0.5}
    log = office(first="2019-08-01", last="2019-10-26")
    page = write_bids_page(bid(log, settings, day="2019-10-27"))
    times = pd.to_datetime(figure_of(page, "up, against a fall")["data"][-1]["x"], unit="ms")
    assert times.is_monotonic_increasing
    assert list(times[[0, -1]].strftime("%d %H:%M")) == ["26 23:00", "27 23:00"]


def test_a_study_does_not_call_a_replayed_log_measured(tmp_path):
    cars = {"chargers": 7, "charger_kw": 7, "battery_kwh": 50, "arrival_kwh": 30}
    log = {"sessions": str(save(tmp_path, commuters(days=70)))}
    cars |= {"departure_kwh": 30, "connections": log}
    studied(write_study(tmp_path, {"cars": {"set": {"fleets.cars": cars}}}))
    text = text_of(tmp_path / "out/study.html")
    assert "Charging logs are replayed from other dates or scaled" in text
    assert "Inputs Replayed from other dates, or scaled fleets.cars.connections" in text
    assert "Measured" not in text
