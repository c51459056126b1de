"""Dates and times of day, split into their numbers before day and month are told apart.

Millions of distinct timestamps have only a few shapes (the text with every digit made 0). Each
shape is matched once, and its digits are then read from all its cells together.
"""

import re
from dataclasses import dataclass, fields
from enum import IntEnum

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from forecasting.tables.column import MISSING, Texts

Ints = NDArray[np.int64]

DAY_S = 86400
NONE = -(2**30)  # in place of a time of day or an offset that the cell does not give
CHUNK = 200_000
LONGEST = 100


class Form(IntEnum):
    """What a cell's three date numbers are."""

    EMPTY = 0
    BAD = 1
    NO_DATE = 2  # a time of day alone
    YEAR_FIRST = 3  # year, month, day
    NAMED = 4  # year, month, day, which a month's name or a serial number puts beyond doubt
    YEAR_LAST = 5  # day and month in some order, then the year
    SHORT = 6  # three numbers of two digits


@dataclass(frozen=True)
class Stamps:
    """One entry for each cell."""

    form: NDArray[np.int8]
    date: NDArray[np.int16]  # three numbers a cell
    seconds: NDArray[np.int32]  # since midnight
    offset: NDArray[np.int32]  # seconds ahead of UTC

    @staticmethod
    def blank(count: int) -> "Stamps":
        return Stamps(
            np.full(count, Form.BAD, dtype=np.int8),
            np.ones((count, 3), dtype=np.int16),
            np.full(count, NONE, dtype=np.int32),
            np.full(count, NONE, dtype=np.int32),
        )


# English, German, French, Spanish, Italian, Dutch and the Scandinavian languages.
_MONTH_NAMES = """
january januar janvier enero gennaio januari jänner
february februar février febrero febbraio februari
march märz mars marzo maart marts mrz mrt
april avril abril aprile
may mai mayo maggio mei maj
june juni juin junio giugno
july juli juillet julio luglio
august août agosto augustus augusti
september septembre septiembre settembre
october oktober octobre octubre ottobre
november novembre noviembre
december dezember décembre diciembre dicembre desember
"""
_MONTHS = [line.split() for line in _MONTH_NAMES.strip().splitlines()]
# CST is left out, as it is also China's and Cuba's.
ZONE_HOURS = {"z": 0, "utc": 0, "gmt": 0, "bst": 1, "wet": 0, "west": 1, "cet": 1, "cest": 2}
ZONE_HOURS |= {"eet": 2, "eest": 3, "est": -5, "edt": -4, "cdt": -5, "mst": -7, "mdt": -6}
ZONE_HOURS |= {"pst": -8, "pdt": -7, "aest": 10, "aedt": 11, "nzst": 12, "nzdt": 13}
ZONE_HOURS |= {"mez": 1, "mesz": 2}

_WEEKDAY = r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? +)?"
_NAME = r"(?P<name>[^\W\d_]{3,10})\.?"
_DAY = r"(?P<c>00?)(?:st|nd|rd|th|\.)?"
_DATES = (
    (Form.YEAR_FIRST, r"(?P<a>0000)(?:[-/. ]|\. |年)(?P<b>00?)(?:[-/. ]|\. |月)(?P<c>00?)[日.]?"),
    (Form.YEAR_FIRST, r"(?P<a>0000)(?P<b>00)(?P<c>00)"),
    (Form.YEAR_LAST, r"(?P<a>00?)(?:[-/. ]|\. )(?P<b>00?)(?:[-/. ]|\. )(?P<c>0000)"),
    (Form.SHORT, r"(?P<a>00?)[-/.](?P<b>00?)[-/.](?P<c>00)(?!0)"),
    (Form.NAMED, rf"{_DAY}[-/ ]?{_NAME},?[-/ ]?(?P<a>0000|00)"),
    (Form.NAMED, rf"{_NAME}[-/ ]{_DAY},?[-/ ](?P<a>0000|00)"),
    (Form.NAMED, rf"(?P<a>0000)[-/ ]{_NAME}[-/ ]{_DAY}"),
)
_ZONE = (
    rf" ?(?:\(?(?P<zone>{'|'.join(ZONE_HOURS)})\)?)?"
    r"(?: ?(?P<sign>[-+−])(?P<oh>00?)(?::?(?P<om>00))?)?"
    r"(?: ?\[[\w/]+\]| \([a-z ]+\)|(?<=[-+]0000) \(.+\)| utc)?"
)
_HALF = r" ?(?P<half>[ap])\.? ?m\.?"
_CLOCKS = (
    rf"(?P<h>00?)[:.h](?P<m>00)(?:[:.](?P<s>00)(?:[.,](?P<f>0)0*)?)?(?:{_HALF})?",
    rf"(?P<h>00?){_HALF}",
    r"(?P<h>00)(?P<m>00)(?P<s>00)?",
)
_BETWEEN = r"(?:t|_|:|,? +(?:at |- )?)"
_PATTERNS = [
    (form, re.compile(_WEEKDAY + date + tail))
    for form, date in _DATES
    for tail in ("", *(_BETWEEN + clock + _ZONE for clock in _CLOCKS))
]
_PATTERNS += [(Form.YEAR_FIRST, re.compile(_DATES[1][1] + _CLOCKS[2] + _ZONE))]
_PATTERNS += [
    (Form.NAMED, re.compile(rf"{_WEEKDAY}{_NAME} +{_DAY} {_CLOCKS[0]}{_ZONE} (?P<a>0000)"))
]
_PATTERNS += [(Form.NO_DATE, re.compile(clock + _ZONE)) for clock in _CLOCKS]
# An interval stands for its start. Without this, 10:00-11:00 would pass for a time and an offset.
_INTERVAL = re.compile(r"(.*0:00) [-–] (?:[-/.0]+ )?00?:00(?::00)?|(00?:00)[-–]00?:00")
_SERIAL = re.compile(r"00000(?:[.,]0+)?")  # days since the end of 1899, as spreadsheets count
_DAY_FRACTION = re.compile(r"0(?:[.,]0+(?:e-00?)?)?")
_UNIX = re.compile(r"0{10}(?:\.0+)?|0{13}")
_TO_THE_HOUR = re.compile(_DATES[1][1] + "(?P<h>00)")
_SERIAL_OF_1970 = 25569
TO_SHAPE = bytes.maketrans(b"123456789", b"0" * 9)


def split_stamps(texts: Texts) -> Stamps:
    """Split each cell into its date numbers, time of day and offset."""
    stamps = Stamps.blank(len(texts))
    for first in range(0, len(texts), CHUNK):
        chunk = texts[first : first + CHUNK]
        joined = "\0".join(chunk)
        codes, shapes = pd.factorize(
            np.array(joined.encode().translate(TO_SHAPE).decode().split("\0"), dtype=object)
        )
        characters = np.frombuffer(joined.encode("ascii", "replace"), dtype=np.uint8)
        lengths = np.array([len(shape) + 1 for shape in shapes])[codes]
        starts = np.cumsum(lengths) - lengths
        groups = np.split(np.argsort(codes, kind="stable"), np.cumsum(np.bincount(codes))[:-1])
        for shape, rows in zip(shapes, groups, strict=True):
            if len(shape) <= LONGEST:
                digits = characters[starts[rows, None] + np.arange(len(shape))] - ord("0")
                part = _split_shape(shape, digits, chunk[rows])
                for field in fields(Stamps):
                    getattr(stamps, field.name)[first + rows] = getattr(part, field.name)
    return stamps


def _split_shape(shape: str, digits: NDArray[np.uint8], texts: Texts) -> Stamps:
    stamps = Stamps.blank(len(texts))
    shape = re.sub(r"\s", " ", shape).replace("İ", "i").lower()  # the length must not change
    if interval := _INTERVAL.fullmatch(shape):
        shape = interval[1] or interval[2]
    if shape in MISSING:
        stamps.form[:] = Form.EMPTY
    elif _SERIAL.fullmatch(shape):
        _set_instants(stamps, (_floats(texts) - _SERIAL_OF_1970) * DAY_S)
    elif (match := _TO_THE_HOUR.fullmatch(shape)) and _all_name_an_hour(digits):
        _set_matched(stamps, Form.YEAR_FIRST, match, digits)
    elif _UNIX.fullmatch(shape):
        _set_instants(stamps, _floats(texts) / (1000 if shape == "0" * 13 else 1))
        stamps.offset[:] = 0
    elif _DAY_FRACTION.fullmatch(shape):
        days = _floats(texts)
        stamps.form[days < 1] = Form.NO_DATE
        stamps.seconds[:] = np.rint(days * DAY_S)
    else:
        for form, pattern in _PATTERNS:
            if match := pattern.fullmatch(shape):
                _set_matched(stamps, form, match, digits)
                break
    return stamps


def _all_name_an_hour(digits: NDArray[np.uint8]) -> bool:
    """As 2030041317 does. Even from 2030 to 2036, only one Unix time in a hundred looks so."""
    pairs = (10 * digits[:, ::2] + digits[:, 1::2]).astype(int)
    return bool(((pairs >= [19, 0, 1, 1, 0]) & (pairs <= [20, 99, 12, 31, 24])).all())


def _floats(texts: Texts) -> NDArray[np.float64]:
    return np.array([float(text.replace(",", ".")) for text in texts])


def _set_instants(stamps: Stamps, since_1970_s: NDArray[np.float64]) -> None:
    days, stamps.seconds[:] = np.divmod(np.rint(since_1970_s).astype(np.int64), DAY_S)
    dates = pd.DatetimeIndex(days.astype("datetime64[D]").astype("datetime64[s]"))
    stamps.date[:] = np.column_stack([dates.year, dates.month, dates.day])
    stamps.form[:] = Form.NAMED


def _set_matched(
    stamps: Stamps, form: Form, match: re.Match[str], digits: NDArray[np.uint8]
) -> None:
    found = {name: text for name, text in match.groupdict().items() if text}

    def number(name: str) -> Ints:
        start, end = match.span(name) if name in found else (0, 0)
        return np.asarray(digits[:, start:end] @ 10 ** np.arange(end - start)[::-1], np.int64)

    stamps.form[:] = form
    if form != Form.NO_DATE:
        stamps.date[:] = np.column_stack([number("a"), number("b"), number("c")])
    if "name" in found:
        stamps.date[:, 1] = _month(found["name"])
    if "h" in found:
        hour, minute, second = number("h"), number("m"), number("s")
        bad = (minute > 59) | (second > 60)
        if "half" in found:
            bad |= (hour > 12) & (found["half"] == "a") | (hour > 23)
            hour = hour % 12 + 12 * (found["half"] == "p")
        stamps.seconds[:] = 3600 * hour + 60 * minute + second + (number("f") >= 5)
        stamps.form[bad | (stamps.seconds > DAY_S)] = Form.BAD
    if "sign" in found:
        sign = 1 if found["sign"] == "+" else -1
        stamps.offset[:] = sign * (3600 * number("oh") + 60 * number("om"))
        stamps.form[(number("oh") > 14) | (number("om") > 59)] = Form.BAD
    elif "zone" in found:
        stamps.offset[:] = 3600 * ZONE_HOURS[found["zone"]]


def _month(name: str) -> int:
    """The month that this name or abbreviation stands for, or 0."""
    months = [i for i, names in enumerate(_MONTHS, 1) if any(n.startswith(name) for n in names)]
    return months[0] if len(months) == 1 else 0
