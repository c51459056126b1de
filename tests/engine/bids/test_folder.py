"""A folder of bids: what may be written there, and whether the recount catches a wrong figure."""

import json

import pandas as pd
import pytest

import engine
from engine.spec.shipped_files import shipped_folder
from tests.engine.bids.logs import WEEK, office, prices


@pytest.fixture
def found(bid):
    """Row 2 is kept, and the last but one is missed."""
    log = office()
    log.loc[len(log) - 20, "end"] = pd.Timestamp("2019-03-10 18:00")
    settings = {"market.products.up.price_per_mw_h": prices(5), "market.step_mw": 0.01}
    return bid(log, settings | {"market.penalty": 1}, **WEEK)


def failures(folder):
    checks = engine.open_bids(folder).validation["checks"]
    return {check["name"] for check in checks if check["status"] == "fail"}


def test_the_recount_catches_each_wrong_figure(found):
    planted = [
        ("bids", 40, "kept", True, "kept"),
        ("bids", 2, "kept", False, "kept"),
        ("bids", 2, "bid_mw", 0.11, "kept"),
        ("bids", 2, "bid_mw", 0.095, "sizes"),
        ("bids", 2, "bid_mw", float("nan"), "sizes"),
        ("day", 2, "bid_mw", 0.095, "sizes"),
        ("bids", 2, "available_mw", 0.11, "hindsight"),
        ("bids", 40, "available_mw", 0.08, "hindsight"),
        ("bids", 2, "price_per_mw_h", 5.01, "prices"),
        ("bids", 2, "earned", 2.01, "earned"),
        ("bids", 40, "earned", 0, "earned"),
        ("bids", 2, "end", "2019-03-04T12:00:00+00:00", "blocks"),
        ("recount-sessions", 0, "start", "2019-03-04T07:00:01Z", "kept"),
        ("recount-prices", 62 * 24 + 8, "price_per_mw_h", 6, "earned"),
        ("recount-chargers", 0, "fleet_0", 11, "totals"),
    ]
    for name, row, column, value, check in planted:
        path = found.folder / f"{name}.csv"
        original, table = path.read_bytes(), pd.read_csv(path)
        table.loc[row, column] = value
        table.to_csv(path, index=False)
        assert check in failures(found.folder), (name, column, value)
        path.write_bytes(original)
    assert failures(found.folder) == set()

    for name in (
        "chargers",
        "kept_share",
        "share_of_hindsight",
        "earned",
        "earned_per_charger_year",
    ):
        summary = found.summary | {name: 1.001 * found.summary[name]}
        (found.folder / "summary.json").write_text(json.dumps(summary), encoding="utf-8")
        assert failures(found.folder) == {"totals"}


@pytest.mark.parametrize(
    "key",
    [
        {"market.products.up.opposite_share": 2},
        {"market.products.up.sustain_h": 1, "fleets.cars.spare_kwh": 9},
        {"fleets.cars.baseline": "on-arrival", "market.products.up.against": "rise"},
    ],
)
def test_the_recount_applies_each_rule_itself(found, key):
    spec = found.spec
    for name, value in key.items():
        *parents, last = name.split(".")
        section = spec
        for parent in parents:
            section = section[parent]
        section[last] = value
    (found.folder / "spec.yaml").write_text(json.dumps(spec), encoding="utf-8")
    assert "kept" in failures(found.folder)


@pytest.mark.parametrize("text", ["", "start,end,product\n", "start,end\nx,y\n"])
def test_a_damaged_file_is_named(found, text):
    (found.folder / "recount-sessions.csv").write_text(text, encoding="utf-8")
    with pytest.raises(engine.InputError, match="damaged"):
        engine.open_bids(found.folder)


def test_no_file_of_the_users_is_lost(found):
    spec, out = found.folder.parent / "spec.yaml", found.folder
    with pytest.raises(engine.InputError, match="left alone"):
        engine.bid(spec, spec.parent)
    with pytest.raises(engine.InputError, match="is an input"):
        engine.bid(out / "spec.yaml", out)
    with pytest.raises(engine.InputError, match="left alone"):
        engine.run(shipped_folder() / "examples" / "first.yaml", out)

    for name in ("bids.csv", "report.html", "notes.txt"):
        (out / name).write_text("mine", encoding="utf-8")
    again = engine.bid(spec, out, report=False)
    mine = {path.name for path in out.iterdir() if path.read_bytes() == b"mine"}
    assert mine == {"bids.kept-1.csv", "report.kept-1.html", "notes.txt"}
    assert not list(out.glob("recount-*"))
    assert repr(again).startswith("<Bids: 3 of up to 0.1 MW for 2019-03-13 at 5% risk")
