"""`engine forecast`."""

import json
from datetime import datetime
from pathlib import Path
from typing import Annotated

import typer

from engine.commands.options import date_option, option
from engine.commands.output import printable, say, show


def forecast(
    log: Annotated[
        Path,
        typer.Argument(metavar="LOG", help="CSV, xlsx, JSON or Parquet, with a row a session."),
    ],
    as_json: Annotated[
        bool, typer.Option("--json", help="Print the findings alone, as JSON.")
    ] = False,
    backtest_from: Annotated[
        datetime | None,
        date_option("Fit on the days before this one, and try each set on the rest."),
    ] = None,
    since: Annotated[datetime | None, date_option("Use the log from this date on.")] = None,
    until: Annotated[
        datetime | None, date_option("Use the log up to, not including, this date.")
    ] = None,
    out: Annotated[
        Path | None, typer.Option(metavar="PAGE", help="Write an HTML page with the pictures.")
    ] = None,
    risk: Annotated[float, typer.Option(help="Chance that a promise may fail.")] = 0.01,
    holidays: Annotated[
        str | None, option("Public holidays to forecast apart, such as NO or US-CA.", "PLACE")
    ] = None,
    logged_chargers: Annotated[
        float | None, typer.Option(metavar="N", help="Chargers behind the log, if known.")
    ] = None,
    start_column: Annotated[
        str | None, option("Column with the plug-in time, or DATE+TIME for two columns.")
    ] = None,
    end_column: Annotated[str | None, option("The same for the plug-out time.")] = None,
    duration_column: Annotated[
        str | None, option("Column with the length of a session, in place of an end.")
    ] = None,
    charger_column: Annotated[
        str | None, option("Column with the charger's id, CHARGER+SOCKET for two, or none.")
    ] = None,
    zone: Annotated[str | None, option("The drivers' time zone, such as Europe/Oslo.")] = None,
    date_order: Annotated[
        str | None, option("dmy, mdy or ymd, where the file does not prove it.", "ORDER")
    ] = None,
    encoding: Annotated[str | None, option("Text encoding, such as cp1252.")] = None,
    decimal: Annotated[str | None, option("Decimal mark: '.' or ','.", "MARK")] = None,
    sheet: Annotated[str | None, option("Sheet of an xlsx workbook.")] = None,
) -> None:
    """Describe a charging log, and test how much can safely be promised from it."""
    from engine.api.forecasts import examine, page_path
    from engine.report.forecast_page import forecast_page
    from engine.report.forecast_text import forecast_text
    from engine.report.page import write_page
    from engine.spec.file_kinds import TABLE, expecting
    from forecasting.fleets import LogFile, LoggedFleet
    from forecasting.tables import FileFormat

    format = FileFormat(zone, date_order, encoding, decimal, sheet)
    columns = (start_column, end_column, duration_column, charger_column)
    source = LogFile(log, *columns, since=since, until=until, format=format)
    page = page_path(out, log) if out else None
    fleet = LoggedFleet(source, logged_chargers, backtest_from, holidays)
    with expecting(log, TABLE):
        found = examine(fleet, risk)
    say(printable(found.sessions.account))
    for note in found.notes:
        say(f"Warning: {note}")
    if page:
        say(f"Wrote {write_page(forecast_page(found), page)}")
    summary = found.summary(with_backtest=backtest_from is not None)
    show(json.dumps(summary, indent=2) if as_json else forecast_text(found))
