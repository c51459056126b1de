"""Promises for each coming hour, made on days that the forecast has not seen, and their fate."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from forecasting.clock import Floats
from forecasting.fleets.days import (
    DAY_MARKS,
    HOUR_MARKS,
    DayKind,
    Ints,
    day_kinds,
    logged_days,
    week_kinds,
)
from forecasting.fleets.empirical import assured_cars
from forecasting.fleets.history import fit_moments
from forecasting.fleets.occupancy import Occupancy

NEXT_HOUR = np.arange(HOUR_MARKS)[None]


@dataclass(frozen=True)
class Score:
    """How one set fared. Hours are those of weekdays, then weekends; NaN where none was tested.

    Hindsight could have promised each hour's fewest cars, and no more.
    """

    promised: Floats  # cars, by tested day and hour
    promised_share: float
    kept_share: float
    kept_by_hour: Floats
    share_of_hindsight: float

    @property
    def worst_hour_kept_share(self) -> float:
        """The share kept in the worst of the 48 hours."""
        return float(np.nanmin(self.kept_by_hour))

    @property
    def worst_hour(self) -> tuple[DayKind, int]:
        """Which hour that is."""
        kind, hour = divmod(int(np.nanargmin(self.kept_by_hour)), 24)
        return DayKind(kind), hour


@dataclass(frozen=True)
class Backtest:
    """`fallback_share` is the share of hours in which `empirical` had to use `dro`.

    `kinds` says of each day tested whether it counts as a weekday or as the weekend.
    """

    days: Ints
    risk: float
    scores: dict[str, Score]
    fallback_share: float
    kinds: Ints


def backtest(
    occupancy: Occupancy, kinds: Ints, first: int, risk: float, factors: Mapping[str, float]
) -> Backtest:
    """Fit on the days before day `first` of the log, and promise on the rest, in raw counts.

    `factors` gives the deviations that each of the paper's sets holds back, `dro` among them.
    """
    moments = fit_moments(occupancy.cars.astype(float), occupancy, kinds[:first])
    days = first + np.flatnonzero(logged_days(occupancy.daily_arrivals)[first:])
    starts = days[:, None] * DAY_MARKS + np.arange(24) * HOUR_MARKS
    actual = occupancy.cars[starts[..., None] + NEXT_HOUR]
    forecast = np.array(
        [[moments.change(kind, h * HOUR_MARKS, NEXT_HOUR) for h in range(24)] for kind in DayKind]
    )[kinds[days]]
    expected, std = actual[..., 0] + forecast[..., 0, 0], forecast[..., 1, 0]
    promises = {name: np.maximum(expected - k * std, 0) for name, k in factors.items()}
    assured = np.array(
        [[assured_cars(occupancy, kinds, now, NEXT_HOUR, risk)[0] for now in day] for day in starts]
    )
    promises["empirical"] = np.where(np.isnan(assured), promises["dro"], assured)
    days, week = days + occupancy.days.start, week_kinds(kinds, occupancy.days)[days]
    scores = {name: score(promised, actual, days, week) for name, promised in promises.items()}
    return Backtest(days, risk, scores, float(np.isnan(assured).mean()), week)


def score(promised: Floats, actual: Floats | Ints, days: Ints, kinds: Ints | None = None) -> Score:
    """Judge promises by day and hour against the cars at each five-minute mark of the hour."""
    kept = (actual >= promised[..., None] - 1e-9).mean(axis=2)
    kinds = day_kinds(days) if kinds is None else kinds
    by_hour = [
        kept[kinds == kind].mean(axis=0) if kind in kinds else np.full(24, np.nan)
        for kind in (DayKind.WEEKDAY, DayKind.WEEKEND)
    ]
    share = promised.mean() / actual.mean() if actual.any() else 0.0
    fewest = actual.min(axis=2).mean()
    of_hindsight = float(promised.mean() / fewest) if fewest else 0.0
    return Score(promised, float(share), float(kept.mean()), np.array(by_hour), of_hindsight)
