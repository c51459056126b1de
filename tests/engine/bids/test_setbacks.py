"""Why nothing is bid. Thirty 10 kW cars fill three blocks of 4 h, so 0.25 MW in each is 3 MW·h."""

import pytest

from engine.report.bids_page import write_bids_page
from tests.engine.bids.logs import office

SIZES = {"market.min_bid_mw": 0.25, "market.step_mw": 0.25}


def thinned(*days):
    log = office(cars=30)
    return log[~(log["start"].dt.strftime("%F").isin(days) & (log["charger"] >= 5))]


@pytest.mark.parametrize(
    ("days", "day"),
    [
        (["2019-03-05"], "2019-03-07"),
        (["2019-03-05"], "2019-03-11"),
        (["2019-03-04", "2019-03-05", "2019-03-06"], "2019-03-11"),
    ],
)
def test_misses_are_named_and_the_fleet_is_not_called_too_small(bid, days, day):
    assert bid(thinned(), SIZES, day=day).summary["bid_mwh"] == 3
    found = bid(thinned(*days), SIZES, day=day)
    cut = found.summary["cut_by_misses"]
    assert (sorted(cut["missed_on"]), cut["bid_mwh"], cut["bid_mwh_without"]) == (days, 0, 3)
    assert found.summary["too_small"] is None
    page = write_bids_page(found).read_text(encoding="utf-8")
    for text in (" ".join(found.summary["warnings"]), page):
        assert f"recent misses cut the bids for {day} from 3 to 0" in text
        assert all(each in text for each in days)
        assert "smallest bid" not in text


def test_a_short_backtest_after_a_miss_blames_the_miss(bid):
    found = bid(thinned("2019-02-26"), SIZES, backtest_from="2019-03-04", until="2019-03-11")
    assert found.summary["backtest_cut_by_misses"] == {
        "missed_on": ["2019-02-26"],
        "bid_mwh": 0,
        "bid_mwh_without": 7 * 3,
    }
    assert found.summary["too_small"] is None


def test_a_miss_after_the_gate_is_not_blamed(bid):
    summary = bid(thinned("2019-03-05"), SIZES, day="2019-03-05").summary
    assert (summary["bid_mwh"], summary["cut_by_misses"]) == (3, None)


def test_a_fleet_too_small_with_every_car_there_is_still_told_so(bid):
    summary = bid(thinned("2019-03-05"), {"market.min_bid_mw": 1}, day="2019-03-11").summary
    assert summary["cut_by_misses"] is None
    assert "fall short of the smallest bid" in " ".join(summary["warnings"])
