"""`engine fit`: a small statistical model of a series or a charging log."""

from datetime import datetime
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from engine.commands.options import date_option, option
from engine.commands.output import say
from engine.errors import InputError

if TYPE_CHECKING:
    from forecasting.fleets import FleetModel
    from forecasting.series import FittedSeries


def fit(
    file: Annotated[Path, typer.Argument(help="A series or a charging log, as a table.")],
    out: Annotated[Path, typer.Option(help="Where to write the model.", metavar="MODEL")],
    credit: Annotated[
        str | None, typer.Option(help="Who to credit for the data; kept in the model.")
    ] = None,
    column: Annotated[
        list[str] | None,
        option("Fit a series to this column. Repeat it to add columns up."),
    ] = None,
    divide_by: Annotated[
        str | None, option("Series: a column to divide by, such as capacity.")
    ] = None,
    time_column: Annotated[
        str | None, option("Series: the times, where they have no usual name.")
    ] = None,
    where: Annotated[
        list[str] | None,
        option("Series: only the rows with this value. It may be repeated.", "NAME=VALUE"),
    ] = None,
    stamps: Annotated[
        str | None, option("Series: whether times start or end their intervals.", "SIDE")
    ] = None,
    unit: Annotated[str | None, option("Series: such as kW or MWh. Default: the header's.")] = None,
    kind: Annotated[
        str | None,
        option("Series: demand, wind or solar. Default: from the values.", "KIND"),
    ] = None,
    start_column: Annotated[str | None, option("Log: the plug-in time.")] = None,
    end_column: Annotated[str | None, option("The plug-out time, or a series' ends.")] = None,
    duration_column: Annotated[
        str | None, option("Log: the session's length, in place of an end.")
    ] = None,
    charger_column: Annotated[
        str | None, option("Log: the charger's id, or CHARGER+SOCKET.")
    ] = None,
    since: Annotated[datetime | None, date_option("Log: use it from this date on.")] = None,
    until: Annotated[
        datetime | None, date_option("Log: use it up to, not including, this date.")
    ] = None,
    plugged_share: Annotated[
        float | None,
        option("Log: share of the time that chargers are occupied. Default: its own.", "X"),
    ] = None,
    logged_chargers: Annotated[
        float | None, option("Log: chargers behind it. Default: the active ones.", "N")
    ] = None,
    variation_log: Annotated[
        Path | None,
        option("Log: a fuller one, for how the fleet varies from day to day.", "FILE"),
    ] = None,
    variation_since: Annotated[
        datetime | None, date_option("As --since, for --variation-log.")
    ] = None,
    variation_until: Annotated[
        datetime | None, date_option("As --until, for --variation-log.")
    ] = None,
    zone: Annotated[
        str | None, option("Time zone of the file's clock, such as Europe/Oslo.", "ZONE")
    ] = None,
    date_order: Annotated[
        str | None, option("dmy, mdy or ymd, where the file does not prove it.", "ORDER")
    ] = None,
    encoding: Annotated[str | None, option("Such as cp1252.")] = None,
    decimal: Annotated[
        str | None, option("'.' or ',', where the file does not prove it.", "MARK")
    ] = None,
    sheet: Annotated[str | None, option("Sheet of an xlsx workbook.")] = None,
) -> None:
    """Fit a statistical model to a charging log or, with --column, to a series."""
    given = {name for name, value in locals().items() if value is not None}
    _check_options(given, is_series=bool(column))
    from engine.spec.file_kinds import TABLE, expecting
    from forecasting.fleets import LogFile, fit_log
    from forecasting.series import SeriesFile, fit_series
    from forecasting.series.files import read_record
    from forecasting.tables import FileFormat

    format = FileFormat(zone, date_order, encoding, decimal, sheet)
    if column:
        source = SeriesFile(
            file,
            tuple(column),
            divide_by,
            time_column,
            format=format,
            where=_where(where or []),
            end_column=end_column,
            stamps=stamps,
            unit=unit,
        )
        with expecting(file, TABLE):
            series = fit_series(source, kind, credit)
        series.save(out)
        lines = [read_record(source, "UTC", power=True).account, *_describe_series(series)]
    else:
        names = (start_column, end_column, duration_column, charger_column)
        varied = None
        if variation_log:
            varied = LogFile(variation_log, since=variation_since, until=variation_until)
        log = LogFile(file, *names, since, until, format)
        with expecting(file, TABLE):
            fleet = fit_log(log, plugged_share, credit, logged_chargers, varied)
        fleet.save(out)
        lines = _describe_fleet(fleet)
    say("\n".join([*lines, f"Wrote {out}. A spec uses it as {{model: FILE, seed: 1}}."]))


def _where(pairs: list[str]) -> tuple[tuple[str, str], ...]:
    if wrong := [pair for pair in pairs if "=" not in pair]:
        raise InputError(f"--where is {wrong[0]!r}; give a column and a value, as in area=north")
    return tuple((name, value) for name, _, value in (pair.partition("=") for pair in pairs))


def _check_options(given: set[str], is_series: bool) -> None:
    """An option that would have no effect is a mistake to point out."""
    for_series = {"divide_by", "time_column", "where", "stamps", "unit", "kind"}
    for_variation = {"variation_since", "variation_until"}
    for_log = {"start_column", "duration_column", "charger_column", "since", "until"}
    for_log |= {"plugged_share", "logged_chargers", "variation_log", *for_variation}
    if is_series:
        idle = dict.fromkeys(given & for_log, "is for a charging log, but --column fits a series")
    else:
        idle = dict.fromkeys(given & for_series, "is for a series; name its values with --column")
        if "variation_log" not in given:
            idle |= dict.fromkeys(given & for_variation, "needs --variation-log")
    if idle:
        raise InputError(*(f"--{name.replace('_', '-')} {idle[name]}" for name in sorted(idle)))


def _describe_series(model: "FittedSeries") -> list[str]:
    low, high = model.range
    return [
        f"Fitted a {model.shape} model to {model.fitted_to}.",
        f"Values run from {low:g} to {high:g}, and their daily shape follows {model.zone} time.",
        *(f"Note: {note}" for note in model.notes),
    ]


def _describe_fleet(model: "FleetModel") -> list[str]:
    return [
        f"Fitted a fleet model to {model.fitted_to}.",
        f"{model.chargers:,} chargers are occupied {model.plugged_share:.0%} of the time.",
        *(f"Note: {note}" for note in model.notes),
    ]
