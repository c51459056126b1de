"""The limits of a set of bids that their user must know, in words."""

from collections.abc import Iterator

import numpy as np

from engine.bids.bidding import Outcome
from engine.bids.case import BidCase
from engine.bids.fleets import Fleet
from engine.bids.setbacks import setback_text
from engine.spec.document import Data
from forecasting.fleets.days import date_of, holiday_notes, logged_days


def cautions(case: BidCase, outcome: Outcome, summary: Data) -> list[str]:
    found = [*_results(case, outcome, summary), *case.dates.notes, *case.prices.notes]
    found += _unpriced(case)
    for fleet in case.fleets:
        found += [f"fleets.{fleet.name} {note}" for note in _fleet(case, fleet)]
        found += fleet.stays.notes
        found += holiday_notes(
            np.array(case.blocks.days), fleet.given["connections"].get("holidays")
        )
    return list(dict.fromkeys(found))


def _results(case: BidCase, outcome: Outcome, summary: Data) -> Iterator[str]:
    risk, days = f"{100 * summary['risk']:g}% risk", case.dates.reported
    if (kept := summary.get("kept_share")) is not None and kept < 1 - summary["risk"] - 1e-12:
        yield f"only {kept:.1%} of the blocks offered were kept, short of the promise at {risk}"
    supported = outcome.supported[case.blocks.rows(days)]
    why = f"too few earlier bids would have been kept to support {risk}"
    day = case.dates.day - case.blocks.days.start
    nothing = f"nothing is bid for {date_of(case.dates.day)}"
    if cut := summary["cut_by_misses"]:
        yield setback_text(cut, f"the bids for {summary['day']}")
    elif not outcome.supported[day]:
        yield f"{nothing}: {why}"
    elif not outcome.largest_mw[day].any():
        negative = any((price[day] < 0).any() for price in case.prices.expected.values())
        cause = f"too few cars are sure to be there at {risk}"
        yield f"{nothing}: {cause}{', or the price is expected to be negative' * negative}"
    if case.dates.tested and not supported.all():
        yield f"nothing was bid on {(~supported).sum():,} of the {len(days):,} days tested: {why}"
    if cut := summary.get("backtest_cut_by_misses"):
        yield setback_text(cut, "the backtest's bids")
    if (small := summary["too_small"]) and mostly_lost(small):
        yield size_advice(small, summary["chargers"])


def mostly_lost(small: Data) -> bool:
    return bool(2 * small["blocks_lost"] > small["blocks_possible"])


def size_advice(small: Data, chargers: float) -> str:
    lost = (
        f"{chargers:,.0f} chargers fall short of the smallest bid, {small['smallest_bid_mw']:g} "
        f"MW, in {small['blocks_lost']:,} of the {small['blocks_possible']:,} blocks in which they "
        "could offer something"
    )
    if not mostly_lost(small):
        return lost
    return (
        f"{lost}. With the same habits, it takes about {small['chargers_for_best_block']:,} to "
        f"bid in the best block, and {small['chargers_for_half']:,} to bid in half of them"
    )


def _unpriced(case: BidCase) -> Iterator[str]:
    for product in case.market.products:
        if product.name not in case.prices.paid and (case.dates.tested or case.prices.paid):
            yield (
                f"{product.name} has no price_per_mw_h, so its bids earn nothing here; "
                f"to leave it out, set market.products.{product.name} to null"
            )


def _fleet(case: BidCase, fleet: Fleet) -> Iterator[str]:
    stays, given, rows = fleet.stays, fleet.given, case.blocks.rows(case.dates.reported)
    if stays.sampled:
        yield f"is sampled from {stays.path.name}, not measured"
    elif not given["connections"].get("holidays"):
        yield "has no connections.holidays, so public holidays are bid as ordinary days"
    if not (given["discharge_kw"] or fleet.charges):
        yield "neither discharges nor charges, so gives nothing against a fall; see baseline"
    if fleet.charges and (unknown := int(np.isnan(fleet.energy_kwh).sum())):
        yield (
            f"has {unknown:,} sessions with no energy, which count neither as load nor as room "
            "for more; set session_kwh to give them some"
        )
    logged = fleet.logged_chargers[rows]
    if stays.chargers is None and ("chargers" in given or case.dates.tested):
        low, high = (f"{each:,.0f}" for each in (logged.min(), logged.max()))
        count = low if low == high else f"{low} to {high}"
        yield f"has {count} chargers in its log, counted from use; see connections.logged_chargers"
    if stays.chargers is not None and fleet.cars.max() > stays.chargers:
        yield f"has up to {fleet.cars.max():,} cars in its log, which is more than logged_chargers"
    if fleet.scale[rows].mean() < 1:
        yield "is smaller than its log, so it looks steadier than so few chargers would be"
    arrivals = np.histogram(stays.start, case.blocks.edges[:: case.blocks.timetable.per_day])[0]
    if case.dates.tested and (gap := int((~logged_days(arrivals)[rows]).sum())):
        yield f"is taken to be empty on {gap:,} days tested, in long gaps without a session"
