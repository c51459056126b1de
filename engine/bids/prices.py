"""Each product's price in each block, and what the recent past led one to expect at the gate."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from engine.bids.spec import BidSpec
from engine.errors import InputError
from engine.inputs.sources import series_source
from engine.spec.document import dotted
from forecasting.clock import Clock, Floats
from forecasting.day_ahead.blocks import Blocks, Timetable
from forecasting.errors import DataError
from forecasting.fleets.days import date_of
from forecasting.fleets.placement import days_out_of_season
from forecasting.series import Pricing, SeriesFile, load_series
from forecasting.series.files import read_record
from forecasting.series.loading import Source
from forecasting.series.record import HOUR_S, Record, step_edges
from forecasting.series.rescaling import find_stretch

RECENT_DAYS = 7
STALE_DAYS = 28  # an older price is no guide to tomorrow's
STEP_MIN = 5


@dataclass(frozen=True)
class Prices:
    """By product. A delivery day takes the records' prices of `weeks` weeks later."""

    records: dict[str, Record]
    paid: dict[str, Floats]
    expected: dict[str, Floats]
    weeks: int
    notes: tuple[str, ...]
    accounts: tuple[str, ...]  # how each file was understood


def load_prices(spec: BidSpec, blocks: Blocks, tested: range | None, day: int) -> Prices:
    """Prices must cover the `tested` days. The bids for `day` need only some recent ones."""
    records, dated, faults = {}, {}, []
    notes: list[str] = []
    pricing = Pricing(spec.data["currency"], "MW/h", strict=True)
    for slot in spec.series:
        name, source = str(slot.key[-2]), series_source(slot.value, spec)
        try:
            if isinstance(source, SeriesFile):
                raw = read_record(replace(source, pricing=pricing), spec.zone)
                stretch = find_stretch(source.path, raw, source.rescale, False)
                records[name] = Record(raw.edges, stretch(raw.values))
                dated[name] = raw.account
                notes += raw.notes
            else:
                records[name] = _generated(source, blocks)
        except DataError as error:
            place = f"{spec.document.place(slot.key)}: {dotted(slot.key)}"
            faults += [f"{place}: {fault}" for fault in error.faults]
    if faults:
        raise InputError(*faults)

    spans = {name: _days_covered(records[name], blocks.timetable) for name in dated}
    weeks = _weeks_to_move(spec, spans, tested, day) if spans else 0
    if weeks:
        first = tested[0] if tested else day
        notes.append(
            f"the prices' dates are not the log's, so they are moved by {abs(weeks):,} whole "
            f"weeks: {date_of(first)} takes the prices of {date_of(first + 7 * weeks)}"
        )
    days = blocks.days
    moved = Blocks(blocks.timetable, range(days.start + 7 * weeks, days.stop + 7 * weeks))
    paid = {n: _by_block(record, moved if n in dated else blocks) for n, record in records.items()}
    expected = {name: _expected(each, blocks.timetable) for name, each in paid.items()}
    for name in dated:
        if np.isnan(expected[name][day - days.start]).any():
            notes.append(f"{name} has no recent price for {date_of(day)}, so it may be negative")
    return Prices(records, paid, expected, weeks, tuple(notes), tuple(dated.values()))


def _generated(source: Source, blocks: Blocks) -> Record:
    """A number, windows or a model, which give a price for any date."""
    first, last = (int(edge) for edge in blocks.edges[[0, -1]])
    steps = (last + HOUR_S - first) // (60 * STEP_MIN)
    clock = Clock(blocks.timetable.local(first), STEP_MIN, steps)
    values, edges = load_series(source, clock).values, step_edges(clock)
    changes = np.flatnonzero(np.diff(values, prepend=np.nan) != 0)
    return Record(np.append(edges[changes], edges[-1]), values[changes])


def _days_covered(record: Record, timetable: Timetable) -> range:
    return range(timetable.day_at(record.edges[0] - 1) + 1, timetable.day_at(record.edges[-1]))


def _weeks_to_move(spec: BidSpec, spans: dict[str, range], tested: range | None, day: int) -> int:
    """0 if the dates meet at all: prices of the true dates are never swapped for others."""
    first, stop = max(s.start for s in spans.values()), min(s.stop for s in spans.values())
    needed = tested or range(day - RECENT_DAYS - 1, day - 1)
    if tested is None and first < needed.stop and day - STALE_DAYS < stop:
        return 0
    if first <= needed.start and needed.stop <= stop:
        return 0
    overlap = range(max(first, needed.start), min(stop, needed.stop))
    starts = np.arange(first + (needed.start - first) % 7, stop - len(needed) + 1, 7)
    if len(starts) and not overlap:
        season = np.maximum(days_out_of_season(starts - needed.start), 3.5)
        return int(starts[np.lexsort((-starts, season))[0]] - needed.start) // 7

    fix = "no move by whole weeks covers them, so add prices or shorten the backtest"
    if overlap:
        fix = (
            f"add prices, or give --backtest-from {date_of(overlap.start)} "
            f"--until {date_of(overlap.stop)}"
        )
    elif tested is None:
        fix = "give two weeks of prices or more"
    have = "; ".join(
        f"{name} from {date_of(span[0])} to {date_of(span[-1])}" if span else f"{name} for none"
        for name, span in spans.items()
    )
    place = spec.document.place(("market", "products", next(iter(spans)), "price_per_mw_h"))
    raise InputError(
        f"{place}: the prices do not cover the {len(needed):,} days from {date_of(needed[0])} to "
        f"{date_of(needed[-1])} (whole days have prices: {have}); {fix}"
    )


def _by_block(record: Record, blocks: Blocks) -> Floats:
    """NaN beyond the record. A block that the clocks skip takes the price of the next."""
    edges, block = np.unique(blocks.edges, return_inverse=True)
    inside = np.flatnonzero((edges >= record.edges[0]) & (edges <= record.edges[-1]))
    means = np.full(len(edges), np.nan)
    means[inside[:-1]] = record.average(edges[inside])
    return means[block[:-1]].reshape(blocks.hours.shape)


def _expected(paid: Floats, timetable: Timetable) -> Floats:
    """The mean of each block's last seven prices among those delivered before the gate."""
    recent = pd.DataFrame(paid).rolling(RECENT_DAYS, min_periods=1).mean().where(~np.isnan(paid))
    recent, per_day = recent.ffill(limit=STALE_DAYS), timetable.per_day
    lags = [1 + (block + timetable.blind_blocks) // per_day for block in range(per_day)]
    return np.column_stack([recent[block].shift(lag) for block, lag in enumerate(lags)]).round(9)
