"""The checks of a bids folder."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from validation.bids import recount
from validation.bids.ledger import Block, Ledger
from validation.files import Array
from validation.report import Check

NUDGE_MW = 1e-6


def layout(ledger: Ledger) -> Check:
    found = Check("blocks", "There is a row for each block and product, by the clock", "pass")
    for name, blocks in (("bids", ledger.blocks), ("day", ledger.day_blocks)):
        due = [(b.start, b.end, product) for b in blocks for product in ledger.products]
        rows = ledger.tables[name][["start", "end", "product"]].itertuples(index=False, name=None)
        if list(rows) != due:
            message = f"{name}.csv does not hold the {len(due):,} rows due, in order of time."
            return replace(found, status="fail", message=message)
    return found


def sizes(ledger: Ledger) -> Check:
    def refusals(mw: Array) -> dict[str, np.ndarray]:
        return {
            "is not a size that the market takes": ~_allowed(ledger, mw),
            "shares its power with another product": _shared(ledger, mw),
        }

    market, bid = ledger.spec["market"], ledger.column("bid_mw")
    day, faults = ledger.column("bid_mw", "day"), refusals(bid)
    if ledger.backtest:
        available = ledger.column("available_mw")
        faults["has an available_mw that could not be bid"] = ~_allowed(ledger, available)
    else:
        faults["differs from day.csv"] = ~_close(bid, day)
    title = f"Bids keep to the minimum ({market['min_bid_mw']:g} MW) and the step, one each way"
    found = _judge(ledger, "sizes", title, faults)
    if found.status == "fail":
        return found
    faults = {f"of day.csv {what}": rows for what, rows in refusals(day).items()}
    return _judge(ledger, "sizes", title, faults, ledger.day_blocks)


def delivery(ledger: Ledger) -> Iterator[Check]:
    pool, bid, kept = recount.Pool(ledger), ledger.column("bid_mw"), ledger.column("kept") == 1
    faults = {
        "is marked kept, but the cars fell short": kept & ~pool.delivers(bid * kept)[:, None],
        "is marked missed, but the cars were there": ~kept & pool.delivers(bid)[:, None],
    }
    title = "Each kept block had its power, opposite share and energy at every mark"
    yield _judge(ledger, "kept", title, faults)

    market, available = ledger.spec["market"], ledger.column("available_mw")
    step = market["step_mw"] or NUDGE_MW
    more = np.maximum(available + step, np.ceil(market["min_bid_mw"] / step - 1e-9) * step)
    counted = (available > 0) | (bid > 0)
    counted |= ~counted.any(axis=1, keepdims=True)
    faults = {
        "has more available_mw than the cars had": ~pool.delivers(available)[:, None],
        "has less available_mw than the cars had": pool.delivers(more * counted)[:, None],
        "has a kept that its available_mw contradicts": kept != (bid <= available + 1e-8),
    }
    yield _judge(ledger, "hindsight", "Hindsight is the most that the cars had", faults)


def money(ledger: Ledger) -> Iterator[Check]:
    price, written = recount.prices(ledger), ledger.column("price_per_mw_h")
    unpriced = np.array(["price_per_mw_h" not in each for each in ledger.products.values()])
    wrong = np.where(unpriced, ~np.isnan(written), ~_close(written, price))
    yield _judge(ledger, "prices", "Prices are the market's", {"has the wrong price": wrong})

    worth = ledger.column("bid_mw") * ledger.hours * np.where(unpriced, 0, price)
    due = np.where(
        ledger.column("kept") == 1, worth, -ledger.spec["market"]["penalty"] * abs(worth)
    )
    faults = {"did not earn what is written": ~_close(ledger.column("earned"), due)}
    yield _judge(ledger, "earned", "Each block earns its price, or pays its penalty", faults)


def promise(ledger: Ledger) -> Check:
    found = Check("risk", "No more blocks were missed than the risk allows", "not applicable")
    kept = ledger.column("kept")[ledger.column("bid_mw") > 0]
    if not len(kept):
        return found
    margin = float(kept.mean() - 1 + ledger.spec["risk"])
    message = f"{len(kept) - kept.sum():,.0f} of {len(kept):,} blocks were missed."
    status = "pass" if margin > -1e-12 else "warning"
    return Check(found.name, found.title, status, 100 * margin, "points", message=message)  # type: ignore[arg-type]


def totals(ledger: Ledger) -> Check:
    bid, hours = ledger.column("bid_mw"), ledger.hours
    due = {"blocks_offered": (bid > 0).sum(), "bid_mwh": (bid * hours).sum()}
    if ledger.backtest:
        fleets = range(len(ledger.spec["fleets"]))
        charger_hours = sum(recount.chargers(ledger, place) @ hours[:, 0] for place in fleets)
        available_mwh = (ledger.column("available_mw") * hours).sum()
        earned = ledger.column("earned").sum()
        due |= {
            "chargers": charger_hours / hours.sum(),
            "available_mwh": available_mwh,
            "share_of_hindsight": due["bid_mwh"] / available_mwh,
            "kept_share": ledger.column("kept")[bid > 0].sum() / due["blocks_offered"],
            "earned": earned,
            "earned_per_charger_year": earned * 8760 / charger_hours,
        }
    found = Check("totals", "The summary adds up the rows", "pass")
    for name, value in due.items():
        written = ledger.summary.get(name)
        if np.isfinite(value) if written is None else not _close(written, value):
            message = f"{name} is {written} in the summary, but the rows give {value:,.9g}."
            return replace(found, status="fail", message=message)
    return found


def _close(value: ArrayLike, due: ArrayLike) -> np.ndarray:
    return np.isclose(value, due, rtol=1e-9, atol=1e-8)


def _allowed(ledger: Ledger, mw: Array) -> np.ndarray:
    step, least = (ledger.spec["market"][key] for key in ("step_mw", "min_bid_mw"))
    whole = _close(mw, np.round(mw / step) * step) if step else np.isfinite(mw)
    return np.asarray(whole & ((mw == 0) | (mw >= max(least - 1e-8, 0))))


def _shared(ledger: Ledger, bid: Array) -> np.ndarray:
    ways = np.array([product["against"] for product in ledger.products.values()])
    counts = [((bid > 0) & (ways != other)).sum(axis=1) for other in ("fall", "rise")]
    return np.asarray((np.max(counts, axis=0) > 1)[:, None] & (bid > 0))


def _judge(
    ledger: Ledger,
    name: str,
    title: str,
    faults: dict[str, np.ndarray],
    blocks: Sequence[Block] = (),
) -> Check:
    """Reports the first fault. Each flags rows by product and by block, of bids.csv by default."""
    for what, rows in faults.items():
        if rows.any():
            block, product = np.argwhere(rows)[0]
            when = (blocks or ledger.blocks)[block].opens.isoformat()
            message = f"The block {what}. Blocks affected: {rows.any(axis=1).sum():,}."
            component = list(ledger.products)[product]
            return Check(name, title, "fail", time=when, component=component, message=message)
    return Check(name, title, "pass")
