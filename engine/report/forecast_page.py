"""The page of `engine forecast`: a log's typical days, its hourly changes and its promises."""

import numpy as np
import pandas as pd

from engine.report.charts import Axis, Band, Bars, Chart, Limit, Line, Trace
from engine.report.colours import GREY, INK, PALETTE, assign_colours
from engine.report.forecast_text import backtest_table, log_facts, shapes_table
from engine.report.page import Block, Headline, Notice, Page, Section, number, percent
from forecasting.fleets.advice import name_hour
from forecasting.fleets.appraisal import Appraisal
from forecasting.fleets.backtest import Backtest
from forecasting.fleets.days import DAY_MARKS, HOUR_MARKS, DayKind, Ints, date_of
from forecasting.fleets.shapes import hourly_changes

HOUR = Axis("Hour of the day", "h", kind="hour")
CARS = Axis("Connected", "cars", from_zero=True)
STEPS = {"line": {"shape": "hv", "color": PALETTE[1], "width": 2}}
MOST_BARS = 50


def forecast_page(found: Appraisal) -> Page:
    """The findings, with the paper's pictures."""
    kind, hour = _riskiest_hour(found)
    changes = [_histogram(found, kind, hour, lead) for lead in (0, 1) if hour + lead < 24]
    return Page(
        title=found.sessions.path.name,
        kind="Charging log",
        lead=found.advice.reason,
        notices=[Notice("warning", "Check these", found.notes)] if found.notes else [],
        headlines=_headlines(found),
        sections=[
            Section("Promises", _promises(found.trial) if found.trial else []),
            Section("Typical days", [_typical_days(found), _within_hours(found, kind, hour)]),
            Section("The change", [*changes, shapes_table(found)]),
            Section("The log", [log_facts(found), _growth(found)]),
        ],
    )


def _headlines(found: Appraisal) -> list[Headline]:
    name, sessions = found.advice.ambiguity_set, found.sessions
    headlines = [Headline("Recommended set", name)]
    if found.trial:
        score = found.trial.scores[name]
        kept = f"kept {percent(score.kept_share, 2)} of the time"
        headlines.append(Headline("Promised", percent(score.promised_share, 0), "of cars", kept))
    faulty = sum(count for why, count in sessions.dropped.items() if why != "outside_dates")
    chargers = f"{number(found.mean_chargers)} chargers"
    return [
        *headlines,
        Headline("Sessions", f"{sessions.kept:,}", note=f"{faulty:,} more were unusable"),
        Headline("Plugged in", percent(found.plugged_share, 0), "of the time", chargers),
    ]


def _days(found: Appraisal, kind: DayKind) -> Ints:
    return np.flatnonzero(found.logged & (found.kinds == kind))


def _riskiest_hour(found: Appraisal) -> tuple[DayKind, int]:
    """The hour in which most cars leave, on the commonest kind of day."""
    kind = DayKind(int(np.bincount(found.kinds[found.logged]).argmax()))
    days = _days(found, kind)
    return kind, int(
        np.argmin([hourly_changes(found.occupancy, h)[days].mean() for h in range(24)])
    )


def _promises(trial: Backtest) -> list[Block]:
    colours = assign_colours(trial.scores)
    charts = [
        Chart(
            f"Promises kept {when}",
            HOUR,
            Axis("Kept", "%"),
            [
                Line(name, 100 * score.kept_by_hour[kind], colours[name], x=range(24), markers=True)
                for name, score in trial.scores.items()
            ],
            limits=[Limit("Target", 100 * (1 - trial.risk))],
            half=True,
        )
        for kind, when in enumerate(("on weekdays", "at weekends"))
        if not np.isnan(trial.scores["dro"].kept_by_hour[kind]).all()
    ]
    return [backtest_table(trial), *charts]


def _typical_days(found: Appraisal) -> Chart:
    share = 100 * found.occupancy.cars.reshape(-1, DAY_MARKS) / found.chargers.daily[:, None]
    hours = np.arange(DAY_MARKS) / HOUR_MARKS
    traces: list[Trace] = []
    for kind, colour in zip(DayKind, PALETTE, strict=False):
        if len(days := _days(found, kind)):
            low, high = np.quantile(share[days], [0.1, 0.9], axis=0)
            name = kind.name.capitalize()
            traces.append(Line(name, share[days].mean(axis=0), colour, x=hours))
            traces.append(Band(f"{name}, 8 in 10", low, high, colour, x=hours))
    return Chart(
        "Chargers with a car",
        HOUR,
        Axis("Plugged in", "%", from_zero=True),
        traces,
        caption="The mean of each kind of day, and the range that holds eight days in ten.",
        half=True,
    )


def _within_hours(found: Appraisal, kind: DayKind, hour: int) -> Chart:
    days = _days(found, kind)
    falls = hourly_changes(found.occupancy, hour)[days].mean(axis=1)
    day = days[np.argsort(falls, kind="stable")[len(days) // 2]]
    hours = np.arange(max(hour - 2, 0), min(hour + 3, 24))
    cars = found.occupancy.cars.reshape(-1, 24, HOUR_MARKS)[day, hours]
    marks = hours[0] + np.arange(cars.size) / HOUR_MARKS
    return Chart(
        f"Five-minute and hourly counts on {date_of(found.occupancy.days[day])}",
        Axis("Hour of the day", "h", extra={"dtick": 1}),
        CARS,
        [
            Line("Every five minutes", cars.ravel(), INK, x=marks),
            Line(
                "Hourly mean", cars.mean(axis=1).repeat(HOUR_MARKS), PALETTE[1], marks, extra=STEPS
            ),
        ],
        caption="A middling day, around the hour in which most cars leave. A promise of the "
        "hourly mean fails wherever the count is below it.",
        half=True,
    )


def _histogram(found: Appraisal, kind: DayKind, hour: int, lead: int) -> Chart:
    changes = hourly_changes(found.occupancy, hour, lead)[_days(found, kind)].ravel()
    width = int(np.ptp(changes)) // MOST_BARS + 1  # whole cars, or the bars would alias
    counts = np.bincount((changes - changes.min()) // width)
    middles = changes.min() + width * np.arange(len(counts)) + (width - 1) / 2
    return Chart(
        f"From {name_hour(kind, hour)} to the {('coming', 'following')[lead]} hour",
        Axis("Change", "cars"),
        Axis("Five-minute marks", "%"),
        [Bars("Five-minute marks", 100 * counts / len(changes), PALETTE[0], x=middles)],
        caption=f"Mean {number(changes.mean())} cars, standard deviation {number(changes.std())}.",
        half=True,
    )


def _growth(found: Appraisal) -> Chart:
    dates = pd.DatetimeIndex(np.array(found.occupancy.days, dtype="datetime64[D]"))
    daily = pd.Series(found.occupancy.cars.reshape(-1, DAY_MARKS).max(axis=1))
    peaks = daily.rolling(7, center=True, min_periods=1).max()
    return Chart(
        "The fleet over time",
        Axis("Date", kind="date"),
        Axis("Number", from_zero=True),
        [
            Line("Most cars in a week", peaks, GREY, x=dates),
            Line("Chargers", found.chargers.daily, PALETTE[0], x=dates),
        ],
        half=True,
    )
