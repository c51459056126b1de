"""Plans from convex solves alone, with integers that are guessed."""

from itertools import product

import numpy as np

from engine.solvers.interior import EXACT
from engine.solvers.presolve import presolve
from engine.solvers.requests import UnsolvedError
from engine.solvers.standing import NEGLIGIBLE, Candidate, Standing
from formulations.tree import Floats, Mask

INTEGRAL = 1e-4
FEW = 4
"""Binaries, whose every choice is solved sooner than a search solves its first LP."""


def try_expected(standing: Standing) -> None:
    """One solve in place of two, if its duals show that no other choice could gain much."""
    expected = standing.guide.expected()
    fixed = standing.open & ~np.isnan(expected)
    presolved = presolve(standing.programme.fixed(fixed, expected)) if fixed.any() else None
    if presolved is None:
        return
    attempt, plan = standing.convex(presolved, standing.deadline)
    if plan is None or (standing.open & ~fixed & ~standing.guide.unneeded(plan.point)).any():
        return
    # The duals bound the relaxation too, less what each variable could gain in its wider range.
    wide, narrow, costs = standing.programme, presolved.tightened, plan.marginal_costs
    further = np.where(costs > 0, wide.lower, wide.upper)
    moved = (further != np.where(costs > 0, narrow.lower, narrow.upper)) & (abs(costs) > EXACT)
    standing.best, standing.bound = (
        plan,
        attempt.bound + costs[moved] @ (further - plan.point)[moved],
    )


def relax_and_round(standing: Standing) -> Candidate | None:
    """Solves the convex problem for a bound, and rounds its answer. Gives the relaxed plan."""
    attempt, relaxed = standing.relaxation()
    if attempt.status == "infeasible" or (attempt.status == "time_limit" and not standing.best):
        raise UnsolvedError(attempt.status)
    if relaxed:
        standing.bound = max(standing.bound, attempt.bound)
        spare = standing.guide.unneeded(relaxed.point) & (standing.settings.name != "scip")
        if not (standing.open & ~spare).any():
            standing.best = relaxed
        elif not (standing.proven() or standing.large):
            standing.offer(completed(standing, _first_guess(standing, relaxed.point)))
            _round_again(standing)
            if standing.settings.name == "auto" and not (standing.undecided or standing.proven()):
                _try_each_choice(standing, standing.open & ~spare)
    return relaxed


def completed(standing: Standing, guess: Floats) -> Candidate | None:
    """Fixes the integers that were guessed, and then rounds up the rest."""
    plan = standing.given(guess, standing.deadline)
    if plan and np.isnan(guess[standing.open]).any():
        return standing.given(np.ceil(plan.point - INTEGRAL), standing.deadline)
    return plan


def _first_guess(standing: Standing, relaxed: Floats) -> Floats:
    nearest = relaxed.round()
    integral = np.abs(relaxed - nearest)[standing.open].max() < INTEGRAL
    return nearest if integral else standing.guide.guess(relaxed)


def _round_again(standing: Standing) -> None:
    """A guess made from the rounded plan may be better than one made from the relaxed plan."""
    while standing.best and not standing.proven():
        guess = standing.guide.guess(standing.best.point)
        changed = np.abs(guess - standing.best.point)[standing.open] > INTEGRAL
        plan = completed(standing, guess) if changed.any() else None
        if plan is None or plan.objective > standing.best.objective - NEGLIGIBLE:
            return
        standing.best = plan


def _try_each_choice(standing: Standing, binaries: Mask) -> None:
    """Every plan makes one of these choices, so the least of their bounds is a bound."""
    if (count := int(binaries.sum())) > FEW:
        return
    values, bounds = np.zeros(len(binaries)), []
    for choice in product((0, 1), repeat=count):
        values[binaries] = choice
        if presolved := presolve(standing.programme.fixed(binaries, values)):
            attempt, plan = standing.convex(presolved, standing.deadline)
            if attempt.status != "infeasible":
                bounds.append(attempt.bound)
            if plan and standing.guide.unneeded(plan.point)[standing.open & ~binaries].all():
                standing.offer(plan)
    standing.bound = max(standing.bound, min(bounds, default=-np.inf))
