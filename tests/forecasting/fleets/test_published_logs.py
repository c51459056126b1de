"""Logs as charger networks publish them."""

import json
from contextlib import suppress
from datetime import date
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from forecasting.errors import DataError
from forecasting.fleets import LogFile
from forecasting.fleets.days import DayKind, day_kinds, day_of, holiday_notes
from forecasting.fleets.sessions import read_sessions
from tests.forecasting.fleets.logs import HOUR, commuters, save

PUBLISHED = Path(__file__).parents[2] / "fixtures" / "published"
CLEAN = commuters(days=30, cars=4)
HOURS = ((CLEAN.end - CLEAN.start) / HOUR).sum()
TEXT = CLEAN.astype(str)


def read(folder, content, **options):
    return read_sessions(LogFile(save(folder, content), **options))


def assert_whole(sessions):
    assert (sessions.kept, sessions.plugged_hours) == (len(CLEAN), pytest.approx(HOURS))
    assert sessions.start.tolist() == CLEAN.start.to_numpy("datetime64[s]").astype(int).tolist()


@pytest.mark.parametrize(
    ("name", "options", "kept", "hours"),
    [
        ("chargepoint-two-port-station.csv", {}, 42, 231),
        ("french-borne-connecteur.csv", {}, 42, 231),
        (
            "french-borne-connecteur.csv",
            {"charger_column": "ID borne+ID connecteur borne"},
            42,
            231,
        ),
        ("one-impossible-date.csv", {}, 42, 231),
        ("transaction-date-and-time.csv", {"duration_column": "Charging Time (minutes)"}, 42, 231),
        ("acn-sessions.json", {}, 4, 22),
    ],
)
def test_look_alikes_of_published_logs(name, options, kept, hours):
    sessions = read_sessions(LogFile(PUBLISHED / name, **options))
    assert (sessions.kept, sessions.plugged_hours) == (kept, hours)


@pytest.mark.parametrize(
    "names",
    [
        ("N° de borne", "Début de session", "Fin de session"),
        ("Point de charge", "Date de connexion", "Date de déconnexion"),
        ("Ladepunkt-ID", "Ladebeginn", "Ladeende"),
        ("Ladesäule", "Von", "Bis"),
        ("Laadpaal", "Starttijd", "Eindtijd"),
        ("ID del cargador", "Fecha de inicio", "Fecha de fin"),
        ("Lader", "Tilkoblet", "Frakoblet"),
        ("Laddpunkt", "Starttid", "Sluttid"),
        ("Latauspiste", "Aloitusaika", "Lopetusaika"),
    ],
)
def test_names_in_other_languages(tmp_path, names):
    sessions = read(tmp_path, CLEAN.set_axis(names, axis=1))
    assert_whole(sessions)
    assert len(set(sessions.charger)) == 4


@pytest.mark.parametrize(
    "names",
    [
        ("Date", "Heure de début", "Heure de fin"),
        ("Startdatum", "Uhrzeit", "Endzeit"),
        ("Session Date", "Plug In Time", "Plug Out Time"),
    ],
)
def test_a_date_is_paired_with_a_time_of_another_name(tmp_path, names):
    cells = (TEXT.start.str[:10], TEXT.start.str[11:], TEXT.end.str[11:])
    assert_whole(read(tmp_path, pd.DataFrame(dict(zip(names, cells, strict=True)))))


@pytest.mark.parametrize(
    "pattern",
    [
        "%a %b %d %Y %H:%M:%S GMT+0100 (Central European Standard Time)",
        "%a %b %d %Y %H:%M:%S GMT+0100 (heure normale d’Europe centrale)",
        "%a %b %d %H:%M:%S CET %Y",
    ],
)
def test_dates_as_programs_print_them(tmp_path, pattern):
    log = CLEAN.assign(start=CLEAN.start.dt.strftime(pattern), end=CLEAN.end.dt.strftime(pattern))
    sessions = read(tmp_path, log)
    assert_whole(sessions)
    assert set(sessions.start - sessions.utc_start) == {3600}


def test_a_station_has_as_many_ports_as_it_commonly_has_cars(tmp_path):
    sessions = read(tmp_path, CLEAN.replace({"c1": "c0", "c2": "c0"}))
    assert_whole(sessions)
    assert len(set(sessions.charger)) == 4
    assert "on 1 of the 2 charger ids, so those are taken to have 3 ports" in sessions.notes[0]


def test_one_session_stuck_open_is_no_second_port(tmp_path):
    log = CLEAN[CLEAN.charger == "c0"].copy()
    log.loc[log.index[0], "end"] = log.end.iloc[9]
    sessions = read(tmp_path, log)
    assert (sessions.dropped, len(set(sessions.charger))) == ({"overlapping": 9}, 1)


@pytest.mark.parametrize("evse", [CLEAN.charger + "-EVSE", CLEAN.charger.str[1]])
def test_the_finest_id_is_preferred(tmp_path, evse):
    sessions = read(tmp_path, CLEAN.assign(charger="Car park", evse_id=evse))
    assert_whole(sessions)
    assert "'evse_id'" in sessions.account
    assert not sessions.notes


@pytest.mark.parametrize(
    ("row", "reason"),
    [
        ("c9,2019-02-30 08:00,2019-02-30 09:00", "unreadable"),
        ("c9,2019-01-20 08:00,#VALUE!", "unreadable"),
        ("c9, west,2019-01-20 08:00,2019-01-20 09:00,,,x", "unreadable"),
        ("c9,2019-01-20 08:00,0", "missing_end"),
        ("c9,2019-01-20 08:00,1970-01-01 01:00", "missing_end"),
        ("c9,2019-01-20 08:00,1970-01-01 00:00", "missing_end"),
    ],
)
def test_a_few_bad_rows_are_dropped_with_their_reason(tmp_path, row, reason):
    sessions = read(tmp_path, f"{CLEAN.to_csv(index=False)}{row}\n")
    assert_whole(sessions)
    assert sessions.dropped == {reason: 1}
    assert f"(line {len(CLEAN) + 2})" in sessions.notes[0]


def test_many_unreadable_rows_are_refused(tmp_path):
    with pytest.raises(DataError, match=r"(?s):\d+: end is 'soon'.*at most 5% are dropped"):
        read(tmp_path, CLEAN.to_csv(index=False) + "c9,2019-01-20 08:00,soon\n" * 10)


RECORDS = [
    {
        "start_date_time": f"{start}Z",
        "end_date_time": f"{end}Z",
        "cdr_location": {"id": "L1", "evse_uid": charger, "connector_id": 1},
        "charging_periods": [{"start_date_time": f"{start}Z"}] * 2,
        "total_energy": 7.125,
    }
    for charger, start, end in TEXT.to_numpy()
]
DOCUMENTS = {
    "list": json.dumps(RECORDS),
    "envelope": json.dumps({"errors": [{"code": 0}], "data": RECORDS}, indent=2),
    "lines": "\n".join(map(json.dumps, RECORDS)),
    "pages": "\n".join(
        json.dumps({"data": page, "timestamp": "2020-01-01T00:00:00Z"})
        for page in (RECORDS[:9], RECORDS[9:])
    ),
}


@pytest.mark.parametrize("form", DOCUMENTS)
def test_json_records(tmp_path, form):
    sessions = read(tmp_path, DOCUMENTS[form])
    assert_whole(sessions)
    assert (len(set(sessions.charger)), set(sessions.energy_kwh)) == (4, {7.125})


def test_a_json_record_is_known_by_its_line(tmp_path):
    text = json.dumps([*RECORDS, {"start_date_time": "2019-01-20T08:00Z"}], indent=1)
    line = len(text.splitlines()) - 3
    assert f"with no end (line {line})" in read(tmp_path, text).notes[-1]
    with pytest.raises(DataError, match=f":{line + 2}: the JSON is damaged or cut short"):
        read(tmp_path, text[:-2])


def test_parquet(tmp_path):
    log = CLEAN.assign(start=CLEAN.start.dt.tz_localize("CET"), end=CLEAN.end.dt.tz_localize("CET"))
    log.set_index("start").to_parquet(tmp_path / "log.parquet")
    assert_whole(read_sessions(LogFile(tmp_path / "log.parquet")))


@pytest.mark.parametrize(
    ("name", "value"), [("Energy (Wh)", 300), ("Energy", 0.3), ("Energy (k Wh)", 0.3)]
)
def test_energy_is_in_kwh(tmp_path, name, value):
    sessions = read(tmp_path, CLEAN.assign(**{"Energy price": 9, name: value}))
    assert sessions.energy_kwh == pytest.approx(0.3)


def test_a_named_column_of_energy_that_holds_no_number_is_refused(tmp_path):
    with pytest.raises(DataError, match=r":2: taken is '7 units'.*not a number"):
        read(tmp_path, CLEAN.assign(taken="7 units"), energy_column="taken")


@pytest.mark.filterwarnings("error")
def test_a_damaged_log_gives_a_result_or_a_message(tmp_path):
    random, path = np.random.default_rng(0), tmp_path / "log"
    samples = [json.dumps(RECORDS[:3]).encode(), CLEAN[:5].to_parquet()]
    samples += [(PUBLISHED / "chargepoint-two-port-station.csv").read_bytes()]
    read_whole = 0
    for trial in range(120):
        data = bytearray(samples[trial % 3])
        for at in random.integers(len(data), size=random.integers(1, 4)):
            data[at : at + random.integers(3)] = random.choice(list(b'0179",:{}[\n\\e'), 1).tolist()
        path.write_bytes(data)
        with suppress(DataError):
            sessions = read_sessions(LogFile(path))
            assert (sessions.end >= sessions.start).all()
            read_whole += 1
    assert 0 < read_whole < 120


def test_the_weekend_is_the_countrys_own():
    thursday_to_sunday = day_of(date(2019, 1, 10)) + np.arange(4)
    for place, weekend in {"SA": [0, 1, 1, 0], "NO": [0, 0, 1, 1]}.items():
        assert (day_kinds(thursday_to_sunday, place) == DayKind.WEEKEND).tolist() == weekend


def test_a_country_whose_regions_differ_is_warned_of():
    year = day_of(date(2019, 1, 1)) + np.arange(365)
    (note,) = holiday_notes(year, "GB")
    assert "ENG, NIR, SCT, WLS" in note
    assert "Easter Monday" in note
    assert holiday_notes(year, "GB-ENG") == holiday_notes(year, "DK") == []
