"""What the solvers prove, and what happens when they are in trouble."""

import math
import time
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from pytest import approx
from scipy import sparse

import engine
from benchmarks.plain import plain_problem
from engine.inputs.case import prepare
from engine.planning.planner import Planner
from engine.solvers import interior, rounding
from engine.solvers.branching import solve_mixed
from engine.solvers.presolve import presolve
from engine.solvers.programme import Hints, Programme
from formulations.security.losses import Watch

ROOT = Path(__file__).parents[3]
GB = ROOT / "spec" / "gb2030.yaml"
PAPER = ROOT / "spec" / "studies" / "bases" / "paper.yaml"
SHORT = ["time={duration_h: 2, horizon_h: 5}", "ambiguity.method=joint-convex", "solver.name=auto"]
LARGEST = (Watch(0, "fall"),)


def planner_for(path, *settings):
    case = prepare(engine.load(path, settings))
    return Planner(case, case.periods[0])


@pytest.mark.parametrize(
    "setting", ["frequency=null", "ambiguity.set=dro", "frequency.services.v2g.delay_s=0.7"]
)
def test_scip_by_itself_agrees_with_clarabel_on_a_convex_plan(setting):
    planner = planner_for(PAPER, *SHORT, "scenarios.quantiles=[0.2, 0.8]", setting)
    programme = presolve(planner.instance(planner.situation(0, {}), LARGEST).programme).programme
    by_clarabel = interior.solve_convex(programme, math.inf)
    by_scip = solve_mixed(programme, 1e-6, math.inf, Hints())
    assert programme.objective(by_scip.point) == approx(by_clarabel.bound, rel=1e-5)


@pytest.mark.parametrize(
    "spec",
    [
        [PAPER, *SHORT],
        [ROOT / "tests" / "validation" / "everything.yaml", "units.peaker.commitment=continuous"],
    ],
)
def test_the_compiled_plan_is_the_one_that_cvxpy_builds_from_scratch(spec):
    planner, state = planner_for(*spec), {}
    for step in range(2):
        now = planner.situation(step, state)
        plain = plain_problem(planner.system, now, LARGEST, whole=False).solve(solver="CLARABEL")
        plan = planner.plan(step, state)
        assert plan.solution.objective == approx(plain, rel=1e-6)
        state = plan.state


PAID_TO_BURN = """
time: {start: 2030-01-07, duration_h: 2}
demand: {mw: [50, 100]}
units:
  cheap: {rated_mw: 200, marginal_cost_per_mwh: -10}
storage:
  b: {power_mw: 100, energy_mwh: 100, one_way_efficiency: 0.8, initial_mwh: 50, final_mwh: 0,
      simultaneous: false}
"""


@pytest.mark.parametrize(("few", "solver"), [(4, "clarabel"), (0, "highs")])
def test_a_few_directions_are_settled_without_a_search(solve, monkeypatch, few, solver):
    """Output is paid for, so the store would burn it. Going one way at a time, it does best to
    give 24 MWh, which leaves just the room to take its full 100."""
    monkeypatch.setattr(rounding, "FEW", few)
    summary = solve(PAID_TO_BURN).summary
    assert summary["total_cost"] == approx(-10 * (150 - 24 + 100), rel=1e-6)
    assert (summary["solver"]["plans"], summary["solver"]["unproven"]) == ({solver: 1}, 0)


def test_scip_stops_at_a_bound_that_proves_a_plan_which_it_was_not_given():
    """Thirty items must fill five sacks exactly. The bound comes at once, and a plan never does."""
    sizes = np.random.default_rng(0).integers(1, 100, (5, 30)).astype(float)
    rows = {"matrix": sparse.csr_array(sizes), "limits": sizes.sum(axis=1) // 2}
    free = Programme.unbounded(np.ones(30), offset=0, equalities=5, cones=np.zeros(0, int), **rows)
    programme = replace(free, lower=np.zeros(30), upper=np.ones(30), whole=np.ones(30, bool))
    attempt = solve_mixed(programme, 0, time.monotonic() + 60, Hints(enough=5))
    assert (attempt.status, attempt.point) == ("solved", None)
    assert 5 <= attempt.bound < 30


def test_a_rounded_plan_is_not_called_optimal(solve):
    results = solve("early-nadir.yaml", "solver.name=clarabel")
    step = results.schedule.iloc[0]
    assert (step["solver.name"], step["solver.status"]) == ("clarabel", "feasible")
    assert step["solver.gap"] >= (step["cost"] - 545_000) / step["cost"] > 0
    assert results.summary["solver"]["unproven"] == 1


@pytest.mark.parametrize(
    ("needed", "point", "price"), [(15, [15, 0], 1), (30, [20, 10], 5), (70, None, None)]
)
def test_a_distant_bound_holds_although_the_first_try_leaves_it_out(needed, point, price):
    """Up to 20 at a price of 1, and up to 40 more at 5."""
    rows = {"matrix": sparse.csr_array([[-1.0, -1.0]]), "limits": np.array([-1.0 * needed])}
    free = Programme.unbounded(
        np.array([1.0, 5.0]), offset=0, equalities=0, cones=np.zeros(0, int), **rows
    )
    programme = replace(free, lower=np.zeros(2), upper=np.array([20.0, 40.0]))
    attempt = interior.solve_convex(programme, math.inf)
    if point is None:
        assert attempt.status == "infeasible"
    else:
        assert (attempt.point, attempt.note) == (approx(point, abs=1e-6), "")
        assert (attempt.bound, *attempt.duals) == approx((programme.cost @ point, price))


def test_trouble_is_retried_with_safer_settings_and_recorded(solve, monkeypatch):
    monkeypatch.setitem(interior.SETTINGS, "fast", {"max_iter": 2})
    results = solve("gb-windy-hour.yaml")
    assert results.summary["total_cost"] == approx(658_408, abs=1)
    assert "MaxIterations; retried" in results.schedule["solver.note"].iloc[0]
    assert results.summary["solver"]["retried"] == 1


@pytest.mark.parametrize(("spec", "cost"), [("quarter-hours", 19_640), ("gb-windy-hour", 658_408)])
@pytest.mark.parametrize("name", ["auto", "scip"])
def test_a_plan_has_its_prices_even_if_clarabel_fails(solve, monkeypatch, spec, cost, name):
    usual = solve(f"{spec}.yaml").schedule.filter(like="price")
    monkeypatch.setattr(interior, "SETTINGS", {"fast": {"max_iter": 2}})
    results = solve(f"{spec}.yaml", f"solver.name={name}")
    assert results.summary["total_cost"] == approx(cost, rel=1e-5)
    assert "clarabel" not in results.summary["solver"]["plans"]
    assert results.schedule[usual.columns].to_numpy() == approx(
        usual.to_numpy(), rel=5e-3, abs=1e-3
    )
    assert results.settlement["revenue"].notna().all()


def test_no_plan_within_the_time_limit_is_an_error(solve):
    with pytest.raises(engine.NoPlanError, match="time_limit_s"):
        solve("early-nadir.yaml", "solver.time_limit_s=1e-9")


def test_a_time_limit_gives_the_best_plan_with_its_true_gap(solve, monkeypatch):
    def out_of_time(programme, gap, _deadline, hints):
        return solve_mixed(programme, gap, 0, hints)

    monkeypatch.setattr("engine.solvers.searching.solve_mixed", out_of_time)
    step = solve("early-nadir.yaml").schedule.iloc[0]
    assert step["solver.status"] == "time_limit"
    assert step["solver.gap"] >= (step["cost"] - 545_000) / step["cost"] > 0


def test_integers_are_enforced_only_as_far_as_asked_but_always_in_what_is_ordered(tmp_path):
    whole = [
        "units.ccgt.commitment=integer",
        "solver={integer_h: 0, gap: 0.02}",
        "time.duration_h=1",
    ]
    plan = engine.run(engine.load(GB, [*SHORT, *whole]), tmp_path, report=False).plan
    online, starts = plan["units.ccgt.online"], plan["units.ccgt.starts"]
    assert online.iloc[0] % 1 == 0
    assert (starts[plan["lead"] <= 3] % 1 == 0).all()
    assert np.abs(online - online.round()).max() > 0.01
