"""`engine bid` as a new user meets it."""

import json
import re

import pandas as pd

from engine.bids.spec import read_bid_spec
from engine.commands.init import init
from tests.browser import chromium, draw_plots, scrolls_sideways, visit
from tests.engine.bids.logs import office, prices
from tests.test_docs import BLOCK, DOCS


def test_the_spec_in_the_manual_is_valid_and_presets_can_be_combined(tmp_path):
    blocks = BLOCK.findall((DOCS / "bids.md").read_text(encoding="utf-8"))
    (text,) = (text for language, _, text in blocks if language == "yaml")
    preset = "markets/gb-dynamic-containment.yaml"
    both = text.replace(preset, f"[{preset}, markets/gb-dynamic-regulation.yaml]")
    for spec, products in ((text, ["DCL"]), (both, ["DCL", "DRL", "DRH"])):
        (tmp_path / "spec.yaml").write_text(spec, encoding="utf-8")
        assert list(read_bid_spec(tmp_path / "spec.yaml").data["market"]["products"]) == products


def test_the_shipped_example_bids_validates_and_draws(command, tmp_path):
    init(tmp_path)
    dates = ("--backtest-from", "2024-03-01", "--until", "2024-04-15")
    name = "name=<b>Cars</b>"
    done = command("bid", "bids/first.yaml", *dates, "--json", "--set", name)
    assert done.returncode == 0, done.stderr
    assert "sampled from domestic.yaml, not measured" in done.stderr
    out, summary = tmp_path / "results" / "first-bids", json.loads(done.stdout)
    assert summary["bid_mwh"] > sum(each["bid_mwh"] for each in summary["alone"].values())
    rows = pd.read_csv(out / "bids.csv")
    assert list(rows)[4:] == ["available_mw", "kept", "price_per_mw_h", "earned"]
    assert len(rows) == 45 * 6 * 2

    (out / "report.html").unlink()
    assert command("report", out).returncode == 0
    with chromium() as browser, visit(browser, out / "report.html", width=375) as tab:
        assert draw_plots(tab) == 7
        assert not scrolls_sideways(tab)
        assert tab.inner_text("h1") == "<b>Cars</b>"
        assert "The cars are sampled" in tab.inner_text("body")

    rows.assign(earned=rows["earned"] + 0.01).to_csv(out / "bids.csv", index=False)
    assert command("validate", out).returncode == 1
    assert "The recount failed" in (out / "report.html").read_text(encoding="utf-8")


def test_the_answer_is_followed_by_how_each_file_was_read(command, write, tmp_path):
    """Thirty 10 kW cars bid 0.25 MW for 12 h a day. At 0.4 p/kW/h that is £12 a day."""
    office(cars=30).to_csv(tmp_path / "log.csv", index=False)
    pence = prices(0.4)["file"].rename(columns={"price": "DCL (p/kW/h)"})
    pence.to_csv(tmp_path / "prices.csv", index=False)
    spec = write(
        """
        extends: markets/gb-dynamic-containment.yaml
        fleets: {cars: {charger_kw: 10, connections: {sessions: log.csv}}}
        market:
          min_bid_mw: 0.25
          step_mw: 0.25
          products: {DCH: null, DCL: {price_per_mw_h: {file: prices.csv, column: DCL (p/kW/h)}}}
        """
    )
    done = command("bid", spec, "--backtest-from", "2019-03-04", "--until", "2019-03-11")
    assert done.returncode == 0, done.stderr
    assert re.search(r"They earned 84(\.0+)? GBP", " ".join(done.stdout.split()))
    *_, log, price, _ = done.stderr.splitlines()
    assert re.match(r"Read log.csv: start 'start'.*Europe/London; 2,100 of 2,100 rows kept", log)
    assert price.startswith(
        "Read prices.csv: 'DCL (p/kW/h)' in p/kW/h, multiplied by 10 to GBP/MW/h"
    )
    assert len((done.stdout + done.stderr).splitlines()) <= 20
