"""Many comparisons go in; the one nearest to failing comes out as a check."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import wraps

import numpy as np
from numpy.typing import ArrayLike

from validation.files import Array
from validation.report import Check, Status
from validation.run import Run

SEVERITY = ("not applicable", "pass", "warning", "fail")
TINY = 1e-300


class Tally:
    """The worst comparison so far, in multiples of its own tolerance."""

    def __init__(self, name: str, title: str, run: Run) -> None:
        self.times, self.judged = run.table.text("time"), run.lead >= 0
        self.worst = Check(name, title, "not applicable")
        self.excess = -np.inf
        self.notes: list[str] = []

    def gauge(self, component: str | None, unit: str, tolerance: Array | float) -> "Gauge":
        return Gauge(self, component, unit, tolerance, self.judged)

    def note(self, text: str) -> None:
        self.notes.append(text)

    def flag(self, status: Status, message: str, component: str | None = None) -> None:
        """Record a finding that has no size."""
        found = Check(self.worst.name, self.worst.title, status, component=component)
        self.offer(replace(found, message=message), np.inf if status != "pass" else -np.inf)

    def is_worse(self, status: Status, excess: float) -> bool:
        return (SEVERITY.index(status), excess) > (SEVERITY.index(self.worst.status), self.excess)

    def offer(self, found: Check, excess: float) -> None:
        if self.is_worse(found.status, excess):
            self.worst, self.excess = found, excess

    def check(self) -> Check:
        message = " ".join(filter(None, [self.worst.message, *self.notes]))
        return replace(self.worst, message=message)


@dataclass(frozen=True)
class Gauge:
    """Compares one component's figures, in one unit. NaN breaches every comparison."""

    tally: Tally
    component: str | None
    unit: str
    tolerance: Array | float
    rows: ArrayLike
    breach: Status = "fail"

    def where(self, rows: ArrayLike) -> "Gauge":
        return replace(self, rows=np.logical_and(self.rows, rows))

    def warning(self) -> "Gauge":
        return replace(self, breach="warning")

    def at_most(self, what: str, value: ArrayLike, limit: ArrayLike) -> None:
        self._compare(what, "at most", (value, limit, np.subtract(limit, value)))

    def at_least(self, what: str, value: ArrayLike, limit: ArrayLike) -> None:
        self._compare(what, "at least", (value, limit, np.subtract(value, limit)))

    def between(self, what: str, value: ArrayLike, low: ArrayLike, high: ArrayLike) -> None:
        self.at_least(what, value, low)
        self.at_most(what, value, high)

    def equal(self, what: str, value: ArrayLike, due: ArrayLike) -> None:
        self._compare(what, "due", (value, due, -np.abs(np.subtract(value, due))))

    def _compare(self, what: str, relation: str, figures: tuple[ArrayLike, ...]) -> None:
        margin = np.asarray(figures[2])
        excess = -margin / np.maximum(self.tolerance, TINY)
        excess = np.where(np.isfinite(margin + 0 * self.tolerance), excess, np.inf)
        excess = np.where(self.rows, np.maximum(excess, -1 / TINY), -np.inf)
        row = int(excess.argmax())
        worst = float(excess.flat[row])
        status = self.breach if worst > 1 else "pass"
        if worst == -np.inf or not self.tally.is_worse(status, worst):
            return
        value, limit, room = (np.broadcast_to(each, excess.shape).flat[row] for each in figures)
        unit = f" {self.unit}" if self.unit else ""
        message = f"{what} is {value:,.9g}{unit} ({relation}: {limit:,.9g})."
        if (count := np.count_nonzero(excess > 1)) > 1:
            message += f" {count:,} steps are affected."
        found = replace(
            self.tally.worst,
            status=status,
            margin=float(room) + 0.0 if np.isfinite(room) else None,
            unit=self.unit,
            time=self.tally.times[row] if excess.ndim else None,
            component=self.component,
            message=message,
        )
        self.tally.offer(found, worst)


def check(
    name: str, title: str
) -> Callable[[Callable[[Run, Tally], None]], Callable[[Run], Check]]:
    """Make a check of a function that compares figures. If it compares none, it does not apply."""

    def decorate(compare: Callable[[Run, Tally], None]) -> Callable[[Run], Check]:
        @wraps(compare)
        def judge(run: Run) -> Check:
            tally = Tally(name, title, run)
            compare(run, tally)
            return tally.check()

        return judge

    return decorate
