"""Reading a series from a file, with every fault in it reported at once."""

import re
from dataclasses import dataclass, replace
from functools import lru_cache
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from forecasting.errors import DataError
from forecasting.series.price_units import PriceUnit
from forecasting.series.record import HOUR_S, Record, show_time
from forecasting.series.row_times import RowTimes, Timing, row_times
from forecasting.series.selection import Where, matching
from forecasting.series.sources import SeriesFile
from forecasting.series.spacing import NO_ROW, Layout, lay_out
from forecasting.series.values import column_unit, converted, describe_values, read_values
from forecasting.tables import FileFormat, Table, read_table
from forecasting.tables.faults import row_fault
from forecasting.tables.opening import Version, file_version

LARGEST = 1e12  # as for any number in a spec


@dataclass(frozen=True)
class FileRecord(Record):
    """A record with the line of each value, and the zone of the file's clock.

    `account` says how the file was understood, and `notes` what the user should check.
    """

    lines: NDArray[np.int64]
    zone: str
    account: str = ""
    notes: tuple[str, ...] = ()

    def part(self, first: int, stop: int) -> "FileRecord":
        """The record of these intervals alone."""
        edges, kept = self.edges[first : stop + 1], slice(first, stop)
        return replace(self, edges=edges, values=self.values[kept], lines=self.lines[kept])


def read_record(source: SeriesFile, zone: str, *, power: bool = False) -> FileRecord:
    """The whole series, before rescaling, but for rows with no value at either end.

    `zone` is for a file that shows none of its own. With `power`, a header's unit becomes MW.
    """
    record, flaws = read_with_gaps(source, zone, power)
    sound = np.flatnonzero(~np.isnan(record.values))
    return sound_part(source, record, flaws, record.edges[sound[0]], record.edges[sound[-1] + 1])


def sound_part(
    source: SeriesFile, record: FileRecord, flaws: list[str], since: int, until: int
) -> FileRecord:
    """The unbroken stretch around these instants. Flaws between them are faults."""
    gaps = np.flatnonzero(np.isnan(record.values))
    if not len(gaps):
        return record
    before, after = record.edges[gaps + 1] <= since, record.edges[gaps] >= until
    if (within := ~before & ~after).any():
        when = show_time(max(record.edges[gaps[within][0]], since), record.zone)
        raise DataError(*flaws, f"{source.path}: so there is no value for {when}, which is needed")
    part = record.part(
        gaps[before].max(initial=-1) + 1, gaps[after].min(initial=len(record.values))
    )
    first = re.sub(r"^:(\d+): ", r"line \1: ", flaws[0].removeprefix(str(source.path)))
    span = " to ".join(show_time(each, record.zone) for each in part.edges[[0, -1]])
    note = (
        f"{source.path.name}: only the rows from {span} are used, as the file has gaps or faults "
        f"outside them ({first.rpartition('; ')[0]}{', and others' * (len(flaws) > 1)})"
    )
    return replace(part, notes=(*record.notes, note))


def read_with_gaps(source: SeriesFile, zone: str, power: bool) -> tuple[FileRecord, list[str]]:
    """The series with NaN wherever it has no sound value, and the flaws behind those."""
    if source.stamps not in (None, "start", "end"):
        raise DataError(f"{source.path}: stamps is {source.stamps!r}; use start or end")
    key = (source.path, file_version(source.path), source.format)
    table = _chosen(*key, source.where)
    columns, divisor, flaws, fatal = read_values(table, source)
    blank = np.isnan(columns).all(axis=0)
    timing = Timing(zone, source.time_column, source.end_column, source.stamps)
    try:
        times, layout = _layout(*key, source.where, timing, blank.tobytes())
    except DataError as error:
        raise DataError(*error.faults, *flaws) from None
    placed = np.isin(np.arange(len(table)), times.rows)
    if not fatal and not times.faults and not placed.all():  # the hour that the clocks skip
        flaws = read_values(table.rows(placed), source)[2]
    flaws = [*times.faults, *layout.flaws, *flaws]
    if fatal or layout.fatal or times.faults:
        raise DataError(*flaws)

    hours = np.diff(layout.edges) / HOUR_S
    units = [column_unit(table, source, name, power, hours) for name in source.columns]
    values = np.where(layout.rows == NO_ROW, np.nan, 0.0)
    with np.errstate(all="ignore"):
        for column, unit in zip(columns[:, layout.rows], units, strict=True):
            values += converted(column, unit, hours)
        values /= divisor[layout.rows]
    beyond = np.isin(np.arange(len(table)), layout.rows[np.abs(values) > LARGEST])
    faults = row_fault(table, beyond, f"the value is beyond {LARGEST:g}", "check it and its unit")
    if faults or np.isnan(values).all():
        raise DataError(*flaws, *faults)
    name, what = source.path.name, describe_values(table, source, units, power)
    account = f"{name}: {what}; {times.account}; {len(table):,} rows"
    doubts = [note for unit in units if isinstance(unit, PriceUnit) for note in unit.notes]
    notes = tuple(f"{name}: {note}" for note in (*doubts, *times.notes))
    lines = table.lines[layout.rows]
    return FileRecord(layout.edges, values, lines, times.zone, account, notes), flaws


@lru_cache(maxsize=4)
def _table(path: Path, version: Version, format: FileFormat) -> Table:
    return read_table(path, format)


def _chosen(path: Path, version: Version, format: FileFormat, where: Where) -> Table:
    table = _table(path, version, format)
    return table.rows(matching(table, where)) if where else table


@lru_cache(maxsize=8)
def _layout(
    path: Path, version: Version, format: FileFormat, where: Where, timing: Timing, blank: bytes
) -> tuple[RowTimes, Layout]:
    table, whole = _chosen(path, version, format, where), _table(path, version, format)
    times = row_times(table, whole, timing, np.frombuffer(blank, dtype=bool))
    return times, lay_out(table, times, timing.zone)
