"""A known series reads back the same in any mix of layouts, and a damaged one gives a message."""

import random
from contextlib import suppress
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd
import pytest

from forecasting.errors import DataError
from forecasting.series import SeriesFile
from forecasting.series.files import read_record

pytestmark = pytest.mark.filterwarnings("error")

DAYS = {  # the day before each change of the clocks, and an ordinary one
    "Europe/Berlin": ("2030-03-30", "2030-10-26", "2050-10-29", "2030-07-20"),
    "Europe/London": ("2030-03-30", "2030-10-26", "2030-01-20"),
    "America/Chicago": ("2030-03-09", "2030-11-02", "2050-03-12"),
    "Australia/Sydney": ("2030-04-06", "2030-10-05"),
}
DAY, MINUTE = "%Y-%m-%d", "%Y-%m-%d %H:%M"


class Times:
    """Three local days of rows, with what publishers say of each."""

    def __init__(self, day, zone, minutes):
        first = pd.Timestamp(day)
        ends = (each.tz_localize(ZoneInfo(zone)) for each in (first, first + pd.Timedelta(days=3)))
        self.edges = pd.date_range(*ends, freq=f"{minutes}min")
        self.start, self.end = self.edges[:-1], self.edges[1:]
        wall = self.start.tz_localize(None)
        self.label = wall + pd.Timedelta(minutes=minutes)
        self.again = wall.duplicated()
        self.date = self.start.strftime(DAY)
        self.number = (60 * wall.hour + wall.minute) // minutes + 1
        self.count = pd.Series(0, self.date).groupby(level=0).cumcount().to_numpy() + 1
        self.ending = [f"{n * minutes // 60:02}:{n * minutes % 60:02}" for n in self.number]


def mark(times, text):
    return np.where(times.again, text, "")


LAYOUTS = {
    "starts": lambda t: {"time": t.start.strftime(MINUTE)},
    "ends": lambda t: {"time": t.end.strftime(MINUTE)},
    "ends with offsets": lambda t: {"Interval Ending": t.end.strftime(f"{MINUTE}%z")},
    "labels": lambda t: {"time": t.label.strftime(MINUTE)},
    "marked labels": lambda t: {"Hour Ending": t.date + " " + t.ending + mark(t, " DST")},
    "flagged labels": lambda t: {
        "OperDay": t.date,
        "HourEnding": t.ending,
        "DSTFlag": mark(t, "Y"),
    },
    "numbers": lambda t: {"Trading Date": t.date, "Period": t.number},
    "marked numbers": lambda t: {"Date": t.date, "Period": t.number.astype(str) + mark(t, "X")},
    "counts": lambda t: {"Fecha": t.date, "Periodo": t.count},
    "parts": lambda t: {
        "Year": t.start.year,
        "Month": t.start.month,
        "Day": t.start.day,
        "Period": t.count,
    },
    "hour and minute": lambda t: {"Date": t.date, "Hour": t.start.hour, "Minute": t.start.minute},
    "ranges": lambda t: {"MTU": t.start.strftime(MINUTE) + " - " + t.label.strftime(MINUTE)},
    "zoned ranges": lambda t: {
        "MTU": t.start.strftime(f"{MINUTE} (%Z) - ") + t.end.strftime(f"{MINUTE} (%Z)")
    },
    "two columns": lambda t: {
        "Datum von": t.start.strftime(MINUTE),
        "Datum bis": t.end.strftime(MINUTE),
    },
    "three columns": lambda t: {
        "Datum": t.date,
        "Anfang": t.start.strftime("%H:%M"),
        "Ende": t.end.strftime("%H:%M"),
    },
    "zone column": lambda t: {
        "Time Stamp": t.start.strftime(MINUTE),
        "Time Zone": t.start.strftime("%Z"),
    },
    "zoned times": lambda t: {"time": t.start.strftime(f"{MINUTE} %Z")},
    "two clocks": lambda t: {
        "datetime": t.start.strftime(MINUTE),
        "Hour UTC": t.start.tz_convert("UTC").strftime(MINUTE),
    },
}


def write(path, layout, choose):
    """A file in this layout and a random mix of all else, its source and what it should give."""
    zone, minutes = choose(list(DAYS)), choose([15, 30, 60])
    times = Times(choose(DAYS[zone]), zone, minutes)
    mw = 100.0 + np.arange(len(times.start))
    unit, factor = choose([("MW", 1), ("kW", 1000), ("MWh", minutes / 60)])
    column = f"Load [{unit}]"
    frame = pd.DataFrame({name: list(cells) for name, cells in LAYOUTS[layout](times).items()})
    frame[column] = mw * factor
    where = choose([(), (("area", "A"),)])
    if where:
        frame = pd.concat([frame.assign(area="A"), frame.assign(area="B", **{column: 1})])
    frame = frame[:: choose([1, -1])]
    form = choose(["comma", "semicolon", "comments", "json", "parquet"])
    if form == "json":
        frame.to_json(path, orient="records", lines=choose([True, False]))
    elif form == "parquet":
        frame.to_parquet(path, index=False)
    else:
        marks = {"sep": ";", "decimal": ","} if form == "semicolon" else {}
        above = "# Load, by time, date, area, unit, and source\n" * (form == "comments")
        path.write_text(above + frame.to_csv(index=False, **marks), encoding="utf-8")
    return SeriesFile(path, (column,), where=where), zone, times, mw


@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_known_series_reads_back_the_same(tmp_path, layout):
    choose = random.Random(layout).choice
    for trial in range(5):
        source, zone, times, mw = write(tmp_path / f"{trial}", layout, choose)
        record = read_record(source, zone, power=True)
        assert record.edges.tolist() == [edge.timestamp() for edge in times.edges]
        np.testing.assert_allclose(record.values, mw)


@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_damaged_file_gives_a_series_or_a_message(tmp_path, layout):
    dice = random.Random(layout)
    for trial in range(5):
        source, zone, _, _ = write(tmp_path / f"{trial}", layout, dice.choice)
        data = bytearray(source.path.read_bytes())
        data = data[: dice.choice([len(data), dice.randrange(400)])]
        for _ in range(dice.randrange(4)):
            at = dice.randrange(len(data) + 1)
            data[at : at + dice.randrange(4)] = dice.choices(b'0129 :-,;"\nX', k=dice.randrange(3))
        source.path.write_bytes(data)
        with suppress(DataError):
            record = read_record(source, zone, power=True)
            assert np.isfinite(record.values).all()
            assert (np.diff(record.edges) > 0).all()


@pytest.mark.parametrize(
    ("mark", "run_zone", "hours_ahead"),
    [
        ("CST", "UTC", -6),
        ("(CST)", "UTC", -6),
        ("CST", "Asia/Shanghai", 8),
        ("GMT+0800 (CST)", "UTC", 8),
        ("EPT", "UTC", -5),
        ("(PPT)", "UTC", -8),
        ("MEZ", "UTC", 1),
        ("(MESZ)", "UTC", 2),
    ],
)
def test_a_zone_after_each_time_is_heeded(tmp_path, mark, run_zone, hours_ahead):
    path = tmp_path / "load.csv"
    path.write_text(f"time,mw\n2030-01-10 00:00 {mark},1\n2030-01-10 01:00 {mark},2\n", "utf-8")
    record = read_record(SeriesFile(path, ("mw",)), run_zone)
    assert record.edges[0] == pd.Timestamp("2030-01-10").timestamp() - 3600 * hours_ahead
