"""How a solve stands: its best plan, its proven bound, and the convex solves that improve them."""

import math
import time
from dataclasses import dataclass

import numpy as np

from engine.solvers.highs import solve_linear
from engine.solvers.interior import EXACT, solve_convex
from engine.solvers.presolve import Presolved, presolve
from engine.solvers.programme import Attempt, Programme
from engine.solvers.requests import Guide, Settings, UnsolvedError
from formulations.tree import Floats

GAP_TOLERANCE = 1e-6
"""The solvers' own accuracy. A gap of 0 is proven to within this."""
NEGLIGIBLE = 1e-6
"""A difference in the scaled objective too small to measure, as where a plan costs nothing."""
ROUND_OFF = 5e-8
MANY_INTEGERS = 1500
"""With more, rounding seldom proves a gap, and HiGHS on tangents beats SCIP on cones."""


@dataclass(frozen=True)
class Candidate:
    point: Floats
    objective: float
    marginal_costs: Floats


class Standing:
    """`open` marks the integers that the presolve left free.

    It is `undecided` if some of them are not of the kind that a plan can often do without.
    """

    def __init__(self, programme: Programme, settings: Settings, guide: Guide) -> None:
        presolved = presolve(programme)
        if presolved is None:
            raise UnsolvedError("infeasible")
        self.presolved, self.programme = presolved, presolved.tightened
        self.settings, self.guide = settings, guide
        self.deadline = time.monotonic() + settings.time_limit_s
        self.open = self.programme.whole & (self.programme.lower < self.programme.upper)
        self.undecided = bool((self.open & ~guide.unneeded()).any())
        self.conic = len(presolved.programme.cones) > 0
        self.large = settings.name != "clarabel" and self.open.sum() > MANY_INTEGERS
        self.by_simplex = not self.conic and (settings.name == "highs" or self.large)

        self.best: Candidate | None = None
        self.bound = -np.inf
        self.solver = "clarabel"
        self.notes: list[str] = []

    def offer(self, plan: Candidate | None) -> None:
        if plan and (self.best is None or plan.objective < self.best.objective):
            self.best = plan

    def note(self, attempt: Attempt) -> None:
        if attempt.note:
            self.notes.append(attempt.note)

    def gap(self) -> float:
        if self.best is None:
            return math.inf
        distance = max(self.best.objective - self.bound - NEGLIGIBLE, 0)
        return distance / max(abs(self.best.objective), NEGLIGIBLE)

    def proven(self) -> bool:
        return self.gap() <= self.settings.gap + GAP_TOLERANCE

    def relaxation(self) -> tuple[Attempt, Candidate | None]:
        """One that gives only a bound and a guess need not be solved to the last digit."""
        rough = self.undecided and self.settings.pricing == "fixed"
        gap = min(max(self.settings.gap / 50, EXACT), 1e-4) if rough else EXACT
        return self.convex(self.presolved, self.deadline, gap)

    def given(self, integers: Floats, deadline: float) -> Candidate | None:
        """The best plan with these integers fixed; NaN leaves one free."""
        values = np.clip(integers, self.programme.lower, self.programme.upper)
        presolved = presolve(self.programme.fixed(self.open & ~np.isnan(values), values))
        return self.convex(presolved, deadline)[1] if presolved else None

    def convex(
        self, presolved: Presolved, deadline: float, gap: float = EXACT
    ) -> tuple[Attempt, Candidate | None]:
        """The simplex method takes over where Clarabel is in trouble, and gives prices too."""
        attempt = Attempt("trouble")
        if not (self.by_simplex and len(presolved.programme.cost)):
            self.note(attempt := solve_convex(presolved.programme, deadline, gap))
        if attempt.status == "trouble":
            self.note(attempt := solve_linear(presolved.programme, deadline))
            self.solver = "highs" if self.solver == "clarabel" else self.solver
        if attempt.point is None or attempt.duals is None:
            return attempt, None
        point = presolved.point(attempt.point)
        marginal_costs = presolved.marginal_costs(attempt.duals)
        return attempt, Candidate(point, self.programme.objective(point), marginal_costs)
