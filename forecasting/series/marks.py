"""What publishers write beside a time: its interval's end, its zone, a mark for autumn."""

import re
from dataclasses import dataclass

import numpy as np

from forecasting.series.zones import ABBREVIATIONS, WINTER
from forecasting.tables import Table
from forecasting.tables.column import Flags, Texts
from forecasting.tables.names import key
from forecasting.tables.stamps import ZONE_HOURS

_NAME = "|".join(sorted(ABBREVIATIONS | {"utc", "gmt"}))
_ZONE = re.compile(rf"(?i) ?[(\[]?\b((?:{_NAME})(?:/(?:{_NAME}))?)\b(?! ?[-+]\d)[)\]]?")
_RANGE = re.compile(r"(.*\d:\d\d.*?) (?:[-–]|to|bis) (.*\d:\d\d.*)|(\d\d?:\d\d)[-–](\d\d?:\d\d)")
_FLAG = re.compile(r"(?i)(?<=\d) ?(?:\(?dst\)?|\*|x)$")
_SHOWING = re.compile(r"(?i)(?:(?<=^\d)|(?<=^\d\d)|(?<= \d)|(?<= \d\d))([ab])(?=:|$)")
_ANY = re.compile(rf"(?i)\d[ab](:|$)|[*x]$|dst| [-–] |:\d\d[-–]\d\d?:|\b(to|bis|{_NAME})\b")
_HOUR_RANGE = re.compile(r"^(\d\d?)\s?[-–]\s?(\d\d?)$")
_BARE_HOUR = re.compile(r"^\d+[-/.]\d+[-/.]\d+[T ]\d\d?(?=[*xX]?$)")
_OFFSET_THEN_NAME = re.compile(r"[-+−]\d\d:?\d\d \(\w+\)$")
_YES = ("y", "yes", "true", "t", "1", "1.0", "x")


@dataclass(frozen=True)
class Marked:
    """A column's cells, taken apart."""

    start: Texts
    end: Texts  # empty unless the cell is a range
    zones: frozenset[str]
    winter: Flags  # said to be in standard time
    flagged: Flags  # marked in a way that does not itself say which showing is meant


def bare(cell: str) -> str:
    """A cell's first time alone."""
    return _split(cell)[0]


def take_apart(table: Table, column: str) -> Marked | None:
    """The parts of each cell, or None for a column that the reader of times takes as it is."""
    shapes = table.shapes(column)
    if not any(each.search(shape) for shape in shapes for each in (_ANY, _HOUR_RANGE, _BARE_HOUR)):
        return None
    cells = table.text(column).cat
    texts, codes = list(cells.categories), cells.codes.to_numpy()
    start, end, zones, winter, flagged = (
        np.array(each, dtype=object) for each in zip(*map(_split, texts), strict=True)
    )
    own_offsets = all(
        zone in ZONE_HOURS or _OFFSET_THEN_NAME.search(text)
        for zone, text in zip(zones, texts, strict=True)
        if text
    )
    if own_offsets and not any(end):
        return None
    flags = (each.astype(bool)[codes] for each in (winter, flagged))
    return Marked(start[codes], end[codes], frozenset(filter(None, zones)), *flags)


def _split(cell: str) -> tuple[str, str, str, bool, bool]:
    if len(cell) > 100:
        return cell, "", "", False, False
    cell = _BARE_HOUR.sub(r"\g<0>:00", _HOUR_RANGE.sub(r"\1:00-\2:00", cell))
    zone = found[1].lower() if (found := _ZONE.search(cell)) else ""
    text, flags = _FLAG.subn("", _ZONE.sub("", cell))
    showing = found[1].lower() if (found := _SHOWING.search(text)) else ""
    text = _SHOWING.sub("", text)
    start, end = filter(None, found.groups()) if (found := _RANGE.fullmatch(text)) else (text, "")
    return start, end, zone, zone in WINTER or showing == "b", bool(flags)


def flag_column(table: Table) -> Flags:
    """The rows that a column such as DSTFlag marks."""
    for name in table.columns:
        if re.fullmatch("(is)?(dst|repeatedhour|daylightsavings?(time)?)(flag)?", key(name)):
            return table.text(name).astype(str).str.lower().isin(_YES).to_numpy(bool)
    return np.zeros(len(table), dtype=bool)


def zone_column(table: Table) -> tuple[frozenset[str], Flags]:
    """The zones in a column of them, and the rows that it puts in standard time."""
    name = table.find("time zone", "tz")
    if name is None:
        return frozenset(), np.zeros(len(table), dtype=bool)
    cells = table.text(name).astype(str)
    return frozenset(cells.unique()) - {""}, cells.str.lower().isin(WINTER).to_numpy(bool)
