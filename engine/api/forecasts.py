"""Judging a charging log on its own."""

import math
from dataclasses import dataclass
from datetime import date, datetime
from os import PathLike
from pathlib import Path

import pandas as pd

from engine.api.common import in_python_terms, warn
from engine.errors import InputError
from engine.report.forecast_page import forecast_page
from engine.report.forecast_text import forecast_text
from engine.report.page import write_page
from engine.spec.document import Data
from engine.spec.file_kinds import TABLE, expecting
from engine.spec.frames import frame_file
from forecasting.fleets import LogFile, LoggedFleet
from forecasting.fleets.appraisal import Appraisal, appraise
from forecasting.tables import FileFormat
from formulations.ambiguity import safety_factor


@dataclass(frozen=True, eq=False)
class Forecast:
    """How much can safely be promised from a charging log.

    `summary` is what `engine forecast --json` prints, with the backtest if there was one.
    `backtest` has a row for each ambiguity set, and none if the log is too short to test.
    """

    summary: Data
    backtest: pd.DataFrame
    _found: Appraisal

    def __repr__(self) -> str:
        return forecast_text(self._found)


def forecast(
    log: str | PathLike[str] | pd.DataFrame,
    out: str | PathLike[str] | None = None,
    *,
    risk: float = 0.01,
    backtest_from: date | str | None = None,
    since: date | str | None = None,
    until: date | str | None = None,
    holidays: str | None = None,
    logged_chargers: float | None = None,
    start_column: str | None = None,
    end_column: str | None = None,
    duration_column: str | None = None,
    charger_column: str | None = None,
    zone: str | None = None,
    date_order: str | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    sheet: str | None = None,
) -> Forecast:
    """Describe a charging log, and test how much can safely be promised from it.

    The log is a file or a DataFrame, with a row a session. `out` is an HTML page to write. The
    other arguments are the options of `engine forecast`. Without `backtest_from`, a log that is
    long enough is tested on its later half, or its last year. Raises `InputError` for bad input.
    """
    with in_python_terms():
        if not isinstance(log, str | PathLike | pd.DataFrame):
            raise InputError(f"log is of type {type(log).__name__}; give a path or a DataFrame")
        source = LogFile(
            frame_file(log, "log") if isinstance(log, pd.DataFrame) else Path(log),
            *(start_column, end_column, duration_column, charger_column),
            since=_day(since, "since"),
            until=_day(until, "until"),
            format=FileFormat(zone, date_order, encoding, decimal, sheet),
        )
        fleet = LoggedFleet(source, logged_chargers, _day(backtest_from, "backtest_from"), holidays)
        page = None if out is None else page_path(Path(out), source.path)
        with expecting(log, TABLE):
            found = examine(fleet, risk)
    warn(found.notes)
    if page:
        write_page(forecast_page(found), page)
    summary = found.summary(with_backtest=True)
    scores = pd.DataFrame.from_dict(summary.get("backtest", {}), orient="index")
    return Forecast(summary, scores.rename_axis("set"), found)


def examine(fleet: LoggedFleet, risk: float) -> Appraisal:
    if not 0 < risk <= 0.5:
        raise InputError(f"--risk is {risk:g}; give a chance above 0 and up to 0.5, such as 0.01")
    if fleet.logged_chargers is not None and not 0 < fleet.logged_chargers < math.inf:
        raise InputError(f"--logged-chargers is {fleet.logged_chargers:g}; give a number above 0")
    factors = {name: safety_factor(name, risk) for name in ("gaussian", "unimodal", "dro")}
    return appraise(fleet, risk, factors)


def page_path(out: Path, log: Path) -> Path:
    page = out / "forecast.html" if out.is_dir() else out
    is_log = page.exists() and log.exists() and page.samefile(log)
    if is_log or (page.exists() and page.suffix.lower() not in (".html", ".htm")):
        raise InputError(
            f"{page}: this exists and is not a page; give --out a name ending in .html"
        )
    return page


def _day(given: date | str | None, name: str) -> datetime | None:
    if given is None:
        return None
    try:
        return datetime.fromisoformat(str(given)).replace(tzinfo=None)
    except ValueError:
        raise InputError(f"{name} is {given!r}; give a date such as 2019-07-01") from None
