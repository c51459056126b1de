"""Whether the next hour's change looks normal, or at least has one peak (the paper's Table II)."""

from dataclasses import dataclass

import numpy as np
from diptest import diptest
from scipy.stats import binom, shapiro

from forecasting.clock import Floats
from forecasting.fleets.days import HOUR_MARKS, Ints, day_kinds, logged_days
from forecasting.fleets.occupancy import Occupancy

LEVEL = 0.05
BANDS = (0, LEVEL, 0.5, 0.95, 1)
FEWEST_DAYS, MOST_DAYS = 4, 5000  # the limits of the two tests


@dataclass(frozen=True)
class ShapeTest:
    """A p-value for each weekday and weekend hour; NaN where days are few or nothing changes."""

    p_values: Floats

    @property
    def counts(self) -> list[int]:
        """The hours in each of `BANDS`."""
        counts, _ = np.histogram(self.p_values[~np.isnan(self.p_values)], BANDS)
        return [int(count) for count in counts]

    @property
    def tested(self) -> int:
        """The hours that could be tested."""
        return sum(self.counts)

    @property
    def refuted(self) -> bool:
        """Whether more hours reject the shape than chance explains."""
        return bool(binom.sf(self.counts[0] - 1, self.tested, LEVEL) < LEVEL)


def examine_shapes(occupancy: Occupancy, kinds: Ints | None = None) -> tuple[ShapeTest, ShapeTest]:
    """Shapiro-Wilk's test of normality and Hartigan's dip test of unimodality.

    Both assume independent samples, and the marks of one hour are not, so each day gives one.
    `kinds` tells weekdays from the weekend, which is otherwise Saturday and Sunday.
    """
    random = np.random.default_rng(0)
    logged = logged_days(occupancy.daily_arrivals)
    kinds = day_kinds(np.array(occupancy.days)) if kinds is None else kinds
    normal, unimodal = np.full((2, 2, 24), np.nan)
    for kind, hour in np.ndindex(2, 24):
        changes = hourly_changes(occupancy, hour)[logged & (kinds == kind)][-MOST_DAYS:]
        sample = changes[np.arange(len(changes)), random.integers(HOUR_MARKS, size=len(changes))]
        if len(sample) >= FEWEST_DAYS and np.ptp(sample) > 0:
            normal[kind, hour] = shapiro(sample).pvalue
            # Whole cars would each look like a peak of their own unless spread over their unit.
            unimodal[kind, hour] = diptest(sample + random.uniform(-0.5, 0.5, len(sample)))[1]
    return ShapeTest(normal), ShapeTest(unimodal)


def hourly_changes(occupancy: Occupancy, hour: int, lead: int = 0) -> Ints:
    """The change from this hour to each mark of the hour `lead` later that day, a row a day."""
    cars = occupancy.cars.reshape(-1, 24, HOUR_MARKS)
    return cars[:, hour + lead] - cars[:, hour, :1]
