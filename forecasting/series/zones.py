"""The time zone that a series file names, in its header or beside its times."""

import re
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime

from forecasting.errors import DataError
from forecasting.tables.format import time_zone
from forecasting.tables.names import named_offset, words

# Standard time, summer time, and whichever of the two prevails.
_CLOCKS = {
    "Europe/London": ("gmt", "bst", ""),
    "Europe/Lisbon": ("wet", "west", ""),
    "Europe/Brussels": ("cet", "cest", ""),
    "Europe/Berlin": ("mez", "mesz", ""),
    "Europe/Athens": ("eet", "eest", ""),
    "America/New_York": ("est", "edt", "ept"),
    "America/Chicago": ("cst", "cdt", "cpt"),
    "America/Denver": ("mst", "mdt", "mpt"),
    "America/Los_Angeles": ("pst", "pdt", "ppt"),
    "Australia/Sydney": ("aest", "aedt", ""),
    "Pacific/Auckland": ("nzst", "nzdt", ""),
}
WINTER = frozenset(names[0] for names in _CLOCKS.values())
ABBREVIATIONS = frozenset(name for names in _CLOCKS.values() for name in names) - {"", "gmt"}


@dataclass(frozen=True)
class Zone:
    """A file's clock. With `offset_s` it never changes; with `or_offset_s` it may not."""

    name: str
    why: str
    sure: bool = True  # someone said so: it is not just the run's own
    offset_s: int | None = None
    or_offset_s: int | None = None


def names_utc(column: str) -> bool:
    """Whether a column's name says UTC or GMT, and no other zone."""
    named = {*words(column)}
    return bool(
        named & {"utc", "gmt"} and not named & ABBREVIATIONS and named_offset(column) is None
    )


def fixed_zone(offset_s: int, why: str) -> Zone:
    """A clock that is always so far ahead of UTC."""
    hours, minutes = divmod(abs(offset_s) // 60, 60)
    sign = "+" if offset_s >= 0 else "-"
    return Zone(f"UTC{sign}{hours:02}:{minutes:02}", why, offset_s=offset_s)


def named_zone(texts: Iterable[str], run_zone: str) -> Zone | None:
    """The zone that these names of columns or zones point to."""
    text, why = " ".join(sorted(texts)), "named in the file"
    for name in re.findall(r"\b[A-Z][a-z]+(?:/[A-Z][\w+-]+)+", text):
        with suppress(DataError):
            return Zone(time_zone(name).key, why)
    if (offset_s := named_offset(text)) is not None:
        return fixed_zone(offset_s, why)
    said = {*words(text)}
    for name, (winter, summer, prevailing) in _CLOCKS.items():
        if not (own := said & {winter, summer, prevailing}) or own in ({"gmt"}, {"west"}):
            continue
        name = run_zone if own <= _offsets(run_zone).keys() else name
        if len(own) > 1 or prevailing in own:
            return Zone(name, why)
        # CET may mean the clock on the wall, or UTC+1 all year.
        (only,) = own
        offsets = _offsets(name)
        offset = offsets.get(only, (min if only == winter else max)(offsets.values()))
        return Zone(name, only.upper(), sure=False, or_offset_s=offset)
    return Zone("UTC", why) if said & {"utc", "gmt"} else None


def _offsets(zone: str) -> dict[str, int]:
    moments = (datetime(2024, month, 15, tzinfo=time_zone(zone)) for month in (1, 7))
    return {
        str(each.tzname()).lower(): int(offset.total_seconds())
        for each in moments
        if (offset := each.utcoffset()) is not None
    }
