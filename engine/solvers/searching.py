"""Searches among the integers, for what rounding has not proven. Each gives its status."""

import math
from collections.abc import Callable

import numpy as np

from engine.solvers.branching import solve_mixed
from engine.solvers.diving import dive
from engine.solvers.highs import solve_outer
from engine.solvers.presolve import presolve
from engine.solvers.programme import Attempt, Hints, Programme
from engine.solvers.standing import ROUND_OFF, Candidate, Standing
from formulations.tree import Floats

SEARCH_SHARE = 0.98
"""Of the gap. The rest leaves room for the polish to restore exact feasibility."""
MOST_REFINEMENTS = 12


def dive_from(standing: Standing, relaxed: Candidate | None) -> str:
    standing.solver = "highs"
    return _branch(standing, dive, 0, _near(standing, relaxed)).status


def search(standing: Standing, relaxed: Candidate | None) -> str:
    """By HiGHS, on tangents that are refined until the cones hold; or failing that by SCIP."""
    name, near = standing.settings.name, _near(standing, relaxed)
    by_highs = name == "highs" or (name == "auto" and (standing.large or not standing.conic))
    gap = SEARCH_SHARE * standing.settings.gap
    for refinement in range(MOST_REFINEMENTS if by_highs else 0):
        standing.solver = "highs"
        attempt = _branch(standing, solve_outer, gap * 0.8**refinement, near)
        if attempt.status not in ("solved", "trouble") or standing.proven():
            return attempt.status
        if attempt.point is None or not standing.conic:
            break
        near += [attempt.point, *_near(standing, None)]
    standing.solver = "scip"
    attempt = _branch(standing, solve_mixed, gap, near)
    if attempt.status == "trouble" and not standing.proven():
        attempt = _branch(standing, solve_mixed, gap, near, thorough=True)
    return attempt.status


def _near(standing: Standing, relaxed: Candidate | None) -> list[Floats]:
    return [plan.point[standing.presolved.variables] for plan in (relaxed, standing.best) if plan]


def _branch(
    standing: Standing,
    solver: Callable[[Programme, float, float, Hints], Attempt],
    gap: float,
    near: list[Floats],
    thorough: bool = False,
) -> Attempt:
    """The search's integers are kept, and the rest is redone for accuracy and prices."""
    hints = _hints(standing, gap, near, thorough)
    attempt = solver(standing.presolved.programme, gap, standing.deadline, hints)
    standing.note(attempt)
    standing.bound = max(standing.bound, attempt.bound)
    if attempt.point is None:
        return attempt
    point = standing.presolved.point(attempt.point)
    point[standing.open] = point[standing.open].round()
    if not (
        standing.best and np.array_equal(point[standing.open], standing.best.point[standing.open])
    ):
        standing.offer(standing.given(point, math.inf))
    if standing.best is None and solver is solve_mixed:
        standing.offer(_barely(standing, point))
    return attempt


def _hints(standing: Standing, gap: float, near: list[Floats], thorough: bool) -> Hints:
    start, enough = None, math.inf
    if best := standing.best:
        point = best.point
        # The integers that a plan can do without may have been left fractional.
        if (spare := standing.open & (point % 1 != 0)).any():
            point = np.where(spare, standing.guide.guess(point), point)
        start = point[standing.presolved.variables]
        enough = best.objective - abs(best.objective) * gap / (1 + gap)
    settings = standing.settings
    easy = not (standing.large or standing.conic or thorough)
    return Hints(start, near, settings.seed, thorough, settings.report, enough=enough, easy=easy)


def _barely(standing: Standing, point: Floats) -> Candidate | None:
    """For integers that are feasible only within the search's tolerance."""
    presolved = presolve(standing.programme.eased(10 * ROUND_OFF).fixed(standing.open, point))
    standing.notes.append(f"limits eased by {10 * ROUND_OFF:g} of their size, to price SCIP's plan")
    return standing.convex(presolved, math.inf)[1] if presolved else None
