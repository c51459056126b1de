"""The figures of `summary.json`."""

import math
from importlib import metadata

import numpy as np

from engine.bids.bidding import Bidder, Outcome
from engine.bids.case import BidCase
from engine.bids.cautions import cautions, mostly_lost
from engine.bids.setbacks import cut_by_misses
from engine.results.disk import digest
from engine.spec.document import Data
from forecasting.day_ahead.margins import RECENT_DAYS
from forecasting.fleets.days import date_of

FORMAT = 1
RISKS = (0.01, 0.02, 0.05, 0.1, 0.2)
YEAR_H = 8760


def summarise(case: BidCase, bidder: Bidder, outcome: Outcome) -> Data:
    """The totals are those of the backtest if there is one, and else of the day's bids."""
    spec, dates, timetable = case.spec, case.dates, case.blocks.timetable
    risk = spec.data["risk"]
    summary = {
        "bids_format": FORMAT,
        "name": spec.name,
        "currency": spec.data["currency"],
        "risk": risk,
        "day": date_of(dates.day).isoformat(),
        "gate": timetable.local(timetable.gate(dates.day)).isoformat(),
        **_totals(case, bidder, outcome),
        **_causes(case, bidder, outcome),
        "sampled": [fleet.name for fleet in case.fleets if fleet.stays.sampled],
        "prices_moved_weeks": case.prices.weeks,
    }
    if dates.tested:
        summary["backtest_from"] = date_of(dates.tested.start).isoformat()
        summary["backtest_until"] = date_of(dates.tested.stop).isoformat()
        summary["by_risk"] = [
            {"risk": each, **_totals(case, bidder, bidder.outcome(each))}
            for each in sorted({*RISKS, risk})
        ]
    if len(case.fleets) > 1:
        summary["alone"] = {}
        for fleet in case.fleets:
            alone = Bidder([fleet], case.market, case.prices, case.days, dates.known_until)
            summary["alone"][fleet.name] = _totals(case, alone, alone.outcome(risk))
    return summary | {
        "warnings": cautions(case, outcome, summary),
        "files_read": [
            *filter(None, (f.stays.account for f in case.fleets)),
            *case.prices.accounts,
        ],
        "inputs": {fleet.name: digest(fleet.stays.path) for fleet in case.fleets},
        "written_by": {"v2g-engine": metadata.version("v2g-engine")},
    }


def _totals(case: BidCase, bidder: Bidder, outcome: Outcome) -> Data:
    rows = case.blocks.rows(case.dates.reported)
    hours, bid_mw = case.blocks.hours[rows], outcome.bid_mw[rows]
    offered = (bid_mw > 0) & (hours > 0)[..., None]
    bid_mwh = float((bid_mw * hours[..., None]).sum())
    chargers = float(np.average(case.chargers(bidder.fleets), weights=hours))
    totals: Data = {"chargers": chargers, "blocks_offered": int(offered.sum()), "bid_mwh": bid_mwh}
    if case.dates.tested is None:
        return totals
    available_mwh = float(np.nansum(outcome.available_mw[rows] * hours[..., None]))
    earned = float(outcome.earned[rows][offered].sum())
    return totals | {
        "available_mwh": available_mwh,
        "share_of_hindsight": bid_mwh / available_mwh if available_mwh else None,
        "kept_share": float(outcome.kept[rows][offered].mean()) if offered.any() else None,
        "earned": earned,
        "earned_per_charger_year": earned / chargers * YEAR_H / float(hours.sum()),
    }


def _causes(case: BidCase, bidder: Bidder, outcome: Outcome) -> Data:
    """Why bids are low. A fleet is not called too small for blocks that recent misses cost it."""
    day, tested, small = case.dates.day, case.dates.tested, _too_small(case, outcome)
    found = {"cut_by_misses": cut_by_misses(case, bidder, outcome, range(day, day + 1))}
    blamed = None if tested else found["cut_by_misses"]
    # Over a longer backtest, misses are among the fleet's habits.
    if tested and len(tested) <= RECENT_DAYS and small and mostly_lost(small):
        blamed = found["backtest_cut_by_misses"] = cut_by_misses(case, bidder, outcome, tested)
    return found | {"too_small": None if blamed else small}


def _too_small(case: BidCase, outcome: Outcome) -> Data | None:
    """The blocks lost to the smallest bid, and the chargers that would win them, pro rata."""
    rows, smallest = case.blocks.rows(case.dates.reported), case.market.smallest_bid_mw
    largest = outcome.largest_mw[rows]
    possible = (largest > 0) & (case.blocks.hours[rows] > 0)
    lost = possible & ~outcome.bid_mw[rows].any(axis=-1)
    if not lost.any():
        return None
    needed = np.sort((case.chargers(case.fleets) * smallest)[possible] / largest[possible])
    return {
        "smallest_bid_mw": smallest,
        "blocks_possible": int(possible.sum()),
        "blocks_lost": int(lost.sum()),
        "chargers_for_best_block": math.ceil(needed[0] - 1e-6),
        "chargers_for_half": math.ceil(needed[(len(needed) - 1) // 2] - 1e-6),
    }
