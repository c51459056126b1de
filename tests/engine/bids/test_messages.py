"""Specs, logs and prices that cannot serve, and what the user is told."""

import pytest

import engine
from engine.bids.spec import read_bid_spec
from engine.spec.shipped_files import shipped_folder
from tests.engine.bids.logs import WEEK, office, prices

PRICE = "market.products.up.price_per_mw_h"
SPEC = """
extends: markets/{}
fleets:
  cars: {{charger_kw: 7, connections: {{sessions: log.csv}}}}
"""


@pytest.mark.parametrize(
    ("log", "settings", "dates", "message"),
    [
        (office(last="2019-01-12"), {}, {}, "too short.*at least 28 whole days.*there are 10"),
        (office(), {"risk": 0.001}, {}, "too short.*0.1% risk need at least 119"),
        (office(), {}, {"backtest_from": "2019-01-05"}, "backtest_from 2019-01-31 or later"),
        (office(), {}, {"day": "2018-06-01"}, "there are 0.*argument day 2019-01-31 or later"),
        (
            office(),
            {},
            {"day": "2019-06-01"},
            "ends at 2019-03-11 19:00, 80.8 days before the gate",
        ),
        (office(), {}, {"backtest_from": "2019-05-01"}, "no whole day from 2019-05-01"),
        (office(), {}, {"until": "2018-05-01"}, "too short"),
        (office(), {}, WEEK | {"until": "2019-03-01"}, "must come before until"),
        (office(), {}, {"day": "tomorrow"}, "is not a date"),
        (office(), {PRICE: prices(1, last="2019-03-08")}, WEEK, "do not cover.* until 2019-03-08"),
        (office(), {PRICE: prices(1, "2024-01-01", "2024-01-05")}, WEEK, "no move by whole weeks"),
        (office(), {PRICE: [1, 2]}, {}, "is a list, which has no dates"),
        (office(), {PRICE: prices("€4")}, {}, "in €/MW/h, but the spec's currency is GBP"),
        (office(), {PRICE: prices(4) | {"unit": "kW"}}, {}, "which a price is not in"),
        (office(), {"market.block_h": 5}, {}, "must divide a day"),
        (office(), {"market.gate": "23:30"}, {}, "after day_starts"),
        (office(), {"market.gate": "2pm"}, {}, "A time from 00:00"),
        (office(), {"market.products.=up": {"against": "fall"}}, {}, "formula"),
        (office(), {"zone": "Europe/Lundon"}, {}, "did you mean Europe/London"),
        (office(), {"fleets.cars.spare_kWh": 3}, {}, "did you mean spare_kwh"),
        (office(), {"fleets.cars.charger_kw": None}, {}, "needs charger_kw"),
        (office(), {"fleets.cars.connections.holidays": "Narnia"}, {}, "connections: holidays is"),
        (office().drop(columns="kwh"), {"fleets.cars.baseline": "on-arrival"}, {}, "session_kwh"),
    ],
)
def test_what_cannot_be_bid_is_explained(bid, log, settings, dates, message):
    with pytest.raises(engine.InputError, match=message):
        bid(log, settings, **dates)


def test_a_log_a_few_days_old_is_bid_with_a_warning(bid):
    assert any(
        "4.8 days before the gate" in w for w in bid(office(), day="2019-03-17").summary["warnings"]
    )


def test_a_broken_promise_is_the_first_warning(bid):
    log = office()
    found = bid(log[~log["start"].between("2019-03-09", "2019-03-10")], **WEEK)
    assert "short of the promise at 5% risk" in found.summary["warnings"][0]


@pytest.mark.parametrize(
    "preset", sorted(shipped_folder().glob("markets/*.yaml")), ids=lambda p: p.stem
)
def test_each_preset_is_found_from_any_folder_and_says_what_is_unconfirmed(write, preset):
    assert read_bid_spec(write(SPEC.format(preset.name))).data["market"]["min_bid_mw"] > 0
    assert "# Unconfirmed:" in preset.read_text(encoding="utf-8")


def test_a_folders_own_copy_of_a_preset_comes_first(write):
    write(
        "market: {block_h: 2, gate: 9:30, products: {x: {against: both}}}",
        "markets/continental-fcr.yaml",
    )
    assert read_bid_spec(write(SPEC.format("continental-fcr.yaml"))).data["market"]["block_h"] == 2
    with pytest.raises(engine.InputError, match="did you mean markets/nordic-fcr-d"):
        read_bid_spec(write(SPEC.format("nordic-fcrd.yaml")))


def test_a_spec_given_to_the_wrong_command_names_the_right_one():
    shipped = shipped_folder()
    with pytest.raises(engine.InputError, match="run it with: engine bid"):
        engine.load(shipped / "bids" / "first.yaml")
    with pytest.raises(engine.InputError, match="run it with: engine run"):
        engine.bid(shipped / "gb2030.yaml")
