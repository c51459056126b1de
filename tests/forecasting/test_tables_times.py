"""Dates and times are read provably right, or not at all."""

import datetime as dt

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from forecasting.errors import DataError
from forecasting.tables import FileFormat, read_table


@pytest.fixture(scope="module")
def times(tmp_path_factory):
    path = tmp_path_factory.mktemp("times") / "data.csv"

    def read(*rows, columns=("a",), **options):
        path.write_text("n;a;b\n" + "".join(f"1;{row}\n" for row in rows), encoding="utf-8")
        return read_table(path, FileFormat(**options)).times(*columns)[0]

    return read


@pytest.mark.parametrize(
    "text",
    [
        *("2014-04-13 17:30", "2014-04-13T17:30:00.000", "2014/4/13 17:30", "0014-04-13 17:30:00"),
        *(
            "13/04/2014 17:30",
            "4/13/2014 5:30 PM",
            "13.04.2014 17.30",
            "13-04-2014, 5:30\u202fp.m.",
        ),
        *("13-APR-2014 17:30", "13-Apr-14 17:30", "Sunday, April 13th, 2014 at 5:30pm"),
        *(
            "13. April 2014 17:30",
            "13 avr. 2014 17h30",
            "13APR2014:17:30:00",
            "2014年4月13日 17:30",
        ),
        *("20140413T1730", "201404131730", "41742.7291666667", "41742,72916667"),
        *("2014-04-13 17:29:59.999", "13.04.2014 17:30 - 13.04.2014 18:30"),
    ],
)
def test_one_time_in_many_spellings(times, text):
    assert times(text)[0] == pd.Timestamp("2014-04-13 17:30")


@pytest.mark.parametrize(
    "text",
    [
        *("2014-04-13T17:30Z", "2014-04-13 18:30:00+01:00", "2014-04-13 09:30 -0800"),
        *("2014-04-13 23:00+05:30", "Sun, 13 Apr 2014 17:30:00 GMT", "2014-04-13 19:30 CEST"),
        *("2014-04-13 19:30 UTC+2", "1397410200", "1397410200000"),
    ],
)
def test_offsets_give_utc(times, text):
    assert times(text)[0] == pd.Timestamp("2014-04-13 17:30", tz="UTC")


@pytest.mark.parametrize(
    ("clock", "hours"),
    [
        *[("12:00 AM", 0), ("12:30 PM", 12.5), ("3 pm", 15), ("24:00", 24), ("0730", 7.5)],
        *[("0.75", 18), ("10:00-11:00", 10)],
    ],
)
def test_a_date_and_a_time_of_day(times, clock, hours):
    found = times(f"2014-04-13T00:00:00;{clock}", columns=[("a", "b")])
    assert found[0] == pd.Timestamp("2014-04-13") + pd.Timedelta(hours=hours)


def test_ten_digits_are_hours_only_if_every_cell_can_be_one(times):
    hours = pd.to_datetime(["2030-04-13 17:00", "2030-04-14 00:00"])
    assert list(times("2030041317", "2030041324")) == list(hours)
    seconds = [2030041317, 2030044917]
    assert list(times(*map(str, seconds))) == list(pd.to_datetime(seconds, unit="s", utc=True))


def test_empty_cells_are_nat(times):
    found = times("2014-04-13;", ";10:00", "NA;NA", "2014-04-13;10:00", columns=[("a", "b")])
    assert list(found.isna()) == [True, True, True, False]


def test_columns_share_the_evidence_for_the_order(times):
    assert times("04/12/2030;04/13/2030", columns=["a", "b"])[0] == pd.Timestamp("2030-04-12")
    assert times("04/12/2030;13/12/2030", columns=["a", "b"])[0] == pd.Timestamp("2030-12-04")
    assert times("04/04/2030")[0] == pd.Timestamp("2030-04-04")
    assert times("04/12/2030", date_order="dmy")[0] == pd.Timestamp("2030-12-04")
    assert times("2030-04-12", date_order="dmy")[0] == pd.Timestamp("2030-04-12")


@pytest.mark.parametrize("pattern", ["%d/%m/%y", "%m/%d/%y", "%y-%m-%d"])
def test_two_digit_years_over_a_month(times, pattern):
    days = pd.date_range("2019-03-01", periods=31)
    assert list(times(*days.strftime(pattern))) == list(days)


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        (["04/12/2030", "05/12/2030"], ":2: .*set date_order to dmy or mdy"),
        (["13/04/30"], "set date_order to dmy or ymd"),
        (["13/04/2030", "04/14/2030"], "line 2 can only be dmy.*line 3 can only be mdy"),
        (["2030-12-04", "13/04/2030"], ":2: .*swapped day and month"),
        (["2030-04-12", "2030-02-30", "soon"], r":3: .*also line 4.*not a date"),
        (["2030-04-12 25:00"], "not a date"),
        (["9999-12-31"], "not a date"),
        (["17:30"], "not a date"),
        (["2030-04-12 10:00Z", "2030-04-12 11:00"], ":3: .*no UTC offset"),
    ],
)
def test_doubt_stops_with_the_cause(times, rows, message):
    with pytest.raises(DataError, match=message):
        times(*rows)


def test_a_stated_order_that_the_file_disproves_is_refused(times):
    with pytest.raises(DataError, match="not a date in the order mdy"):
        times("13/04/2030", date_order="mdy")


@settings(max_examples=150, derandomize=True, deadline=None)
@given(
    st.lists(
        st.datetimes(dt.datetime(1990, 1, 1), dt.datetime(2060, 1, 1)), min_size=1, max_size=4
    ),
    st.sampled_from(["%Y-%m-%d", "%d/%m/%Y", "%m/%d/%Y", "%d.%m.%Y", "%d %b %Y", "%B %d, %Y"]),
    st.sampled_from(["%H:%M:%S", "%I:%M:%S %p"]),
)
def test_any_times_come_back_or_the_order_is_asked_for(times, moments, date, clock):
    texts = [each.strftime(f"{date} {clock}") for each in moments]
    in_doubt = date[:4] in ("%d/%", "%m/%", "%d.%") and all(each.day <= 12 for each in moments)
    if in_doubt and any(each.day != each.month for each in moments):
        with pytest.raises(DataError, match="set date_order"):
            times(*texts)
    else:
        assert list(times(*texts)) == [each.replace(microsecond=0) for each in moments]
