"""Numbers, lists and files laid on a run's steps."""

import os

import numpy as np
import pandas as pd
import pytest

from forecasting.clock import Clock
from forecasting.errors import DataError
from forecasting.series import Rescale, SeriesFile, load_series
from forecasting.tables import FileFormat

LONDON = "Europe/London"


def clock(start, steps, step_min=60, lookahead=0, zone=LONDON):
    return Clock(pd.Timestamp(start, tz=zone), step_min, steps, lookahead)


@pytest.fixture
def series(tmp_path_factory):
    def write(rows, header="time,mw", columns=("mw",), **options):
        path = tmp_path_factory.mktemp("series") / "series.csv"
        path.write_text("\n".join([header, *rows]), encoding="utf-8")
        return SeriesFile(path, columns, **options)

    return write


def spaced(values, start="2030-04-12", every="h", zone=None, pattern="%Y-%m-%d %H:%M"):
    times = pd.date_range(start, periods=len(values), freq=every, tz=zone).strftime(pattern)
    return [f"{time},{value}" for time, value in zip(times, values, strict=True)]


def values(source, on, **options):
    return load_series(source, on, **options).values.tolist()


def test_numbers_and_lists():
    on = clock("2030-04-12", 2, lookahead=2)
    assert values(5, on) == [5] * 4
    assert values([1, 2, 3], on) == [1, 2, 3]
    assert values([1, 2, 3, 4, 5], on) == [1, 2, 3, 4]
    with pytest.raises(DataError, match="1 values, but the run has 2 steps"):
        values([1], on)
    with pytest.raises(DataError, match="from 0 to 1"):
        values([0.5, 1.5], on, share=True)


@pytest.mark.parametrize(
    ("start", "step_min", "expected"),
    [
        ("00:00", 60, [15, 50]),
        ("00:00", 15, [10, 10, 20, 20, 40, 40, 60, 60]),
        ("00:00", 20, [10, 15, 20, 40, 50, 60]),
        ("00:10", 60, [(20 * 10 + 30 * 20 + 10 * 40) / 60]),
    ],
)
def test_half_hours_are_averaged_to_any_step(series, start, step_min, expected):
    source = series(spaced([10, 20, 40, 60], every="30min"))
    assert values(source, clock(f"2030-04-12 {start}", 1, step_min, 99)) == expected


@pytest.mark.parametrize("day", ["2030-03-31", "2030-10-27"])
@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize("pattern", ["%Y-%m-%d %H:%M", "%Y-%m-%dT%H:%M%z"])
def test_local_times_run_through_clock_changes(series, day, order, pattern):
    source = series(spaced(range(12), day, "30min", LONDON, pattern)[::order])
    assert values(source, clock(day, 6)) == [0.5, 2.5, 4.5, 6.5, 8.5, 10.5]


@pytest.mark.parametrize(("day", "periods"), [("2030-03-31", 46), ("2030-10-27", 50)])
def test_settlement_periods_count_from_london_midnight(series, day, periods):
    after = f"{pd.Timestamp(day) + pd.Timedelta(days=1):%Y-%m-%d}"
    rows = [f"{day},{p},{p}" for p in range(1, periods + 1)] + [f"{after},1,99"]
    header = "SETTLEMENT_DATE,SETTLEMENT_PERIOD,mw"
    in_oslo = clock(f"{day} 01:00", periods + 1, 30, zone="Europe/Oslo")
    assert values(series(rows, header), in_oslo) == [*range(1, periods + 1), 99]
    with pytest.raises(DataError, match=f"that day has periods 1 to {periods}"):
        values(series([*rows, f"{day},{periods + 1},0"], header), in_oslo)


def test_the_zone_comes_from_the_format_then_the_header_then_the_run(series):
    rows, on = spaced([0, 1, 2, 3]), clock("2030-04-12 01:00", 1)
    assert values(series(rows), on) == [1]
    assert values(series(rows, "time_utc,mw"), on) == [0]
    assert values(series(rows, format=FileFormat(zone="Europe/Oslo")), on) == [2]
    with pytest.raises(DataError, match="in CET; set zone"):
        values(series(rows, "Time (CET),mw"), on)


@pytest.mark.parametrize("day", ["2030-03-31", "2030-10-27"])
def test_a_utc_file_read_as_local_time_points_at_the_zone(series, day):
    with pytest.raises(DataError, match="set zone"):
        values(series(spaced(range(6), day)), clock(day, 2))


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("Date,Time,mw", "13/04/2030,{0}:00,{0}"),
        ("date,hour,mw", "2030-04-13,{0},{0}"),
        ("date,hour,mw", "2030-04-13,{1},{0}"),
        ("Date,Hours,mw", "2030-04-13,{0} - {1},{0}"),
        ("period,mw", "2030-04-13T{0:02},{0}"),
        ("Date (HE),mw", "04/13/2030 {1:02},{0}"),
        ("Date,Hour Ending,mw", "2030-04-13,{2}:00,{0}"),
        (",mw", "2030-04-13 {0}:00,{0}"),
        ("interval_end,mw", "2030-04-13 {1}:00,{0}"),
    ],
)
def test_layouts_of_time(series, header, row):
    source = series([row.format(hour, hour + 1, (hour + 1) % 24) for hour in range(24)], header)
    assert values(source, clock("2030-04-13", 24)) == list(range(24))


def test_times_that_look_like_ends_are_not_taken_for_starts(series):
    source = series([f"2030-04-13 {hour:02}:00,{hour}" for hour in range(1, 25)])
    assert values(source, clock("2030-04-13", 2)) == [1, 2]


def test_days_and_months_follow_the_calendar(series):
    daily = series(spaced([1, 2, 3], "2030-03-30", "D"))
    assert values(daily, clock("2030-03-30", 71)) == [1] * 24 + [2] * 23 + [3] * 24
    monthly = series(spaced([1, 2, 3], "2030-01-01", "MS"))
    assert values(monthly, clock("2030-02-28 23:00", 2, lookahead=9999)) == [2] + [3] * 743


def test_columns_are_added_and_divided(series):
    source = series(spaced(["1,2,6", "2,2,16"]), "time,a,b,c", ("A", "b"), divide_by="c")
    assert values(source, clock("2030-04-12", 2)) == [0.5, 0.25]
    assert values(series(spaced([1, 2]), divide_by=4), clock("2030-04-12", 2)) == [0.25, 0.5]


def test_every_fault_is_reported_at_once_with_its_line(series):
    rows = spaced(["1,1", "x,1", ",1", "4,0", "5,1", "6,1", "7,1", "8,1", "9,1", "1"])
    rows[4:7] = [rows[4], rows[4], rows[6]]
    with pytest.raises(DataError) as error:
        values(series(rows, "time,mw,of", divide_by="of"), clock("2030-04-12", 2))
    for expected in (
        ":3: mw is 'x'",
        ":4: mw has no value",
        ":5: of is 0",
        ":7: 2030-04-12 04:00 repeats line 6",
        ":8: a gap of 1 row between 2030-04-12 04:00 (line 7) and 2030-04-12 06:00",
        ":11: the row has fewer cells",
    ):
        assert expected in str(error.value)


@pytest.mark.parametrize("start", ["2030-04-11 23:00", "2030-04-12 02:00"])
def test_data_must_cover_the_run(series, start):
    message = f"from 2030-04-12 00:00 to 2030-04-12 03:00, but the run needs {start} to"
    with pytest.raises(DataError, match=message):
        values(series(spaced([1, 2, 3])), clock(start, 2))


def test_rescaling_is_over_the_whole_file(series):
    rows, on = spaced([2, 4, 6, 12]), clock("2030-04-12", 2)
    assert values(series(rows, rescale=Rescale(min=100, max=200)), on) == [100, 120]
    assert values(series(rows, rescale=Rescale(mean=3)), on) == [1, 2]


def test_an_availability_is_capped_and_still_meets_its_mean(series):
    rows, on = spaced([0, 0.1, 0.2, 0.9]), clock("2030-04-12", 4)
    capped = values(series(rows, rescale=Rescale(mean=0.55)), on, share=True)
    assert capped == pytest.approx([0, 0.4, 0.8, 1])
    with pytest.raises(DataError, match=r"only 75\.0% of the time"):
        values(series(rows, rescale=Rescale(mean=0.8)), on, share=True)
    with pytest.raises(DataError, match=r":3: the value is 35, but an availability"):
        values(series(spaced([0, 35, 1, 1])), on, share=True)


def test_a_changed_file_is_read_again(series):
    source, on = series(spaced([1, 2])), clock("2030-04-12", 2)
    load_series(source, on).values[:] = 0
    assert values(source, on) == [1, 2]
    source.path.write_text("\n".join(["time,mw", *spaced([30, 40])]), encoding="utf-8")
    assert values(source, on) == [30, 40]

    old, copy = source.path.stat(), source.path.with_name("copy.csv")
    copy.write_text("\n".join(["time,mw", *spaced([50, 60])]), encoding="utf-8")
    os.utime(copy, ns=(old.st_atime_ns, old.st_mtime_ns))  # as unpacking an archive may
    copy.replace(source.path)
    assert values(source, on) == [50, 60]


@pytest.mark.parametrize("year", [2019, 2020, 2023, 2025])
def test_every_neso_file_reads_row_for_row(real_data, year):
    path = real_data(f"demanddata_{year}.csv")
    demand = pd.read_csv(path)["ND"]
    read = values(SeriesFile(path, ("ND",)), clock(f"{year}-01-01", len(demand), 30, 10))
    np.testing.assert_array_equal(read, demand)
