"""The convex problem, by Clarabel."""

import threading
import time
from collections.abc import Iterator
from dataclasses import replace
from types import SimpleNamespace
from typing import Any

import clarabel
import numpy as np
from scipy import sparse

from engine.solvers.interruptible import interruptibly
from engine.solvers.programme import Attempt, Programme
from formulations.tree import Ints

FEASIBLE = 1e-7
"""The largest breach accepted, in rows scaled to a largest coefficient of 1."""
EXACT = 1e-8
"""The relative distance between primal and dual objectives at which a plan counts as exact."""
SMALL = 1200
"""Up to this many variables, a few more iterations cost little, and they keep round numbers in a
spec from coming back a hair over and binding the next plan."""
FAR = 1e7
"""A limit this far out, in a scaled row, stands for "unlimited" and only upsets the iterations.
It is left out of the solve but not out of the check."""
DISTANT = 10
"""Clarabel starts midway between a variable's bounds. Where a costly variable, such as lost load,
may be this many times its typical size, that start wastes a fifth of the iterations."""

SETTINGS: dict[str, dict[str, Any]] = {
    "fast": {
        "iterative_refinement_enable": False,
        "equilibrate_enable": False,  # the presolve has scaled the problem
        "direct_solve_method": "qdldl",
    },
    "refined": {"tol_feas": 1e-10, "tol_gap_rel": 1e-9, "direct_solve_method": "qdldl"},
    "cautious": {
        "tol_feas": 1e-10,
        "max_iter": 500,
        "max_step_fraction": 0.9,
        "equilibrate_enable": False,
        "static_regularization_constant": 1e-10,
    },
}
FINER = {"tol_gap_rel": 1e-11, "tol_gap_abs": 1e-11, "iterative_refinement_enable": True}


def solve_convex(programme: Programme, deadline: float, gap: float = EXACT) -> Attempt:
    """Ignores integrality. An answer that fails our own residual check is retried more safely."""
    if not len(programme.cost):
        if programme.violation(np.zeros(0)) > FEASIBLE:
            return Attempt("infeasible")
        return Attempt("solved", np.zeros(0), programme.offset, np.zeros(len(programme.limits)))
    troubles: list[str] = []
    small = len(programme.cost) <= SMALL and gap <= EXACT
    for name, posed in _tries(programme):
        limits = {"tol_gap_rel": gap, "time_limit": max(deadline - time.monotonic(), 0)}
        answer = _call(posed, limits | SETTINGS[name] | (FINER if small and not troubles else {}))
        status, point = str(answer.status), np.array(answer.x)
        note = f"Clarabel: {', '.join(troubles)}; retried with {name} settings" if troubles else ""
        if status == "MaxTime":
            return Attempt("time_limit", note=note)
        if status == "PrimalInfeasible" and name != "fast":
            return Attempt("infeasible")
        if status.endswith(("Solved", "Progress")) and _is_accurate(programme, answer, point, gap):
            rows = programme.linear_rows
            duals = np.array(answer.z)
            duals = np.concatenate([duals[:rows], duals[len(duals) - programme.cones.sum() :]])
            return Attempt("solved", point, answer.obj_val_dual + programme.offset, duals, note)
        if posed is programme:
            troubles.append("inaccurate" if status == "Solved" else status)
    return Attempt("trouble", note=f"Clarabel: {', '.join(troubles)}")


def _tries(programme: Programme) -> Iterator[tuple[str, Programme]]:
    """First without the distant bounds: an answer that keeps them anyway is the answer."""
    upper = programme.upper
    distant = (upper > DISTANT) & (upper < FAR) & (programme.cost > 0) & ~programme.whole
    if distant.any():
        yield "fast", replace(programme, upper=np.where(distant, np.inf, upper))
    for name in SETTINGS:
        yield name, programme


def _is_accurate(programme: Programme, answer: Any, point: np.ndarray, gap: float) -> bool:
    distance = abs(answer.obj_val - answer.obj_val_dual) / max(abs(answer.obj_val), 1)
    return bool(
        programme.violation(point) <= FEASIBLE
        and distance <= 10 * gap
        and answer.r_dual <= FEASIBLE
    )


def _call(programme: Programme, options: dict[str, Any]) -> Any:
    size, rows = len(programme.cost), programme.linear_rows
    below, above = np.flatnonzero(programme.lower > -FAR), np.flatnonzero(programme.upper < FAR)
    limits = programme.limits.copy()
    at_most = limits[programme.equalities : rows]
    at_most[at_most > FAR] = np.inf
    bounds = [limits[:rows], -programme.lower[below], programme.upper[above], limits[rows:]]
    cones = [
        clarabel.ZeroConeT(programme.equalities),
        clarabel.NonnegativeConeT(rows - programme.equalities + len(below) + len(above)),
        *map(clarabel.SecondOrderConeT, programme.cones.tolist()),
    ]
    settings = clarabel.DefaultSettings()
    for name, value in ({"verbose": False, "max_threads": 1} | options).items():
        setattr(settings, name, value)
    solver = clarabel.DefaultSolver(
        _as_lists(sparse.csc_array((size, size))),
        programme.cost.tolist(),
        _as_lists(_with_bounds(programme, below, above)),
        np.concatenate(bounds).tolist(),
        cones,
        settings,
    )
    stopped = threading.Event()
    solver.set_termination_callback(lambda _: stopped.is_set())
    return interruptibly(solver.solve, stopped.set)


def _with_bounds(programme: Programme, below: Ints, above: Ints) -> sparse.csc_array:
    """The matrix, with a row for each of these variables' bounds between its rows and its cones."""
    matrix, rows, count = programme.matrix, programme.linear_rows, len(below) + len(above)
    split, signs = matrix.indptr[rows], np.repeat([-1.0, 1.0], [len(below), len(above)])
    data = [matrix.data[:split], signs, matrix.data[split:]]
    indices: list[Any] = [matrix.indices[:split], below, above, matrix.indices[split:]]
    starts = [matrix.indptr[:rows], split + np.arange(count), matrix.indptr[rows:] + count]
    shape = matrix.shape[0] + count, matrix.shape[1]
    arrays = np.concatenate(data), np.concatenate(indices), np.concatenate(starts)
    return sparse.csr_array(arrays, shape).tocsc()


def _as_lists(matrix: sparse.csc_array) -> SimpleNamespace:
    """Clarabel copies its input item by item, which is several times quicker from lists."""
    parts = {name: getattr(matrix, name).tolist() for name in ("data", "indices", "indptr")}
    return SimpleNamespace(**parts, shape=matrix.shape, has_canonical_format=True)
