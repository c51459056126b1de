"""Which columns of a log hold the start and the end."""

import re
from dataclasses import dataclass

from forecasting.clock import Floats
from forecasting.errors import DataError
from forecasting.fleets.naming import (
    END_WORDS,
    HOURS_IN,
    PUBLISHED_UNITS,
    START_WORDS,
    has,
    lengths_named,
    loosely_named,
    named_like,
)
from forecasting.fleets.sources import LogFile
from forecasting.tables import Table
from forecasting.tables.contents import Holds, holds
from forecasting.tables.faults import quoted
from forecasting.tables.names import CLOCK_NAMES, DAY_NAMES, named_offset, words

When = str | tuple[str, str]  # one column, or a date and a time of day


@dataclass(frozen=True)
class Columns:
    """Either `end` or `duration` is set."""

    start: When
    end: When | None
    duration: str | None

    def __str__(self) -> str:
        last = f"end {shown(self.end)}" if self.end else f"duration {shown(self.duration or '')}"
        return f"start {shown(self.start)}, {last}"

    @property
    def says_utc(self) -> bool:
        """Whether the name of the start says that times without an offset are in UTC."""
        return self.offset_s == 0

    @property
    def offset_s(self) -> int | None:
        """How far ahead of UTC the name of the start puts times that have no offset."""
        return _offset_s(self.start)

    @property
    def clocks_differ(self) -> bool:
        """Whether the name of the end points to another clock than that of the start."""
        if self.end is None:
            return False
        if (own := _offset_s(self.end)) is not None:
            return own != self.offset_s
        return self.offset_s is not None and "local" in words(" ".join(parts(self.end)))

    @property
    def end_has_no_date(self) -> bool:
        """Whether the end is a time of day that borrows the date of the start."""
        both = isinstance(self.start, tuple) and isinstance(self.end, tuple)
        return both and self.end is not None and self.start[0] == self.end[0]


def parts(when: When | tuple[str, ...]) -> tuple[str, ...]:
    """The one or more columns that are read together."""
    return (when,) if isinstance(when, str) else when


def shown(when: When | tuple[str, ...]) -> str:
    """Columns as a message names them."""
    return " + ".join(map(quoted, parts(when)))


def _offset_s(when: When) -> int | None:
    name = " ".join(parts(when))
    if (offset_s := named_offset(name)) is not None:
        return offset_s
    return 0 if any("utc" in word or word == "gmt" for word in words(name)) else None


def find_columns(table: Table, log: LogFile) -> Columns:
    """The columns that the user named, and the rest by their usual names."""
    if log.end_column and log.duration_column:
        raise DataError(f"{log.path}: give end_column or duration_column, not both")
    start = _when(table, log.start_column, None, is_end=False)
    if start is None:
        raise _not_found(table, "start", "the time of plugging in; name it with start_column")
    if log.duration_column:
        return Columns(start, None, table.require(log.duration_column))
    day = start[0] if isinstance(start, tuple) else None
    end = _when(table, log.end_column, day, is_end=True)
    if end == start:
        raise DataError(f"{log.path}: the start and the end are the same column; name two")
    columns = Columns(start, end, None)
    if end is not None and (log.end_column or not columns.end_has_no_date):
        return columns
    for duration in lengths_named(table, loosely=end is None):
        if duration not in parts(start):
            return Columns(start, None, duration)
    if end is None:
        wanted = "the time of unplugging or the length of the session"
        raise _not_found(table, "end", f"{wanted}; name one with end_column or duration_column")
    return columns


def read_hours(table: Table, column: str) -> tuple[Floats, list[str]]:
    """Durations in hours, and the faults. Bare numbers need their unit in the column's name."""
    cells = table.sample(column)
    worded = sum(bool(re.search(r":|\d\s*[dhms]", cell.lower())) for cell in cells)
    if worded and 2 * worded >= sum(bool(re.search(r"[1-9]", cell)) for cell in cells):
        return table.durations_and_faults(column)
    unit = ["", *words(f"{column} {table.units.get(column, '')}")][-1]
    for name, published in PUBLISHED_UNITS.items():
        unit = published if table.find(name) == column else unit
    if unit not in HOURS_IN:
        raise DataError(
            f"{table.path}: the numbers in {column!r} could be hours, minutes or seconds; "
            "end the column's name with _h, _min or _s"
        )
    numbers, faults = table.numbers_and_faults(column)
    return numbers * HOURS_IN[unit], faults


def _when(table: Table, named: str | None, day: str | None, *, is_end: bool) -> When | None:
    """`day` is the column of dates to use if all that can be found is a time of day."""
    if named:
        column, *others = table.require_joined(named)
        if len(others) > 1:
            raise DataError(f"{table.path}: {quoted(named)} joins more than a date and a time")
        if others:
            return column, others[0]
        if holds(table, column) in (Holds.MOMENTS, Holds.OTHER):
            return column  # the reader says what is wrong with its cells
        partners = (table.find(re.sub("(?i)date|time", each, column)) for each in ("date", "time"))
        groups = [[column, *filter(None, partners)]]
    else:
        groups = [named_like(table, word) for word in (END_WORDS if is_end else START_WORDS)]
        groups += loosely_named(table, is_end)
        if not is_end:
            bare = map(table.find, (*DAY_NAMES, *CLOCK_NAMES))
            groups.append([*named_like(table, ""), *filter(None, bare)])
    for group in groups:
        held = {holds(table, name): name for name in reversed(group)}
        dates, times = held.get(Holds.DATES) or held.get(Holds.MIDNIGHTS), held.get(Holds.TIMES)
        if Holds.MOMENTS not in held:
            if times and not dates:
                dates = _partner(table, is_end, Holds.DATES, Holds.MIDNIGHTS) or day
            elif dates and not times:
                times = _partner(table, is_end, Holds.TIMES)
        if dates and times:
            return dates, times
        if moments := held.get(Holds.MOMENTS) or held.get(Holds.MIDNIGHTS):
            return moments
        if dates or times:
            raise DataError(
                f"{table.path}: {dates or times!r} has no {'time of day' if dates else 'date'}; "
                "name the columns of the date and the time together, as in 'Start Date+Start Time'"
            )
    return None


def _partner(table: Table, is_end: bool, *kinds: Holds) -> str | None:
    """The column of another name that completes a date or a time, if only one could."""
    own, other = ([c for g in loosely_named(table, e) for c in g] for e in (is_end, not is_end))
    choices = [own]
    if not is_end and Holds.TIMES in kinds:
        choices.append([name for name in map(table.find, CLOCK_NAMES) if name])
    elif not is_end:
        dated = [c for c in table.columns if c not in other and has(c, "|".join(DAY_NAMES))]
        choices += [[name] for name in map(table.find, DAY_NAMES) if name] + [dated]
    for names in choices:
        if len(found := [name for name in names if holds(table, name) in kinds]) == 1:
            return found[0]
    return None


def _not_found(table: Table, word: str, what: str) -> DataError:
    """If a column has the obvious name, what is wrong with its cells is the better message."""
    for column in named_like(table, word)[:1]:
        table.times(column)
    return DataError(f"{table.path}: no column with {what} ({table.describe_columns()})")
