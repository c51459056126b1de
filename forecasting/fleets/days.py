"""The calendar of a log: wall-clock days of 288 five-minute marks, and the kind of each day.

Days and marks are counted from the start of 1970 on the local wall clock, because drivers keep
to the wall clock and a log must keep its habits when it is moved to other dates.
"""

from collections import Counter
from datetime import date, datetime
from enum import IntEnum
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from forecasting.errors import DataError

if TYPE_CHECKING:
    from holidays import HolidayBase

Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]

MARK_MIN = 5
MARK_S = 60 * MARK_MIN
HOUR_MARKS = 12
DAY_MARKS = 24 * HOUR_MARKS
DAY_S = 86400
YEAR_DAYS = 364  # whole weeks
GAP_DAYS = 21  # no workplace shuts for so long: the log itself must have stopped


class DayKind(IntEnum):
    """Days of one kind share a forecast."""

    WEEKDAY = 0
    WEEKEND = 1
    HOLIDAY = 2


def wall_seconds(times: pd.DatetimeIndex) -> Ints:
    """What the local clock reads, in seconds since 1970."""
    return times.tz_localize(None).to_numpy().astype("datetime64[s]").astype(np.int64)


def second_of(moment: datetime | date) -> int:
    """The same for one moment."""
    return int(wall_seconds(pd.DatetimeIndex([pd.Timestamp(moment)]))[0])


def day_of(moment: datetime | date) -> int:
    """The number of the day that holds this moment."""
    return second_of(moment) // DAY_S


def date_of(day: int) -> date:
    """The date of a numbered day."""
    return date.fromordinal(date(1970, 1, 1).toordinal() + int(day))


def day_kinds(days: Ints, holidays: str | None = None) -> Ints:
    """The kind of each day. `holidays` is a country, or a country and region such as US-CA.

    The weekend is that country's, and otherwise Saturday and Sunday.
    """
    if not holidays:
        weekday = (days + 3) % 7  # 1970 began on a Thursday
        return np.where(weekday >= 5, DayKind.WEEKEND, DayKind.WEEKDAY).astype(np.int64)
    calendar = _calendar(*_place(holidays), days)
    weekend = [day for day in np.unique(days) if calendar.is_weekend(date_of(day))]
    kinds = np.where(np.isin(days, weekend), DayKind.WEEKEND, DayKind.WEEKDAY).astype(np.int64)
    kinds[np.isin(days, [day_of(each) for each in calendar])] = DayKind.HOLIDAY
    return kinds


def week_kinds(kinds: Ints, days: range) -> Ints:
    """The kinds with holidays set aside: weekday or weekend, which need not start on Saturday."""
    week, day_of_week = day_kinds(np.arange(7)), np.array(days) % 7
    ordinary = kinds != DayKind.HOLIDAY
    week[day_of_week[ordinary]] = kinds[ordinary]
    return np.asarray(week[day_of_week])


def holiday_notes(days: Ints, holidays: str | None) -> list[str]:
    """A warning if a country is named whose regions keep other holidays in these years."""
    if not holidays:
        return []
    country, region = _place(holidays)
    if region:
        return []
    shared = _calendar(country, None, days)
    differing, lacking = [], Counter[str]()
    for name in shared.subdivisions:
        own = _calendar(country, name, days)
        if changed := [day for day in set(own) ^ set(shared) if not own.is_weekend(day)]:
            differing.append(name)
            lacking.update(own[day] for day in sorted(changed) if day in own)
    if not differing:
        return []
    lacks = " and ".join(name for name, _ in lacking.most_common(2))
    return [
        f"holidays is {country}, whose regions {', '.join(differing)} keep other days"
        f"{f', such as {lacks}' if lacks else ''}; name the region, as in {country}-{differing[0]}"
    ]


def _place(place: str) -> tuple[str, str | None]:
    import holidays  # slow to import, and seldom needed

    country, _, region = place.strip().upper().replace("_", "-").partition("-")
    known = holidays.list_supported_countries()
    if country not in known:
        raise DataError(
            f"holidays is {place!r}, which is not a known country; "
            "use a code such as NO, US-CA or GB-ENG"
        )
    regions = {name.upper(): name for name in known[country]}
    if region and region not in regions:
        choices = f"its regions are {', '.join(known[country])}" if regions else "it has none"
        raise DataError(f"holidays is {place!r}, but {country} has no region {region}; {choices}")
    return country, regions.get(region)


def _calendar(country: str, region: str | None, days: Ints) -> "HolidayBase":
    from holidays import country_holidays

    years = range(date_of(days.min()).year, date_of(days.max()).year + 1)
    return country_holidays(country, subdiv=region, years=years)


def logged_days(daily_arrivals: Ints) -> Flags:
    """False in every long run of days without a session, which is a gap and not an empty fleet."""
    busy = np.flatnonzero(daily_arrivals)
    edges = np.concatenate([[-1], busy, [len(daily_arrivals)]])
    logged = np.ones(len(daily_arrivals), dtype=bool)
    for gap in np.flatnonzero(np.diff(edges) > GAP_DAYS):
        logged[edges[gap] + 1 : edges[gap + 1]] = False
    return logged
