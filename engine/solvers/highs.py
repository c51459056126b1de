"""Linear problems by HiGHS, with tangents in place of any cones."""

import math
import threading
import time
from dataclasses import replace
from typing import Any

import highspy
import numpy as np
from scipy import sparse

from engine.solvers.interior import FEASIBLE
from engine.solvers.interruptible import interruptibly
from engine.solvers.programme import Attempt, Hints, Programme
from engine.solvers.tangents import around, flattened, touching

TURNS = (0.0, -0.08, 0.08, -0.25, 0.25)
MOST_ROUNDS = 80
EFFORTS = (
    "mip_allow_restart",
    "mip_heuristic_run_feasibility_jump",
    "mip_heuristic_run_rins",
    "mip_heuristic_run_root_reduced_cost",
)
"""On an easy search these take over two thirds of the time."""
_STATUSES = {
    "kOptimal": "solved",
    "kInfeasible": "infeasible",
    "kUnboundedOrInfeasible": "infeasible",
    "kTimeLimit": "time_limit",
}


def loaded(programme: Programme, whole: bool) -> Any:
    """A programme without cones, in a new solver."""
    highs, matrix = highspy.Highs(), programme.matrix
    highs.setOptionValue("output_flag", False)
    lower = np.where(
        np.arange(len(programme.limits)) < programme.equalities, programme.limits, -np.inf
    )
    highs.passModel(
        *(len(programme.cost), len(lower), matrix.nnz, 2, 1, programme.offset),  # by row; minimise
        *(programme.cost, programme.lower, programme.upper, lower, programme.limits),
        *(matrix.indptr.astype(np.int32), matrix.indices.astype(np.int32), matrix.data),
        (programme.whole & whole).astype(np.int32),
    )
    return highs


def solve_linear(programme: Programme, deadline: float) -> Attempt:
    """Ignores integrality. Tangents are added where the answer breaks a cone, until none does."""
    planes, rows = around(programme), programme.linear_rows
    session = Session(flattened(programme, planes), whole=False)
    session.set(primal_feasibility_tolerance=FEASIBLE / 10)
    for _ in range(MOST_ROUNDS):
        attempt = session.run(deadline)
        if attempt.status == "interrupted":
            raise KeyboardInterrupt
        if attempt.point is None:
            return attempt
        more = touching(programme, [attempt.point], (0.0,), beyond=FEASIBLE / 2)
        if not more.shape[0]:
            duals = -np.array(session.highs.getSolution().row_dual)
            return replace(attempt, duals=np.concatenate([duals[:rows], duals[rows:] @ planes]))
        cuts, limits = more @ programme.matrix[rows:], more @ programme.limits[rows:]
        entries = cuts.nnz, cuts.indptr, cuts.indices, cuts.data
        session.highs.addRows(len(limits), np.full(len(limits), -np.inf), limits, *entries)
        planes = sparse.vstack([planes, more], format="csr")
    return Attempt("trouble", note="HiGHS: the tangents did not close in on the cones")


def outer(programme: Programme, hints: Hints) -> Programme:
    """Its bound holds for the cones, but its points may lie outside them."""
    planes = [around(programme), touching(programme, hints.near, TURNS)]
    return flattened(programme, sparse.vstack(planes, format="csr"))


def solve_outer(programme: Programme, gap: float, deadline: float, hints: Hints) -> Attempt:
    session = Session(outer(programme, hints), whole=True, hints=hints)
    session.set(mip_rel_gap=gap, mip_abs_gap=1e-8)
    session.set(mip_feasibility_tolerance=1e-6 if gap >= 1e-4 else 1e-8)
    if hints.easy:
        session.set(**dict.fromkeys(EFFORTS, False))
    if hints.start is not None:
        entries = np.arange(len(hints.start), dtype=np.int32)
        session.highs.setSolution(len(entries), entries, hints.start)
    return session.run(deadline)


class Session:
    """A programme in HiGHS, which can be changed and solved again from where it was."""

    def __init__(self, programme: Programme, whole: bool, hints: Hints | None = None) -> None:
        self.highs = highs = loaded(programme, whole)
        self._stopped = stopped = threading.Event()
        report = hints.report if hints else None

        def check(event: Any) -> None:
            if stopped.is_set():
                event.interrupt()
            elif report and whole:
                report(event.data_out.mip_primal_bound, event.data_out.mip_dual_bound)
            elif report:
                report(np.inf, -np.inf)

        (highs.cbMipInterrupt if whole else highs.cbSimplexInterrupt).subscribe(check)
        self.set(parallel="off", random_seed=hints.seed if hints else 0)

    def set(self, **options: object) -> None:
        for name, value in options.items():
            self.highs.setOptionValue(name, value)

    def run(self, deadline: float) -> Attempt:
        """With the point and bound of an LP, or the best of each that a search has."""
        highs = self.highs
        if math.isfinite(deadline):
            self.set(time_limit=highs.getRunTime() + max(deadline - time.monotonic(), 0))
        try:
            interruptibly(highs.run, self._stopped.set)
            status: Any = _STATUSES.get(highs.getModelStatus().name, "trouble")
        except KeyboardInterrupt:
            status = "interrupted"
        if status in ("infeasible", "trouble"):
            note = f"HiGHS: {highs.modelStatusToString(highs.getModelStatus())}"
            return Attempt(status, note=note * (status == "trouble"))
        info = highs.getInfo()
        if info.mip_node_count < 0:  # no search
            if status != "solved":
                return Attempt(status)
            return Attempt(
                status, np.array(highs.getSolution().col_value), info.objective_function_value
            )
        found = info.primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible
        point = np.array(highs.getSolution().col_value) if found else None
        return Attempt(status, point, info.mip_dual_bound)
