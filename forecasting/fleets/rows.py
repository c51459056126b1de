"""The rows of a log as written: a start, an end and a charger, any of which may be missing."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from forecasting.clock import Floats
from forecasting.errors import DataError
from forecasting.fleets.columns import Columns, find_columns, parts, read_hours, shown
from forecasting.fleets.days import DAY_S, Flags, Ints, wall_seconds
from forecasting.fleets.energy import read_energy
from forecasting.fleets.ids import charger_numbers, find_ids, may_have_ports
from forecasting.fleets.sources import LogFile
from forecasting.fleets.swapped import restore_dates
from forecasting.tables import Table
from forecasting.tables.faults import also
from forecasting.tables.format import time_zone
from forecasting.tables.header import too_many_cells

HOUR_S = 3600
UNREADABLE_SHARE = 0.05  # more than this is no slip, but a format that is not understood


@dataclass(frozen=True)
class Rows:
    """Times are seconds on the local wall clock, and NaN where missing."""

    start: Floats
    end: Floats
    length_s: Floats  # elapsed time, which differs from end - start across a clock change
    charger: Ints
    utc_start: Floats  # the same as `start` where no zone is known
    may_have_ports: bool
    energy_kwh: Floats
    unreadable: Flags
    account: str  # how the columns were understood
    notes: tuple[str, ...]


def read_rows(table: Table, log: LogFile) -> Rows:
    """Find the columns and read them."""
    columns, zone = find_columns(table, log), log.format.zone
    names = [columns.start] if columns.end is None else [columns.start, columns.end]
    times, faults = table.times_and_faults(*names)
    hours, bad_hours = read_hours(table, columns.duration) if columns.duration else (None, [])
    unreadable = _unreadable(table, columns, times, hours, faults + bad_hours)
    naive = times[0].tz is None
    has_offsets = not naive or columns.offset_s is not None
    site = _site_zone(table) if has_offsets else None
    zone = zone or site
    if naive:
        offsets = [np.full(len(table), float(columns.offset_s or 0))] * len(names)
        written = [_seconds(each) for each in times]
    else:
        offsets = [table.offsets(*parts(name)) for name in names]
        written = [_seconds(each) + offset for each, offset in zip(times, offsets, strict=True)]
    if columns.end:  # Unix time 0, on any clock, is how some systems write "not yet"
        written[1][(abs(written[1]) < DAY_S) & (written[0] > 2 * DAY_S)] = np.nan
    for each in written:
        each[unreadable] = np.nan
    stated = log.format.date_order is not None
    start, end, notes = restore_dates(table.path, written[0], written[-1], stated)
    if site and site != zone:
        notes.append(
            f"the log's site is in {site}, but it is read on the clock of {zone}; set zone"
        )
    if naive and columns.clocks_differ:
        notes.append(
            f"{columns}: the names point to two clocks, but both are read on that of the start; "
            "set start_column and end_column to a pair on one clock"
        )
    if columns.end_has_no_date and (overnight := end < start).any():
        end = end + DAY_S * overnight
        notes.append(f"ends have no date, so {overnight.sum():,} are taken to be on the next day")

    if len(start) > 1 and not np.nan_to_num(start % DAY_S).any():
        notes.append("every session starts at midnight; check that start_column has the time")

    if has_offsets:
        utc_start, utc_end = start - offsets[0], end - offsets[-1]
        notes += _zone_notes(start, utc_start, zone)
    else:
        utc_start, utc_end = _to_utc(start, end, zone)
    if hours is not None:
        utc_end = utc_start + np.rint(HOUR_S * hours)
        end = start + utc_end - utc_start
    if zone is not None and has_offsets:
        start = _on_clock(utc_start, zone)
    if zone is not None and (has_offsets or columns.duration):
        end = _on_clock(utc_end, zone)
    ids = find_ids(table, log.charger_column)
    energy_kwh, energy = read_energy(table, log.energy_column)
    clock = f"times {'moved to' if has_offsets else 'on'} the clock of {zone}"
    account = [
        str(columns),
        f"charger {shown(ids)}" if ids else "no charger ids",
        *([energy] if energy else []),
        clock if zone else "times as written",
    ]
    return Rows(
        start=start,
        end=end,
        length_s=utc_end - utc_start,
        charger=charger_numbers(table, ids),
        utc_start=utc_start,
        may_have_ports=may_have_ports(table, ids),
        energy_kwh=energy_kwh,
        unreadable=unreadable,
        account=", ".join(account),
        notes=tuple(notes),
    )


def _unreadable(
    table: Table,
    columns: Columns,
    times: tuple[pd.DatetimeIndex, ...],
    hours: Floats | None,
    faults: list[str],
) -> Flags:
    """Rows with too many cells, or with a time that is written but cannot be read."""
    bad = np.isin(table.lines, table.long_lines)
    if faults:
        missing = [np.asarray(each.isna()) for each in times]
        missing += [] if hours is None else [np.isnan(hours)]
        names = (columns.start, columns.end or columns.duration or "")
        for name, lacks in zip(names, missing, strict=True):
            cells = [table.text(part) for part in parts(name)]
            unset = ["", "0"] if name == columns.end else [""]  # 0 is Unix time for "not yet"
            bad |= lacks & ~np.any([each.isin(unset) for each in cells], axis=0)
    if bad.mean() > UNREADABLE_SHARE:
        if lines := table.long_lines:
            long = too_many_cells(table.path, str(lines[0]), len(table.columns), also(lines))
            faults = [*long.faults, *faults]
        raise DataError(
            *faults,
            f"{table.path}: {bad.sum():,} of {len(bad):,} rows cannot be read, and at most "
            f"{UNREADABLE_SHARE:.0%} are dropped for that",
        )
    return bad


def _site_zone(table: Table) -> str | None:
    """The zone that a column gives for every row, as ACN-Data's does."""
    column = table.find("timezone", "tz")
    names = table.sample(column) if column else []
    try:
        return time_zone(names[0]).key if len(names) == 1 and "/" in names[0] else None
    except DataError:
        return None


def _seconds(times: pd.DatetimeIndex) -> Floats:
    return np.where(times.isna(), np.nan, wall_seconds(times))


def _times(seconds: Floats) -> pd.DatetimeIndex:
    """A duration can put an end past any calendar, and such a session is dropped in any case."""
    return pd.DatetimeIndex(np.clip(seconds, -8e9, 8e9).astype("datetime64[s]"))


def _on_clock(utc: Floats, zone: str) -> Floats:
    return _seconds(_times(utc).tz_localize("UTC").tz_convert(time_zone(zone)))


def _to_utc(start: Floats, end: Floats, zone: str | None) -> tuple[Floats, Floats]:
    """An hour that happens twice is read as its first, unless the session then runs backwards."""
    if zone is None:
        return start, end

    def instants(wall: Floats, summer: bool) -> Floats:
        flags, skipped = np.full(len(wall), summer), pd.Timedelta(hours=1)
        local = _times(wall).tz_localize(time_zone(zone), ambiguous=flags, nonexistent=skipped)
        return _seconds(local.tz_convert("UTC"))

    utc_start, utc_end = instants(start, True), instants(end, True)
    backwards = utc_end <= utc_start
    utc_end[backwards] = np.maximum(
        instants(end[backwards], False), (utc_start + end - start)[backwards]
    )
    return utc_start, utc_end


def _zone_notes(written: Floats, utc: Floats, zone: str | None) -> list[str]:
    """Hours of the day are read on one clock, which a file of offsets may not be written in."""
    offsets = (written - utc)[~np.isnan(utc)]
    advice = "if the drivers keep to another clock, set zone"
    if zone is None and not offsets.any():
        return [f"times are in UTC, and so are the hours of the forecast; {advice}"]
    if zone is None and np.ptp(offsets) > HOUR_S:
        return ["times are in several zones, and each is read on its own clock; or set zone"]
    if zone is not None and offsets.any() and np.nanmax(abs(_on_clock(utc, zone) - written)) > 0:
        return [f"times are moved from their own offsets to the clock of {zone}; {advice}"]
    return []
