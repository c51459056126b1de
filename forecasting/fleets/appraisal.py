"""All that can be said of a charging log on its own: how much may safely be promised from it."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from forecasting.errors import DataError
from forecasting.fleets.advice import FEWEST_TESTED_DAYS, Advice, name_hour, recommend
from forecasting.fleets.backtest import Backtest, backtest
from forecasting.fleets.chargers import ChargerCount, count_chargers
from forecasting.fleets.days import (
    DAY_MARKS,
    YEAR_DAYS,
    Flags,
    Ints,
    date_of,
    day_kinds,
    day_of,
    holiday_notes,
    logged_days,
    week_kinds,
)
from forecasting.fleets.history import fit_moments, fitting_notes, training_days
from forecasting.fleets.occupancy import Occupancy, count_cars
from forecasting.fleets.sessions import Sessions, read_sessions
from forecasting.fleets.shapes import BANDS, ShapeTest, examine_shapes
from forecasting.fleets.sources import LoggedFleet


@dataclass(frozen=True)
class Appraisal:
    """`trial` starts where the user asked, or else half-way through a log that is long enough."""

    sessions: Sessions
    occupancy: Occupancy
    kinds: Ints
    logged: Flags
    chargers: ChargerCount
    normal: ShapeTest
    unimodal: ShapeTest
    trial: Backtest | None
    advice: Advice
    notes: tuple[str, ...]

    @property
    def mean_chargers(self) -> float:
        """The chargers behind the log on an average day."""
        return float(self.chargers.daily[self.logged].mean())

    @property
    def plugged_share(self) -> float:
        """The share of the time for which the average charger has a car."""
        cars = self.occupancy.cars.reshape(-1, DAY_MARKS)[self.logged]
        return float(cars.mean() / self.mean_chargers)

    def summary(self, with_backtest: bool) -> dict[str, Any]:
        """Plain data for JSON."""
        sessions = self.sessions
        tests = {"normality": self.normal, "unimodality": self.unimodal}
        summary: dict[str, Any] = {
            "sessions": sessions.kept,
            "dropped": sessions.dropped,
            "shortened": sessions.shortened,
            "plugged_hours": sessions.plugged_hours,
            "first_day": date_of(sessions.days[0]).isoformat(),
            "last_day": date_of(sessions.days[-1]).isoformat(),
            "chargers": self.mean_chargers,
            "chargers_counted_by": self.chargers.method,
            "plugged_share": self.plugged_share,
            "tests": {"p_value_bands": list(BANDS)} | {k: test.counts for k, test in tests.items()},
            "recommended": {"set": self.advice.ambiguity_set, "reason": self.advice.reason},
            "warnings": list(self.notes),
        }
        if with_backtest and self.trial:
            summary["risk"] = self.trial.risk
            summary["empirical_fallback_share"] = self.trial.fallback_share
            summary["backtest"] = {
                name: {
                    "promised_share": score.promised_share,
                    "share_of_hindsight": score.share_of_hindsight,
                    "kept_share": score.kept_share,
                    "worst_hour_kept_share": score.worst_hour_kept_share,
                    "worst_hour": name_hour(*score.worst_hour),
                }
                for name, score in self.trial.scores.items()
            }
        return summary


def appraise(fleet: LoggedFleet, risk: float, factors: Mapping[str, float]) -> Appraisal:
    """Describe a log, and try each set on its days from `train_until` on."""
    sessions = read_sessions(fleet.log)
    occupancy = count_cars(sessions.start, sessions.end, sessions.days)
    kinds = day_kinds(np.array(sessions.days), fleet.holidays)
    logged = logged_days(occupancy.daily_arrivals)
    if not logged.any():
        raise DataError(f"{sessions.path}: no session spans a five-minute mark; check the ends")
    chargers = count_chargers(sessions, occupancy, fleet.logged_chargers, len(sessions.days))
    first = _first_tested_day(fleet, sessions, logged)
    trial = None if first is None else backtest(occupancy, kinds, first, risk, factors)
    notes = fitting_notes(
        fit_moments(occupancy.cars.astype(float), occupancy, kinds[:first]), kinds
    )
    if trial and trial.fallback_share:
        notes.append(
            f"history is too short for this risk in {trial.fallback_share:.0%} of the hours "
            "tested, where empirical falls back to dro"
        )
    normal, unimodal = examine_shapes(occupancy, week_kinds(kinds, sessions.days))
    return Appraisal(
        sessions=sessions,
        occupancy=occupancy,
        kinds=kinds,
        logged=logged,
        chargers=chargers,
        normal=normal,
        unimodal=unimodal,
        trial=trial,
        advice=recommend(trial, normal, unimodal),
        notes=(
            *sessions.notes,
            *chargers.notes,
            *(f"{sessions.path.name}: {n}" for n in notes),
            *holiday_notes(np.array(sessions.days), fleet.holidays),
        ),
    )


def _first_tested_day(fleet: LoggedFleet, sessions: Sessions, logged: Flags) -> int | None:
    if fleet.train_until is None:
        days = np.flatnonzero(logged)
        enough = len(days) >= 2 * FEWEST_TESTED_DAYS
        return int(days[-min(len(days) // 2, YEAR_DAYS)]) if enough else None
    first = training_days(sessions, day_of(fleet.train_until))
    if not logged[first:].any():
        raise DataError(
            f"{sessions.path}: no sessions from {date_of(day_of(fleet.train_until))} on to test "
            f"with, as the log ends on {date_of(sessions.days[-1])}; give an earlier date"
        )
    return first
