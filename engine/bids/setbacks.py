"""Whether recent misses are why bids are low, found by bidding again without them."""

import numpy as np

from engine.bids.bidding import Bidder, Outcome
from engine.bids.case import BidCase
from engine.spec.document import Data
from forecasting.clock import Floats
from forecasting.fleets.days import date_of

LEAST_CUT = 0.2  # before rounding; the misses that the risk allows always cost a little
LEAST_MISS = 0.2  # of the worst day's shortfall, for a day to be listed
DAYS_NAMED = 3


def cut_by_misses(case: BidCase, bidder: Bidder, outcome: Outcome, days: range) -> Data | None:
    """These days' bids with and without the misses, whose days are listed worst first."""
    risk, rows = case.spec.data["risk"], case.blocks.rows(days)
    other, lacking = bidder.without_misses(risk, range(len(case.blocks.days))[rows])
    without, hours = other.outcome(risk), case.blocks.hours[rows]

    def mwh(mw: Floats) -> float:
        return float((np.atleast_3d(mw[rows]) * hours[..., None]).sum())

    slight = mwh(outcome.largest_mw) > (1 - LEAST_CUT) * mwh(without.largest_mw)
    stopped = not outcome.bid_mw[rows].any()
    if mwh(without.bid_mw) <= mwh(outcome.bid_mw) or (slight and not stopped):
        return None
    offers = np.unique(without.offer[rows][without.bid_mw[rows].any(axis=-1)])
    short = np.sum([mw for offer in offers for mw in lacking[offer].values()], axis=(0, 2))
    if not short.any():
        return None
    worst = np.argsort(-short, kind="stable")[: (short >= LEAST_MISS * short.max()).sum()]
    return {
        "missed_on": [date_of(case.blocks.days[row]).isoformat() for row in worst],
        "bid_mwh": mwh(outcome.bid_mw),
        "bid_mwh_without": mwh(without.bid_mw),
    }


def setback_text(cut: Data, bids: str) -> str:
    *earlier, last = sorted(cut["missed_on"][:DAYS_NAMED])
    when = f"{', '.join(earlier)} and {last}" if earlier else last
    if more := len(cut["missed_on"][DAYS_NAMED:]):
        when += f" (and by less on {more:,} more day{'s' * (more > 1)})"
    now, without = (f"{round(cut[key], 3):,g}" for key in ("bid_mwh", "bid_mwh_without"))
    return (
        f"recent misses cut {bids} from {without} to {now} MW·h: the cars fell short of the "
        f"forecast on {when}. A miss makes bids more cautious, most of all for a fortnight"
    )
