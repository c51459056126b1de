"""The backtest's part of a bids report: earnings by month, the misses, and other risks."""

import pandas as pd

from engine.bids.folder import Bids
from engine.report.bids_text import is_priced, size
from engine.report.charts import Axis, Bars, Chart, Limit, Line
from engine.report.colours import GREY, INK, PALETTE, RED
from engine.report.page import Block, Fold, Table, number, percent

MISSES_LISTED = 50


def earnings(bids: Bids, colours: dict[str, str]) -> list[Block]:
    if not is_priced(bids) or not bids.summary["blocks_offered"]:
        return []
    rows, money = bids.bids, bids.summary["currency"]
    monthly = rows.groupby([_days(bids).dt.strftime("%Y-%m"), "product"])["earned"].sum().unstack()
    return [
        Chart(
            "Earnings by month",
            Axis("Month", kind="category"),
            Axis("Earned", money, from_zero=True),
            [
                Bars(name, monthly[name], colour, x=monthly.index)
                for name, colour in colours.items()
            ],
            caption="After penalties. The first and last months may be parts of months.",
            layout={"barmode": "relative"},
        )
    ]


def misses(bids: Bids) -> list[Block]:
    rows, days = bids.bids, _days(bids)
    offered, missed = rows["bid_mw"] > 0, ~rows["kept"]
    if not offered.any():
        return []
    hours = (rows["end"] - rows["start"]).dt.total_seconds() / 3600
    daily = rows[["available_mw", "bid_mw"]].mul(hours, axis=0)
    daily = daily.assign(missed_mw=daily["bid_mw"] * missed).groupby(days).sum()
    by_time = missed[offered].groupby(rows["start"].dt.strftime("%H:%M")).mean()
    worst = rows.assign(short=rows["bid_mw"] - rows["available_mw"])[missed]
    listed = [
        [
            f"{row.start:%a %Y-%m-%d %H:%M}",
            row["product"],
            *map(size, row[["bid_mw", "available_mw"]]),
        ]
        for _, row in worst.nlargest(MISSES_LISTED, "short").iterrows()
    ]
    blocks: list[Block] = [
        f"{missed.sum():,} of the {offered.sum():,} blocks offered were missed, on "
        f"{days[missed].nunique():,} of {days.nunique():,} days. Each product counts apart.",
        Chart(
            "Each day's bids beside hindsight",
            Axis("Delivery day", kind="date"),
            Axis("Over the day", "MW·h", from_zero=True),
            [
                Line("Hindsight", daily["available_mw"], GREY, x=daily.index),
                Line("Bid", daily["bid_mw"], PALETTE[0], x=daily.index),
                Bars("In missed blocks", daily["missed_mw"], RED, x=daily.index),
            ],
        ),
        Chart(
            "Misses by time of day",
            Axis("Start of the block", kind="category"),
            Axis("Missed", "%", from_zero=True),
            [Bars("Missed", 100 * by_time, PALETTE[0], x=by_time.index)],
            limits=[Limit("Risk", 100 * bids.summary["risk"])],
            caption="The risk holds over all blocks together; some times of day may exceed it.",
            height=260,
        ),
    ]
    if listed:
        table = Table(
            "", ["Block", "Product", "Bid (MW)", "Available (MW)"], listed, text_columns=2
        )
        title = "Every miss" if len(listed) == missed.sum() else f"The {len(listed)} worst misses"
        blocks.append(Fold(f"{title}, largest first", [table]))
    return blocks


def risks(bids: Bids) -> list[Block]:
    if not any(each["blocks_offered"] for each in bids.summary["by_risk"]):
        return []
    tried, money = pd.DataFrame(bids.summary["by_risk"]).astype(float), bids.summary["currency"]
    x, risk = 100 * tried["risk"], Axis("Risk asked for", "%", from_zero=True)
    gain = "Earnings", Axis("Earned", money, from_zero=True), tried["earned"]
    if not is_priced(bids):
        gain = "Bids", Axis("Bid", "MW·h", from_zero=True), tried["bid_mwh"]
    what, axis, y = gain
    rows = [
        [
            f"{100 * each['risk']:g}%",
            f"{each['blocks_offered']:,}",
            percent(each["kept_share"]),
            percent(each["share_of_hindsight"], 0),
            *[number(each["earned_per_charger_year"])] * is_priced(bids),
        ]
        for each in bids.summary["by_risk"]
    ]
    penalty = bids.spec["market"]["penalty"]
    fine = f", and {penalty:g} times as much again" if penalty else ", with no further penalty"
    columns = ["Risk", "Blocks offered", "Kept", "Share of hindsight"]
    return [
        Chart(
            f"{what} against risk",
            risk,
            axis,
            [Line(axis.title, y, PALETTE[0], x=x, markers=True)],
            caption=f"A missed block loses its pay{fine}. An operator may also bar a provider "
            "that misses often.",
            half=True,
        ),
        Chart(
            "Misses against risk",
            risk,
            Axis("Missed", "%", from_zero=True),
            [
                Line("Missed", 100 * (1 - tried["kept_share"]), PALETTE[0], x=x, markers=True),
                Line("Allowed", x, INK, x=x, dash="dash"),
            ],
            half=True,
        ),
        Table("", [*columns, *[f"{money} a charger a year"] * is_priced(bids)], rows),
    ]


def _days(bids: Bids) -> "pd.Series[pd.Timestamp]":
    """The delivery day of each row."""
    starts = pd.Timedelta(f"{bids.spec['market']['day_starts']}:00")
    starts -= pd.Timedelta(days=int(starts > pd.Timedelta(hours=12)))
    clock: pd.Series[pd.Timestamp] = bids.bids["start"].dt.tz_localize(None)
    return (clock - starts).dt.floor("D")
