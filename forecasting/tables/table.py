"""A file's rows and named columns, read as text, numbers, durations or times on demand."""

import difflib
import re
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from forecasting.clock import Floats
from forecasting.errors import DataError
from forecasting.tables.column import Cells, Column, Flags, Raw, as_text, distinct, is_missing, tidy
from forecasting.tables.faults import quoted
from forecasting.tables.format import FileFormat
from forecasting.tables.header import body
from forecasting.tables.names import key
from forecasting.tables.numbers import parse_durations, parse_numbers, proven_marks
from forecasting.tables.opening import read_bytes, read_cells
from forecasting.tables.stamps import NONE, TO_SHAPE, split_stamps
from forecasting.tables.times import parse_times

__all__ = ["Table", "read_bytes", "read_table"]

MAX_BYTES = 2**30
EVIDENCE_ROWS = 1000
COLUMNS_SHOWN = 30


class Table:
    """`lines` holds the line of the file on which each row starts.

    Rows on `short_lines` have too few cells, and are filled out with empty ones. Those on
    `long_lines` have too many.
    """

    def __init__(self, path: Path, cells: Cells, format: FileFormat) -> None:
        self.path = path
        self.format = format
        self.columns = tuple(name or f"column {i}" for i, name in enumerate(cells.header, 1))
        self.lines = cells.lines
        self.short_lines = cells.short_lines
        self.long_lines = cells.long_lines
        self.units = dict(zip(self.columns, cells.units, strict=False))
        self._cells = cells
        self._keys = {name: key(name) for name in self.columns}

    def __len__(self) -> int:
        return len(self.lines)

    def rows(self, keep: Flags) -> "Table":
        """The table with only these rows."""
        columns = [column[keep] for column in self._cells.columns]
        cells = replace(self._cells, columns=columns, lines=self.lines[keep])
        return Table(self.path, cells, self.format)

    def with_texts(self, texts: Mapping[str, Raw]) -> "Table":
        """A table of the same rows with only these columns, for reading cells once rewritten."""
        cells = replace(self._cells, header=list(texts), columns=list(texts.values()), units=())
        return Table(self.path, cells, self.format)

    def find(self, *usual_names: str) -> str | None:
        """The column with the first of these names, ignoring case, spaces and punctuation."""
        for name in usual_names:
            if name in self.columns:
                return name
            wanted = key(name)
            alike = [each for each, own in self._keys.items() if own == wanted != ""]
            if len(set(alike)) > 1:
                raise DataError(
                    f"{self.path}: {name!r} could be any of the columns "
                    f"{', '.join(map(quoted, alike))}; name one exactly"
                )
            if alike:
                return alike[0]
        return None

    def require(self, name: str) -> str:
        """The column of this name, as the file spells it."""
        if found := self.find(name):
            return found
        keys = {key(each): each for each in self.columns}
        close = difflib.get_close_matches(key(name), keys, n=1)
        hint = f"did you mean {quoted(keys[close[0]])}?" if close else self.describe_columns()
        raise DataError(f"{self.path}: no column {quoted(name)}; {hint}")

    def require_joined(self, names: str) -> tuple[str, ...]:
        """The column of this name, or the columns in a name such as `Date+Time`."""
        if "+" not in names or self.find(names):
            return (self.require(names),)
        return tuple(self.require(name.strip()) for name in re.split(r"\+(?![^(]*\))", names))

    def describe_columns(self) -> str:
        """The file's columns, for the end of a message."""
        shown = ", ".join(map(quoted, self.columns[:COLUMNS_SHOWN]))
        return f"the columns are {shown}{', ...' * (len(self.columns) > COLUMNS_SHOWN)}"

    def text(self, column: str) -> "pd.Series[str]":
        """The cells without padding, as a categorical. Empty cells and NA are all ''."""
        cells = self._column(column)
        values, codes = cells.values, cells.codes
        if (missing := is_missing(values)).any():
            values = np.append(values[~missing], np.array([""], dtype=object))
            codes = np.where(missing, len(values), np.cumsum(~missing))[codes] - 1
        categories = pd.Index(values, dtype=object)
        return pd.Series(pd.Categorical.from_codes(codes, categories), name=cells.name)

    def cells(self, column: str) -> list[str]:
        """The cells without padding, but otherwise as written: NA may be somebody's name."""
        cells = self._column(column)
        return list(cells.values[cells.codes])

    def sample(self, column: str) -> list[str]:
        """Filled cells from all through a column: a quick way to see what it holds."""
        values, _ = distinct(self._spread(self._raw(self.require(column))))
        return list(values[~is_missing(values)])

    def shapes(self, column: str) -> set[str]:
        """The few forms that a column's cells take, with every digit made 0."""
        text = "\0".join(as_text(self._raw(self.require(column))))
        return set(map(tidy, set(text.encode().translate(TO_SHAPE).decode().split("\0"))))

    def numbers(self, column: str) -> Floats:
        """The cells as numbers, NaN where they are empty or NA."""
        values, faults = self.numbers_and_faults(column)
        if faults:
            raise DataError(*faults)
        return values

    def numbers_and_faults(self, column: str) -> tuple[Floats, list[str]]:
        """The same with NaN for bad cells too, for callers that gather every fault first."""
        cells = self._column(column)
        values, faults = parse_numbers(cells, self.format.decimal, lambda: self._decimal(cells))
        return values[cells.codes], faults

    def durations(self, column: str) -> Floats:
        """Cells such as 7:30, 31:05:00 or 7h 30m in hours, NaN where they are empty or NA."""
        hours, faults = self.durations_and_faults(column)
        if faults:
            raise DataError(*faults)
        return hours

    def durations_and_faults(self, column: str) -> tuple[Floats, list[str]]:
        """The same with NaN for bad cells too."""
        cells = self._column(column)
        hours, faults = parse_durations(cells)
        return hours[cells.codes], faults

    def times(self, *columns: str | tuple[str, str]) -> tuple[pd.DatetimeIndex, ...]:
        """Times, to the second, for each column or (date column, time column) pair.

        They are NaT where empty, in UTC if the file gives offsets, and naive if it does not.
        """
        times, faults = self.times_and_faults(*columns)
        if faults:
            raise DataError(*faults)
        return times

    def times_and_faults(
        self, *columns: str | tuple[str, str]
    ) -> tuple[tuple[pd.DatetimeIndex, ...], list[str]]:
        """The same with NaT for bad cells too."""
        groups = [[each] if isinstance(each, str) else each for each in columns]
        cells = [[self._column(name) for name in group] for group in groups]
        return parse_times(cells, self.format.date_order)

    def offsets(self, *columns: str) -> Floats:
        """Seconds by which the clock that each row's time is written on is ahead of UTC."""
        offsets = np.zeros(len(self))
        for column in columns:
            sampled = split_stamps(np.array(self.sample(column), dtype=object)).offset
            if np.isin(sampled, (0, NONE)).all():
                continue  # the file is in UTC, and a second pass over a large one is slow
            cells = self._column(column)
            given = split_stamps(cells.values).offset[cells.codes]
            offsets = np.where(given == NONE, offsets, given)
        return offsets

    def _column(self, name: str) -> Column:
        name = self.require(name)
        return Column(self.path, name, *distinct(self._raw(name)), self.lines)

    def _spread(self, cells: Raw) -> Raw:
        return cells[:: max(len(self) // EVIDENCE_ROWS, 1)]

    def _raw(self, name: str) -> Raw:
        first, *twins = (
            cells
            for each, cells in zip(self.columns, self._cells.columns, strict=True)
            if each == name
        )
        if any(as_text(twin) != as_text(first) for twin in twins):
            raise DataError(f"{self.path}: two columns are named {quoted(name)}; rename one")
        return first

    def _decimal(self, column: Column) -> str | None:
        """The decimal mark of a column of numbers like 1,234, going by the rest of the file."""
        columns = (as_text(self._spread(cells)) for cells in self._cells.columns)
        marks = proven_marks(tidy(text) for texts in columns for text in texts)
        if marks:
            return marks.pop() if len(marks) == 1 else None
        return None if any("," in text for text in column.values) else self._cells.usual_decimal


def read_table(
    path: Path,
    format: FileFormat | None = None,
    heading: str | None = None,
    *,
    ragged: bool = False,
) -> Table:
    """Read a CSV, xlsx, JSON or Parquet file, whatever its name ends in.

    `heading` is a column that it has. Rows with too many cells are refused unless `ragged`, when
    the caller must see to them.
    """
    format = format or FileFormat()
    if faults := format.faults():
        raise DataError(*(f"{path}: {fault}" for fault in faults))
    cells = read_cells(path, read_bytes(path, MAX_BYTES), format, heading)
    return Table(path, body(path, cells, ragged), format)
