"""Relax, round, and search only for what is still unproven."""

from dataclasses import replace
from typing import Literal

import numpy as np

from engine.solvers.pricing import least_marginal_costs
from engine.solvers.programme import Programme
from engine.solvers.requests import Guide, Prior, Settings, Solution, UnsolvedError
from engine.solvers.rounding import completed, relax_and_round, try_expected
from engine.solvers.searching import dive_from, search
from engine.solvers.standing import ROUND_OFF, Candidate, Standing
from formulations.tree import Floats

SOME_INTEGERS, FAR = 100, 0.02
"""With more, a rounded plan this far from the bound is worth a dive too."""


def solve(
    programme: Programme, settings: Settings, guide: Guide, prior: Prior | None = None
) -> Solution:
    """The best plan found, with its proven gap. Raises UnsolvedError where there is none."""
    try:
        return _solve(Standing(programme, settings, guide), prior or Prior())
    except UnsolvedError as error:
        if error.status == "time_limit":
            raise
    solution = _solve(Standing(programme.eased(ROUND_OFF), settings, guide), prior or Prior())
    note = f"limits eased by {ROUND_OFF:g} of their size, against round-off in the carried state"
    return replace(solution, note="; ".join(filter(None, [note, solution.note])))


def relaxation(programme: Programme, settings: Settings, guide: Guide) -> Prior:
    """Only the first step of `solve`."""
    standing = Standing(programme, settings, guide)
    attempt, plan = standing.relaxation()
    if plan is None:
        raise UnsolvedError(attempt.status, "; ".join(standing.notes))
    return Prior(bound=attempt.bound, relaxed=plan.point)


def _solve(standing: Standing, prior: Prior) -> Solution:
    relaxed = _round(standing, prior)
    status = _search(standing, relaxed)
    if standing.best is None:
        if status == "interrupted":
            raise KeyboardInterrupt
        raise UnsolvedError(status if status != "solved" else "trouble", "; ".join(standing.notes))

    unproven: Literal["time_limit", "feasible"]
    unproven = "time_limit" if status == "time_limit" else "feasible"
    return Solution(
        point=standing.best.point,
        objective=standing.best.objective,
        solver=standing.solver,
        status="optimal" if standing.proven() else unproven,
        gap=standing.gap(),
        bound=standing.bound,
        marginal_costs=_marginal_costs(standing, relaxed, standing.best),
        note="; ".join(standing.notes + ["stopped by Ctrl-C"] * (status == "interrupted")),
        interrupted=status == "interrupted",
    )


def _round(standing: Standing, prior: Prior) -> Candidate | None:
    """Tries the integers already at hand first. Gives the relaxed plan, if one was needed."""
    standing.bound, pricing = prior.bound, standing.settings.pricing
    if standing.undecided and prior.integers is not None:
        standing.offer(completed(standing, prior.integers))
    elif not standing.undecided and standing.settings.name != "scip":
        try_expected(standing)
    if standing.large and prior.relaxed is not None and pricing == "fixed":
        return Candidate(prior.relaxed, prior.bound, _unknown(standing))
    dive_gives_bound = standing.large and standing.by_simplex
    if pricing == "relaxed" or not (standing.proven() or dive_gives_bound):
        return relax_and_round(standing)
    return None


def _search(standing: Standing, relaxed: Candidate | None) -> str:
    name, status = standing.settings.name, "solved"
    far = name != "clarabel" and standing.open.sum() > SOME_INTEGERS and standing.gap() > FAR
    if (standing.large or far) and not standing.proven():
        status = dive_from(standing, relaxed)

    asked = name == "scip" or (name == "highs" and standing.solver != "highs")
    unsettled = standing.best is None or (name != "clarabel" and not standing.proven())
    if (asked or unsettled) and status in ("solved", "trouble"):
        if name == "clarabel" and relaxed:
            raise UnsolvedError("trouble", "rounding found no plan; set solver.name to auto")
        status = search(standing, relaxed)
    return status


def _marginal_costs(standing: Standing, relaxed: Candidate | None, best: Candidate) -> Floats:
    fixed = standing.settings.pricing == "fixed"
    plan = best if fixed else relaxed
    if plan is None or not standing.settings.least_prices:
        return plan.marginal_costs if plan else _unknown(standing)
    priced = standing.programme.fixed(standing.open & fixed & (best.point % 1 == 0), best.point)
    least = least_marginal_costs(priced)
    return plan.marginal_costs if least is None else least


def _unknown(standing: Standing) -> Floats:
    return np.full(len(standing.programme.cost), np.nan)
