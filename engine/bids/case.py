"""A bid spec's logs and prices, laid on the market's blocks for the dates asked for."""

import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime

import numpy as np

from engine.bids.dates import Dates, choose_dates
from engine.bids.fleets import Fleet
from engine.bids.market import Market
from engine.bids.prices import Prices, load_prices
from engine.bids.spec import BidSpec
from engine.errors import InputError
from engine.inputs.sources import fleet_source
from engine.spec.document import dotted
from forecasting.clock import Floats
from forecasting.day_ahead.blocks import Blocks, instants
from forecasting.day_ahead.lows import Days, last_known
from forecasting.day_ahead.stays import Stays, logged_stays, sampled_stays
from forecasting.errors import DataError
from forecasting.fleets import LoggedFleet, SampledFleet
from forecasting.fleets.days import DAY_S, YEAR_DAYS, day_kinds, day_of, second_of

YEARS = range(1971, 2200)


@dataclass(frozen=True)
class BidCase:
    spec: BidSpec
    market: Market
    dates: Dates
    blocks: Blocks
    days: Days
    fleets: list[Fleet]
    prices: Prices

    def chargers(self, fleets: Sequence[Fleet]) -> Floats:
        """In each block reported. Those of a day still to come are counted at its gate."""
        total = np.sum([fleet.chargers for fleet in fleets], axis=0)
        if self.dates.tested is None:
            known = np.where(self.blocks.end <= self.dates.known_until, total, np.nan)
            total = last_known(known, self.blocks.timetable.blind_blocks).repeat(total.shape[1], 1)
        return np.asarray(total[self.blocks.rows(self.dates.reported)])


def prepare_bids(
    spec: BidSpec,
    day: date | str | None,
    backtest_from: date | str | None,
    until: date | str | None,
) -> BidCase:
    """Raises InputError if the data cannot serve these dates."""
    day, backtest_from, until = map(_date, (day, backtest_from, until))
    if backtest_from and until and until <= backtest_from:
        raise InputError(f"--backtest-from ({backtest_from}) must come before --until ({until})")
    sources = {name: fleet_source(f["connections"]) for name, f in spec.components("fleets")}
    logs = {name: source for name, source in sources.items() if isinstance(source, LoggedFleet)}
    stays = _load(spec, {name: _cut(source, until) for name, source in logs.items()}, (0, 0))
    if stays:  # sampled logs have no dates of their own
        span = max(s.begins for s in stays.values()), max(s.quiet_until for s in stays.values())
    else:
        span = _sampled_span(spec, day, backtest_from, until)
    models = {name: source for name, source in sources.items() if name not in logs}
    deciding, stays = stays, stays | _load(spec, models, span)
    asked = (None if each is None else day_of(each) for each in (day, backtest_from))
    dates = choose_dates(list((deciding or stays).values()), spec, *asked)
    blocks = Blocks(spec.timetable, dates.history)
    holidays = sorted({log.holidays for log in logs.values() if log.holidays})
    return BidCase(
        spec=spec,
        market=Market.of(spec.data["market"]),
        dates=dates,
        blocks=blocks,
        days=Days.of(blocks.days, holidays),
        fleets=[
            Fleet(name, given, stays[name], blocks) for name, given in spec.components("fleets")
        ],
        prices=load_prices(spec, blocks, dates.tested, dates.day),
    )


def _date(given: date | str | None) -> date | None:
    if given is None:
        return None
    try:
        found = datetime.fromisoformat(str(given)).date()
    except ValueError:
        raise InputError(f"{given!r} is not a date; write it as 2019-07-01") from None
    if found.year not in YEARS:
        raise InputError(f"{found}: the year must be from {YEARS[0]} to {YEARS[-1]}")
    return found


def _cut(source: LoggedFleet, until: date | None) -> LoggedFleet:
    if until is None:
        return source
    cut = datetime(until.year, until.month, until.day)
    return replace(source, log=replace(source.log, until=min(cut, source.log.until or cut)))


def _sampled_span(
    spec: BidSpec, day: date | None, backtest_from: date | None, until: date | None
) -> tuple[int, int]:
    """From a year before the first bid, to `until`, or the gate asked for, or the present."""
    timetable = spec.timetable
    if until:
        ends = int(instants(np.array([second_of(until)]), spec.zone)[0])
    else:
        ends = timetable.gate(day_of(day)) if day else int(time.time())
    first = min([ends, *(second_of(each) for each in (day, backtest_from) if each)])
    return (first // DAY_S - YEAR_DAYS) * DAY_S, ends


def _load(
    spec: BidSpec, sources: Mapping[str, LoggedFleet | SampledFleet], span: tuple[int, int]
) -> dict[str, Stays]:
    stays, faults = {}, []
    for name, source in sources.items():
        key, fleet = ("fleets", name, "connections"), spec.data["fleets"][name]
        try:
            if isinstance(source, SampledFleet):
                stays[name] = found = sampled_stays(source, spec.zone, *span)
            else:
                day_kinds(np.zeros(1, dtype=np.int64), source.holidays)  # refuses an unknown place
                stays[name] = found = logged_stays(source, spec.zone)
            needs_energy = fleet["baseline"] == "on-arrival" and "session_kwh" not in fleet
            if needs_energy and np.isnan(found.energy_kwh).all():
                column = "" if found.sampled else "name its column with energy_column, or "
                raise DataError(
                    f"{found.path}: gives no session's energy, which baseline: on-arrival needs; "
                    f"{column}set the fleet's session_kwh"
                )
        except DataError as error:
            faults += [f"{spec.document.place(key)}: {dotted(key)}: {f}" for f in error.faults]
    if faults:
        raise InputError(*faults)
    return stays
