"""The usable sessions of a log, with an account of every row that is not one."""

from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pandas as pd

from forecasting.clock import Floats
from forecasting.errors import DataError
from forecasting.fleets.days import DAY_S, Flags, Ints, date_of, second_of
from forecasting.fleets.ids import NO_ID
from forecasting.fleets.ports import assign_ports
from forecasting.fleets.rows import Rows, read_rows
from forecasting.fleets.sources import LogFile
from forecasting.tables import Table, list_lines, read_table

LONGEST_DAYS = 90  # beyond this an end is a placeholder, or a charger that lost its connection
STRAY_DAYS, STRAY_SHARE = 366, 0.01
MANY_OVERLAPS = 0.05
REASONS = {
    "outside_dates": "outside the dates asked for",
    "unreadable": "that could not be read",
    "missing_start": "with no start",
    "missing_end": "with no end",
    "reversed": "ending before the start",
    "zero_length": "of no length",
    "too_long": f"longer than {LONGEST_DAYS} days",
    "stray_date": "dated more than a year from the rest",
    "repeated": "repeating another row",
    "overlapping": "lying within another session on the same charger",
}


@dataclass(frozen=True)
class Sessions:
    """Times are seconds on the local wall clock.

    The arrays also hold sessions that began before `days`, whose cars may still be there.
    Those named `open_` are of the rows with no end, which are among the dropped.
    """

    path: Path
    start: Ints
    end: Ints
    charger: Ints
    days: range
    kept: int
    dropped: dict[str, int]
    shortened: int
    plugged_hours: float
    notes: tuple[str, ...]
    account: str  # how the file was understood
    utc_start: Ints  # the same as the wall clock where no zone is known
    utc_end: Ints
    energy_kwh: Floats  # NaN where the log does not say
    open_utc_start: Ints
    open_charger: Ints
    open_energy_kwh: Floats


def read_sessions(log: LogFile) -> Sessions:
    """Read and clean a log. Rows kept and rows dropped add up to the rows of the file."""
    since = -np.inf if log.since is None else second_of(log.since)
    until = np.inf if log.until is None else second_of(log.until)
    if since >= until:
        raise DataError(f"{log.path}: since ({log.since}) must come before until ({log.until})")
    table = read_table(log.path, log.format, ragged=True)
    rows = read_rows(table, log)
    rows, faults, late_s = _find_faults(table, rows)
    sound = ~np.logical_or.reduce(list(faults.values()))
    outside = (rows.start < since) | (rows.start >= until)
    drops = {"outside_dates": outside} | {why: bad & ~outside for why, bad in faults.items()}
    dropped = {why: int(bad.sum()) for why, bad in drops.items() if bad.any()}
    kept = sound & ~outside
    if not kept.any():
        raise _nothing_left(log, dropped, rows.start[sound])

    notes = [
        f"dropped {_sessions(count)} {REASONS[why]} ({list_lines(table.lines[drops[why]])})"
        for why, count in dropped.items()
        if why != "outside_dates"
    ]
    shortened = kept & (late_s > 0)
    if shortened.any():
        notes.append(
            f"{_sessions(shortened.sum())} overlapping an earlier one on the same charger "
            f"counted only from its end ({list_lines(table.lines[shortened])})"
        )
    if shortened.sum() + dropped.get("overlapping", 0) > MANY_OVERLAPS * kept.sum():
        notes.append(
            "so many overlaps suggest that one id covers several sockets; if so, set "
            "charger_column to CHARGER+SOCKET, or to none"
        )
    first = max(rows.start[sound].min() // DAY_S, np.ceil(since / DAY_S))
    stop = min(rows.start[sound].max() // DAY_S + 1, np.floor(until / DAY_S))
    if stop <= first:
        raise DataError(f"{log.path}: since and until leave no whole day; widen them")
    used = sound & (rows.start < until)
    endless = faults["missing_end"] & (rows.start < until)
    start = (rows.start + late_s)[used].astype(np.int64)
    return Sessions(
        path=log.path,
        start=start,
        end=np.maximum(rows.end[used].astype(np.int64), start),
        charger=rows.charger[used],
        days=range(int(first), int(stop)),
        kept=int(kept.sum()),
        dropped=dropped,
        shortened=int(shortened.sum()),
        plugged_hours=float(np.maximum(rows.length_s - late_s, 0)[kept].sum() / 3600),
        notes=tuple(f"{log.path.name}: {note}" for note in (*rows.notes, *notes)),
        account=f"{log.path.name}: {rows.account}; {kept.sum():,} of {len(table):,} rows kept",
        utc_start=(rows.utc_start + np.minimum(late_s, rows.length_s))[used].astype(np.int64),
        utc_end=(rows.utc_start + rows.length_s)[used].astype(np.int64),
        energy_kwh=rows.energy_kwh[used],
        open_utc_start=rows.utc_start[endless].astype(np.int64),
        open_charger=rows.charger[endless],
        open_energy_kwh=rows.energy_kwh[endless],
    )


def _find_faults(table: Table, rows: Rows) -> tuple[Rows, dict[str, Flags], Ints]:
    """The rows on their ports, the first fault of each, and its overlap with an earlier one."""
    sound = np.ones(len(table), dtype=bool)
    faults = {}

    def drop(why: str, bad: Flags) -> None:
        faults[why] = bad & sound
        sound[bad] = False

    drop("unreadable", rows.unreadable)
    drop("missing_start", np.isnan(rows.start))
    drop("missing_end", np.isnan(rows.length_s))
    drop("reversed", rows.length_s < 0)
    drop("zero_length", rows.length_s == 0)
    drop("too_long", rows.length_s > LONGEST_DAYS * DAY_S)
    drop("stray_date", _strays(rows, sound))
    order = np.flatnonzero(sound)
    order = order[np.lexsort((-rows.end[order], rows.start[order], rows.charger[order]))]
    drop("repeated", _repeats(table, rows, order))
    late_s = _overlaps(rows, order)
    if late_s[sound].any() and rows.may_have_ports:
        order = order[sound[order]]
        charger, notes = assign_ports(rows.charger, rows.start, rows.end, order)
        rows = replace(rows, charger=charger, notes=(*rows.notes, *notes))
        late_s = _overlaps(rows, order[np.argsort(charger[order], kind="stable")])
    drop("overlapping", (late_s > 0) & (rows.start + late_s >= rows.end))
    return rows, faults, late_s


def _strays(rows: Rows, sound: Flags) -> Flags:
    """A few rows far from all the others, such as those of a charger whose clock was reset."""
    days, counts = np.unique(rows.start[sound] // DAY_S, return_counts=True)
    cluster = np.cumsum(np.diff(days, prepend=days[:1]) > STRAY_DAYS)
    small = np.bincount(cluster, counts) <= STRAY_SHARE * counts.sum()
    return np.isin(rows.start // DAY_S, days[small[cluster]])


def _repeats(table: Table, rows: Rows, order: Ints) -> Flags:
    """Two cars can share their times, so a row without a charger must match in every column."""
    same = np.logical_and.reduce(
        [np.diff(values[order]) == 0 for values in (rows.charger, rows.start, rows.end)]
    )
    repeated = np.zeros(len(table), dtype=bool)
    repeated[order[1:][same]] = True
    doubtful = np.union1d(order[1:][same], order[:-1][same])
    doubtful = doubtful[rows.charger[doubtful] == NO_ID]
    if len(doubtful):
        cells = {name: table.text(name).cat.codes.to_numpy()[doubtful] for name in table.columns}
        repeated[doubtful] = pd.DataFrame(cells).duplicated().to_numpy()
    return repeated


def _overlaps(rows: Rows, order: Ints) -> Ints:
    """Seconds from each session's start until its charger is free of earlier sessions."""
    order = order[rows.charger[order] != NO_ID]
    busy_until = pd.Series(rows.end[order]).groupby(rows.charger[order]).cummax().to_numpy()
    follows = np.diff(rows.charger[order]) == 0
    late_s = np.zeros(len(rows.start), dtype=np.int64)
    late_s[order[1:]] = np.maximum(busy_until[:-1] - rows.start[order[1:]], 0) * follows
    return late_s


def _sessions(count: int | np.integer) -> str:
    return f"{count:,} session{'s' * (int(count) != 1)}"


def _nothing_left(log: LogFile, dropped: dict[str, int], starts: Floats) -> DataError:
    account = ", ".join(f"{count:,} {REASONS[why]}" for why, count in dropped.items())
    fix = "check start_column and end_column"
    if len(starts):
        first, last = (date_of(second // DAY_S) for second in (starts.min(), starts.max()))
        fix = f"the log runs from {first} to {last}, so check since and until"
    return DataError(f"{log.path}: no usable sessions ({account}); {fix}")
