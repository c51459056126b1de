"""The mixed-integer problem with its cones, by SCIP."""

import math
import tempfile
import time
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pyscipopt
from scipy import sparse

from engine.solvers.highs import TURNS, loaded
from engine.solvers.interruptible import interruptibly
from engine.solvers.programme import Attempt, Hints, Programme
from engine.solvers.tangents import touching

CLOSE = 0.01
SLACK = 1e-3
"""Rows this slack at the relaxed plan stay out of the LP, until one of its answers breaks them."""


def solve_mixed(programme: Programme, gap: float, deadline: float, hints: Hints) -> Attempt:
    scip = pyscipopt.Model()
    scip.hideOutput()
    variables = _load(scip, programme, hints)
    _configure(scip, programme, gap, hints)
    if hints.start is not None:
        slack = (programme.limits - programme.matrix @ hints.start)[programme.linear_rows :]
        start = scip.createSol()
        for variable, value in zip(variables, [*hints.start, *slack], strict=True):
            scip.setSolVal(start, variable, value)
        scip.addSol(start)
    if math.isfinite(deadline):
        scip.setParam("limits/time", max(deadline - time.monotonic(), 0))
    if math.isfinite(hints.enough):
        scip.setParam("limits/dual", hints.enough)
    if report := hints.report:
        events = [pyscipopt.SCIP_EVENTTYPE.BESTSOLFOUND, pyscipopt.SCIP_EVENTTYPE.LPSOLVED]
        scip.attachEventHandlerCallback(lambda model, _: report(*_bounds(model)), events)

    try:
        interruptibly(scip.optimizeNogil, scip.interruptSolve)
    except KeyboardInterrupt:
        status = "userinterrupt"
    except Exception as error:  # PySCIPOpt raises plain Exceptions for numerical failures
        return Attempt("trouble", note=str(error))
    else:
        status = scip.getStatus()
    if status == "infeasible":
        return Attempt("infeasible")
    point = None
    if scip.getNSols():
        best = scip.getBestSol()
        point = np.array([scip.getSolVal(best, v) for v in variables[: len(programme.cost)]])
    if status in ("optimal", "gaplimit", "duallimit"):
        return Attempt("solved", point, _bounds(scip)[1])
    if status in ("timelimit", "userinterrupt"):
        return Attempt(
            "time_limit" if status == "timelimit" else "interrupted", point, _bounds(scip)[1]
        )
    if status == "nodelimit":
        return Attempt("trouble", point, _bounds(scip)[1])
    return Attempt("trouble", note=f"SCIP: {status}")


def _bounds(scip: Any) -> tuple[float, float]:
    """The best objective and the bound. SCIP's own infinity is a large number."""
    best, bound = scip.getPrimalbound(), scip.getDualbound()
    return (
        np.inf if scip.isInfinity(abs(best)) else best,
        -np.inf if scip.isInfinity(abs(bound)) else bound,
    )


def _only_proof_left(programme: Programme, hints: Hints) -> bool:
    """Whether the start is so near the relaxation that presolve, cuts and heuristics do not pay."""
    if hints.thorough or hints.start is None or not hints.near or not len(programme.cones):
        return False
    best, relaxed = programme.objective(hints.start), programme.objective(hints.near[0])
    return best - relaxed <= CLOSE * abs(best)


def _configure(scip: Any, programme: Programme, gap: float, hints: Hints) -> None:
    if hints.easy:
        scip.setPresolve(pyscipopt.SCIP_PARAMSETTING.FAST)
    if _only_proof_left(programme, hints):
        scip.setHeuristics(pyscipopt.SCIP_PARAMSETTING.OFF)
        scip.setSeparating(pyscipopt.SCIP_PARAMSETTING.OFF)
        scip.setParams(
            {
                "constraints/nonlinear/sepafreq": 1,
                "constraints/linear/sepafreq": 0,
                "misc/usesymmetry": 0,
                "presolving/maxrounds": 0,
                "lp/presolving": False,
                "limits/nodes": 1,  # an LP without its slack rows can be too ill-posed to branch on
            }
        )
    scip.setParams(
        {
            "nlp/disable": True,  # Ipopt corrupts memory on these problems
            "misc/catchctrlc": False,
            "randomization/randomseedshift": hints.seed,
            "limits/gap": gap,
            "limits/absgap": 1e-8,
            "numerics/feastol": 1e-6 if gap >= 1e-4 else 1e-7,
            "constraints/nonlinear/tightenlpfeastol": False,
        }
    )


def _load(scip: Any, programme: Programme, hints: Hints) -> list[Any]:
    """The programme's variables, then one for each cone row's slack, from which SCIP sees the cone.

    The linear part goes through a file, which is several times quicker than a call for each row.
    """
    turns = (0.0,) if _only_proof_left(programme, hints) else TURNS
    linear = _with_slacks(programme, touching(programme, hints.near, turns))
    with tempfile.TemporaryDirectory(prefix="v2g-engine-") as folder:
        path = str(Path(folder, "plan.mps"))
        loaded(linear, whole=True).writeModel(path)
        scip.readProblem(path)
    variables = sorted(scip.getVars(), key=lambda variable: int(variable.name[1:]))
    if _only_proof_left(programme, hints):
        point = hints.near[0]
        point = np.concatenate(
            [point, (programme.limits - programme.matrix @ point)[programme.linear_rows :]]
        )
        slack = linear.limits - linear.matrix @ point
        for row in scip.getConss():
            if slack[int(row.name[1:])] > SLACK:
                scip.setInitial(row, False)
    firsts = programme.heads - programme.linear_rows + len(programme.cost)
    for first, size in zip(firsts.tolist(), programme.cones.tolist(), strict=True):
        radius, *legs = variables[first : first + size]
        scip.addCons(pyscipopt.sqrt(pyscipopt.quicksum(leg * leg for leg in legs)) <= radius)
    return variables


def _with_slacks(programme: Programme, planes: sparse.csr_array) -> Programme:
    rows, count = programme.linear_rows, int(programme.cones.sum())
    lower = np.full(count, -np.inf)
    lower[programme.heads - rows] = 0
    matrix = sparse.block_array(
        [
            [programme.matrix[rows:], sparse.eye_array(count)],
            [programme.matrix[:rows], None],
            [None, -planes],
        ],
        format="csr",
    )
    return replace(
        programme,
        cost=np.pad(programme.cost, (0, count)),
        matrix=matrix,
        limits=np.pad(np.roll(programme.limits, count), (0, planes.shape[0])),
        equalities=count + programme.equalities,
        cones=programme.cones[:0],
        lower=np.concatenate([programme.lower, lower]),
        upper=np.pad(programme.upper, (0, count), constant_values=np.inf),
        whole=np.pad(programme.whole, (0, count)),
    )
