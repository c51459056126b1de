"""The report of `engine bid`: the day's bids, and what the backtest says of them."""

from pathlib import Path

import numpy as np
import pandas as pd

from engine.bids.cautions import size_advice
from engine.bids.folder import Bids, ownership
from engine.bids.setbacks import setback_text
from engine.errors import InputError
from engine.report import bids_backtest
from engine.report.bids_text import backtest_sentence, day_sentence, day_table, is_priced
from engine.report.charts import Axis, Band, Chart, Line
from engine.report.colours import GREY, assign_colours
from engine.report.page import (
    Block,
    Cell,
    Code,
    Fold,
    Headline,
    Notice,
    Page,
    Section,
    Table,
    Tone,
    number,
    percent,
    status_cell,
    write_page,
)
from engine.report.timeline import clock_ms
from engine.results.folder import PAGE
from engine.results.publishing import saved_spec


def write_bids_page(bids: Bids) -> Path:
    try:
        page = _page(bids)
    except KeyError as missing:
        raise InputError(f"{bids.folder}: the bids are damaged: {missing} is missing") from missing
    ownership(bids.folder).set_aside(PAGE)
    return write_page(page, bids.folder / PAGE)


def _page(bids: Bids) -> Page:
    summary, tested = bids.summary, "backtest_from" in bids.summary
    colours = assign_colours(bids.spec["market"]["products"])
    sampled = "The cars are sampled, not measured. " * bool(summary["sampled"])
    return Page(
        title=summary["name"],
        kind="Market bids",
        lead=f"{sampled}{day_sentence(bids)} {backtest_sentence(bids)}",
        notices=_notices(bids),
        headlines=_headlines(bids),
        sections=[
            Section("The day's bids", _day(bids, colours)),
            Section("Earnings", bids_backtest.earnings(bids, colours) if tested else []),
            Section("Misses", bids_backtest.misses(bids) if tested else []),
            Section("Risk", bids_backtest.risks(bids) if tested else []),
            Section("Pooling", _pooling(bids) if "alone" in summary else []),
            Section("Checks and assumptions", _assumptions(bids)),
        ],
    )


def _notices(bids: Bids) -> list[Notice]:
    failed = [
        f"{c['title']}: {c['message']}" for c in bids.validation["checks"] if c["status"] == "fail"
    ]
    notices = [Notice("bad", "The recount failed: do not rely on these figures", failed)]
    warnings = Notice("warning", "Before you rely on this", bids.summary["warnings"])
    return [notice for notice in (*notices, warnings) if notice.lines]


def _headlines(bids: Bids) -> list[Headline]:
    summary, day = bids.summary, bids.day
    mwh = day["bid_mw"] @ (day["end"] - day["start"]).dt.total_seconds() / 3600
    found = [Headline(f"Bid for {summary['day']}", number(mwh), "MW·h", "over all products")]
    if summary.get("kept_share") is None:
        return found
    kept, promised = summary["kept_share"], 1 - summary["risk"]
    tone: Tone = "good" if kept >= promised - 1e-12 else "bad"
    share = percent(summary["share_of_hindsight"], 0)
    found += [
        Headline("Blocks kept", percent(kept), note=f"{percent(promised)} promised", tone=tone),
        Headline("Share of hindsight", share, note="of the most that the cars allowed"),
    ]
    if is_priced(bids):
        income = number(summary["earned_per_charger_year"])
        unit, note = f"{summary['currency']} a year", "market income, before costs"
        found.append(Headline("A charger earns", income, unit, note))
    return found


def _day(bids: Bids, colours: dict[str, str]) -> list[Block]:
    blocks: list[Block] = []
    for name, colour in colours.items():
        rows = bids.day[bids.day["product"] == name]
        edges = clock_ms(pd.DatetimeIndex([*rows["start"], rows["end"].iloc[-1]]))
        x = pd.to_datetime(np.repeat(edges, 2)[1:-1], unit="ms")
        low, median, high, bid = (
            np.repeat(rows[f"{column}_mw"].to_numpy(), 2)
            for column in ("recent_low", "recent_median", "recent_high", "bid")
        )
        against = bids.spec["market"]["products"][name]["against"]
        blocks.append(
            Chart(
                f"{name}, " + ("both ways" if against == "both" else f"against a {against}"),
                Axis("Local time", kind="date", extra={"tickformat": "%H:%M"}),
                Axis("Power", "MW", from_zero=True),
                [
                    Band("Recent range", low, high, GREY, x=x),
                    Line("Recent median", median, GREY, x=x, dash="dot"),
                    Line("Bid", bid, colour, x=x),
                ],
                caption="The range is of each block's lowest capacity on the last eight days of "
                "the same kind.",
                half=len(colours) > 1,
            )
        )
    blocks.append(day_table(bids))
    if cut := bids.summary.get("cut_by_misses"):
        blocks.append(f"Here {setback_text(cut, 'the bids')}.")
    if small := bids.summary["too_small"]:
        when = "Over the backtest, " * ("backtest_from" in bids.summary)
        blocks.append(f"{when}{size_advice(small, bids.summary['chargers'])}.")
    return blocks


def _pooling(bids: Bids) -> list[Block]:
    summary, alone = bids.summary, bids.summary["alone"]
    columns = {"chargers": "Chargers", "bid_mwh": "Bid (MW·h)"}
    if "earned" in summary and is_priced(bids):
        columns["earned"] = f"Earned ({summary['currency']})"
    apart = {key: sum(each[key] for each in alone.values()) for key in columns}
    named = [*((f"{name}, alone", each) for name, each in alone.items())]
    named += [("All, bid apart", apart), ("All, pooled", summary)]
    tested = "kept_share" in summary
    rows = [
        [name, *(number(each[key]) for key in columns), *[percent(each.get("kept_share"))] * tested]
        for name, each in named
    ]
    gain = summary["bid_mwh"] - apart["bid_mwh"]
    share = f" ({percent(abs(gain) / apart['bid_mwh'], 0)})" if apart["bid_mwh"] else ""
    text = (
        f"Pooled, the fleets bid {number(abs(gain))} MW·h{share} {'less' if gain < 0 else 'more'} "
        f"than they would apart, {'over the backtest' if tested else 'on this day'}. "
    )
    if gain < 0:
        text += "A pool takes one margin, so one fleet's misses make all its bids more cautious."
    else:
        text += "A pool is rounded once, and one fleet's cars can arrive as another's leave."
    if not tested:
        text += " One day says little about pooling: judge it with --backtest-from."
    return [text, Table("", ["Bidder", *columns.values(), *["Kept"] * tested], rows)]


def _assumptions(bids: Bids) -> list[Block]:
    checks: list[list[str | Cell]] = [
        [status_cell(check["status"]), check["title"], check["message"]]
        for check in bids.validation["checks"]
    ]
    table = Table("", ["Result", "Check", "Detail"], checks, text_columns=3)
    failed = bids.validation["verdict"] != "pass"
    return [
        "Every bid is taken to be accepted at the price given, and not to move it. Income is for "
        "being available: energy, battery wear, metering and fees are left out, and so is the "
        "speed of response. The risk is measured on the past, not proven, and holds over many "
        "blocks, not for each one.",
        *(f"{account}." for account in bids.summary["files_read"]),
        Fold(f"The recount {'failed' if failed else 'passed'}", [table], open=failed),
        Fold("The spec, as resolved", [Code(saved_spec(bids.spec).decode())]),
    ]
