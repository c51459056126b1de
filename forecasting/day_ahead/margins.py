"""How far below the centre to bid: the least margin that would have kept the promise so far."""

import math
from collections.abc import Callable

import numpy as np

from forecasting.clock import Floats
from forecasting.day_ahead.lows import Guess
from forecasting.fleets.days import YEAR_DAYS, Flags

MARGINS = np.linspace(-1, 10, 221)  # in spreads, boldest first
AIM = 0.8  # of the risk: a margin that just sufficed in the past fails half the time in future
UNSEEN_MISSES = 0.5  # so that a short clean record does not prove a low risk
LEARNING_DAYS = 14  # forecasts before this rest on too little to be judged
FORTNIGHT = 14
RECENT_DAYS = 28  # in which a miss may be named as the cause of low bids
ROUND_OFF = 1e-9


def days_needed(risk: float, per_day: int) -> int:
    """The fewest whole days of history before a gate with which this risk can be supported."""
    return LEARNING_DAYS + max(FORTNIGHT, math.ceil(UNSEEN_MISSES / (AIM * risk) / per_day))


class TrackRecord:
    """What each margin would have offered and missed, as known at each day's gate.

    Only blocks with a bid count, so the empty hours of a car park do not flatter the record.
    Bids are whole multiples of `grain`, since a part of a car needs the whole car.
    `to_size` rounds them by the market's rules. The bids that survive it have a record of their
    own, because a minimum size picks out the forecasts that were too hopeful.
    """

    def __init__(
        self,
        lows: Floats,
        guess: Guess,
        grain: Floats,
        blind: int,
        to_size: Callable[[Floats], Floats],
    ) -> None:
        self._lows, self._guess, self._grain, self._blind = lows, guess, grain, blind
        judged = ~np.isnan(lows)
        judged[:LEARNING_DAYS] = False
        daily = np.zeros((2, 2, len(lows), len(MARGINS)))
        for index, margin in enumerate(MARGINS):
            bids = self._bids(margin, guess) * judged
            for counts, mw in zip(daily, (bids, to_size(bids)), strict=True):
                counts[:, :, index] = (mw > 0).sum(axis=1), (mw > lows + ROUND_OFF).sum(axis=1)
        every, sized = np.cumsum(daily, axis=2)
        last = np.arange(len(lows)) - 1 + -blind // lows.shape[1]
        self._year, *self._parts = (
            so_far[:, last.clip(0)] - so_far[:, (last - days).clip(0)]
            for so_far, days in ((every, YEAR_DAYS), (every, FORTNIGHT), (sized, YEAR_DAYS))
        )

    def bids(self, risk: float) -> tuple[Floats, Flags]:
        """The bids, and the days on which any margin had a good enough record to bid at all."""
        margins, supported = self._margins(risk)
        return self._bids(margins[:, None], self._guess) * supported[:, None], supported

    def shortfalls(self, risk: float, days: range, forecast: Callable[[Floats], Guess]) -> Floats:
        """What each block lacked of its forecast, where it was a recent miss for these days' bids.

        A miss is judged by the boldest margin of the time, since it counts against that margin
        even once a wider one is in use. The first of a run lowers the forecast and so hides the
        rest: so one day at a time is made good, and the forecast made again.
        """
        first, per_day = max(days.start - RECENT_DAYS - 1, LEARNING_DAYS), self._lows.shape[1]
        margins, supported = self._margins(risk)
        used = margins[first : days.stop][supported[first : days.stop]]
        block = np.arange(self._lows.size).reshape(self._lows.shape)
        recent = (block >= first * per_day) & (block < days[-1] * per_day - self._blind)
        lacking, guess = np.zeros(self._lows.shape), self._guess
        while len(used):
            bids = self._bids(used.min(), guess)
            missed = recent & (lacking == 0) & (bids > self._lows + ROUND_OFF)
            if not missed.any():
                break
            missed[missed.any(axis=1).argmax() + 1 :] = False
            lacking = np.where(missed, np.maximum(guess.centre, bids) - self._lows, lacking)
            guess = forecast(self._lows + lacking)
        return lacking

    def _margins(self, risk: float) -> tuple[Floats, Flags]:
        offered, missed = self._year
        sound = missed + UNSEEN_MISSES <= AIM * risk * offered
        for offered, missed in self._parts:  # too few to prove a margin, but they can refute it
            sound &= missed <= AIM * risk * offered + 1
        return MARGINS[sound.argmax(axis=1)], sound.any(axis=1)

    def _bids(self, margin: float | Floats, guess: Guess) -> Floats:
        cars = (guess.centre - margin * guess.spread) / self._grain
        return np.asarray(np.nan_to_num(np.floor(cars + ROUND_OFF).clip(0) * self._grain))
