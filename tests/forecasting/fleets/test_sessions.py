"""Logs as people save them."""

from datetime import datetime

import numpy as np
import pandas as pd
import pytest

from forecasting.errors import DataError
from forecasting.fleets import LogFile
from forecasting.fleets.days import date_of
from forecasting.fleets.sessions import read_sessions
from forecasting.tables import FileFormat
from tests.forecasting.fleets.logs import HOUR, commuters, save

CLEAN = commuters(days=50, cars=3, first="2019-03-04")  # the clocks change on 31 March


def read(folder, content, **options):
    return read_sessions(LogFile(save(folder, content), **options))


def written(format, **columns):
    cells = {name: CLEAN[source].dt.strftime(format) for name, source in columns.items()}
    return pd.DataFrame(cells)


def with_offsets(zone):
    local = {name: CLEAN[name].dt.tz_localize("Europe/Oslo") for name in ("start", "end")}
    return pd.DataFrame({name: times.dt.tz_convert(zone) for name, times in local.items()})


def assert_same_times(sessions):
    for name in ("start", "end"):
        expected = CLEAN[name].to_numpy().astype("datetime64[s]").astype(np.int64)
        assert np.array_equal(np.sort(getattr(sessions, name)), np.sort(expected))


STAY = (CLEAN.end - CLEAN.start) / HOUR
DATES = written("%Y-%m-%d", StartDate="start", EndDate="end")
TIMES = written("%H:%M:%S", StartTime="start", EndTime="end")
LAYOUTS = {
    "usual names": written("%d.%m.%Y %H:%M", **{"Plug-in Time": "start", "PLUG OUT": "end"}),
    "twelve hours": written("%m/%d/%Y %I:%M %p", connectionTime="start", disconnectTime="end"),
    "DfT domestic": DATES.join(TIMES).assign(CPID=CLEAN.charger, PluginDuration=STAY),
    "DfT public sector": DATES.join(TIMES)
    .assign(**{"": range(len(CLEAN))}, CPID="NA", Connector=1, Name="A council")
    .iloc[:, [4, 5, 6, 0, 2, 1, 3, 7]],
    "minutes": CLEAN[["start"]].assign(duration_min=60 * STAY),
    "published hours": CLEAN[["start"]].assign(PluginDuration=STAY),
    "clock duration": CLEAN[["start"]].assign(Duration=(CLEAN.end - CLEAN.start).astype(str)),
    "one date": written("%Y-%m-%d", Date="start").join(TIMES),
    "bare date and time": written("%Y-%m-%d", date="start")
    .join(written("%H:%M", time="start"))
    .assign(hours=STAY),
    "hours beside stamps": written("%Y-%m-%d %H:%M", created="start", ended="end").join(
        written("%H", startTime="start", endTime="end")
    ),
    "local offsets": with_offsets("Europe/Oslo"),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_layout_gives_the_same_sessions(tmp_path, layout):
    sessions = read(tmp_path, LAYOUTS[layout])
    assert_same_times(sessions)
    assert not sessions.dropped


def test_a_workbook_is_read(tmp_path):
    CLEAN.to_excel(tmp_path / "log.xlsx", index=False)
    assert_same_times(read_sessions(LogFile(tmp_path / "log.xlsx")))


def test_utc_is_moved_to_the_drivers_clock(tmp_path):
    utc, oslo = with_offsets("UTC"), FileFormat(zone="Europe/Oslo")
    assert_same_times(read(tmp_path, utc, format=oslo))
    named = pd.DataFrame({f"{name} (UTC)": utc[name].dt.tz_localize(None) for name in utc})
    assert_same_times(read(tmp_path, named, format=oslo))
    assert "times are in UTC" in read(tmp_path, utc).notes[0]


@pytest.mark.parametrize(
    ("label", "zone"),
    [(" (UTC+1)", "Etc/GMT-1"), (" UTC-08:00", "Etc/GMT+8"), (" (GMT)", "UTC"), ("utc", "UTC")],
)
def test_a_clock_in_the_columns_names_is_heeded(tmp_path, label, zone):
    log = with_offsets(zone)
    named = pd.DataFrame({name + label: log[name].dt.tz_localize(None) for name in log})
    assert_same_times(read(tmp_path, named, format=FileFormat(zone="Europe/Oslo")))


@pytest.mark.parametrize(
    ("header", "warned"),
    [("start_local,end_utc", True), ("start_utc,end_local", True), ("start_utc,end", False)],
)
def test_a_start_and_an_end_on_two_clocks_draw_a_warning(tmp_path, header, warned):
    sessions = read(tmp_path, f"{header}\n2030-01-10 08:00,2030-01-10 16:00\n")
    assert any("two clocks" in note for note in sessions.notes) == warned


def test_lengths_are_elapsed_time_across_clock_changes(tmp_path):
    log = "start,end\n2019-10-26 22:00,2019-10-27 06:00\n2019-10-27 01:50,2019-10-27 01:20\n"
    sessions = read(tmp_path, log, format=FileFormat(zone="Europe/London"))
    assert (sessions.kept, sessions.plugged_hours) == (2, 9 + 0.5)


def test_columns_can_be_named(tmp_path):
    log = DATES.join(TIMES).set_axis(["a", "b", "c", "d"], axis=1)
    assert_same_times(read(tmp_path, log, start_column="a+c", end_column="b+d"))
    assert_same_times(read(tmp_path, DATES.join(TIMES), start_column="startdate"))


def test_every_row_is_kept_or_dropped_for_a_reason(tmp_path):
    log = """charger,start,end
a,2019-03-13 08:00,2019-03-13 12:00
a,2019-03-13 08:00,2019-03-13 12:00
a,2019-03-13 09:00,2019-03-13 10:00
a,2019-03-13 11:00,2019-03-13 13:00
b,2019-03-13 08:00,2019-03-13 12:00
c,,2019-03-13 12:00
c,2019-03-13 08:00,NA
c,2019-03-13 08:00,2019-03-13 07:00
c,2019-03-13 08:00,2019-03-13 08:00
c,2019-03-13 08:00,2099-01-01 00:00
c,2019-03-20 08:00,2019-03-20 09:00
"""
    sessions = read(tmp_path, log, until=datetime(2019, 3, 15))
    reasons = "repeated overlapping missing_start missing_end reversed zero_length too_long"
    assert sessions.dropped == dict.fromkeys([*reasons.split(), "outside_dates"], 1)
    assert (sessions.kept, sessions.shortened, sessions.plugged_hours) == (3, 1, 4 + 1 + 4)
    assert "log.csv: dropped 1 session ending before the start (line 9)" in sessions.notes


def test_two_sockets_or_two_cars_are_not_repeats(tmp_path):
    times = "2019-03-13 08:00,2019-03-13 12:00"
    sockets = read(tmp_path, f"cp id,connector,start,end\n7,1,{times}\n7,2,{times}\n")
    nameless = read(tmp_path, f"kwh,start,end\n5,{times}\n6,{times}\n6,{times}\n")
    assert (sockets.kept, nameless.kept, nameless.dropped) == (2, 2, {"repeated": 1})


def test_a_stray_date_does_not_stretch_the_log(tmp_path):
    stray = pd.DataFrame({"start": [datetime(1970, 1, 1, 1)], "end": [datetime(1970, 1, 1, 2)]})
    sessions = read(tmp_path, pd.concat([CLEAN, stray]))
    assert (sessions.dropped, len(sessions.days)) == ({"stray_date": 1}, 50)


def swap(times):
    return times.map(lambda t: t.replace(month=t.day, day=t.month) if t.day <= 12 else t)


def test_swapped_days_and_months_are_put_back_on_proof(tmp_path):
    sessions = read(tmp_path, CLEAN.assign(start=swap(CLEAN.start), end=swap(CLEAN.end)))
    assert_same_times(sessions)
    assert "day and month were swapped" in sessions.notes[0]


def test_a_swap_with_one_sign_is_refused(tmp_path):
    start = swap(CLEAN.start).sample(frac=1, random_state=0)
    log = pd.DataFrame({"start": start, "duration_h": 0.1})
    with pytest.raises(DataError, match="day and month seem to be swapped"):
        read(tmp_path, log)
    assert read(tmp_path, log, format=FileFormat(date_order="ymd")).kept == len(log)


@pytest.mark.parametrize(
    ("log", "options", "message"),
    [
        ("a,b\n1,2\n", {}, "start_column"),
        ("start,kwh\n2019-03-13 08:00,2\n", {}, "end_column or duration_column"),
        ("start,end\nsoon,later\n", {}, "log.csv:2: start is 'soon'"),
        ("start,duration\n2019-03-13 08:00,90\n", {}, "hours, minutes or seconds"),
        ("start,end\n2019-03-13,2019-03-14\n", {}, "has no time of day"),
        ("start,end\n2019-03-13 09:00,2019-03-13 08:00\n", {}, "1 ending before the start"),
        (CLEAN, {"since": datetime(2020, 1, 1)}, "runs from 2019-03-04 to 2019-04-22"),
        (CLEAN, {"end_column": "start"}, "same column"),
        (CLEAN, {"charger_column": "chargr"}, "did you mean 'charger'"),
    ],
)
def test_bad_logs_are_refused_with_the_cause(tmp_path, log, options, message):
    with pytest.raises(DataError, match=message):
        read(tmp_path, log, **options)


@pytest.mark.parametrize(
    ("name", "rows", "no_end", "first", "last"),
    [
        ("dft_domestic_2017_sample", 5000, 0, "2017-01-01", "2017-12-31"),
        ("dundee_public_2018", 16773, 114, "2018-03-05", "2018-06-05"),
        ("jpl_workplace", 27965, 0, "2018-10-08", "2021-04-12"),
        ("norway_residential", 35377, 38, "2018-02-06", "2021-08-05"),
        ("us_workplace_2015", 3395, 0, "2014-11-18", "2015-10-04"),
    ],
)
def test_published_logs_are_read_as_they_are(real_data, name, rows, no_end, first, last):
    sessions = read_sessions(LogFile(real_data(f"{name}.csv")))
    assert sessions.kept + sum(sessions.dropped.values()) == rows
    assert sessions.kept > 0.98 * rows
    assert sessions.dropped.get("missing_end", 0) == no_end
    assert [str(date_of(sessions.days[end])) for end in (0, -1)] == [first, last]
