"""HiGHS on tangents, the dive, progress, and Ctrl-C."""

import _thread
import math
import random
import threading

import pytest
from pytest import approx

import engine
from engine.planning import progress
from engine.solvers import branching, interior, searching, standing
from engine.solvers.presolve import presolve
from tests.engine.solvers.test_solvers import GB, LARGEST, planner_for


def hard_spec(units=24, hours=24):
    """Inflexible units of odd sizes, so that a search takes long to close the last gap."""
    draw = random.Random(1).uniform
    lines = [
        f"  g{n}: {{rated_mw: {(mw := draw(40, 160)):.2f}, min_stable_mw: {0.93 * mw:.2f}, "
        f"marginal_cost_per_mwh: {draw(20, 24):.2f}, start_cost: {draw(100, 400):.0f}, "
        "min_up_h: 3, min_down_h: 2, initial_online: 0}"
        for n in range(units)
    ]
    demand = [round(units * draw(35, 60)) for _ in range(hours)]
    lines += ["  peak: {rated_mw: 5000, marginal_cost_per_mwh: 60}", f"demand: {{mw: {demand}}}"]
    return "\n".join([f"time: {{start: 2030-01-07, duration_h: {hours}}}", "units:", *lines])


@pytest.mark.parametrize(
    ("case", "cost"),
    [("early-nadir", 545_000), ("joint-loses", 890_208), ("secure-island", 5692.75)],
)
def test_highs_refines_its_tangents_until_the_cones_hold(solve, case, cost):
    results = solve(f"{case}.yaml", "solver={name: highs, gap: 1e-4}")
    assert results.summary["total_cost"] == approx(cost, rel=1e-4)
    assert results.summary["solver"]["plans"] == {"highs": 1}
    assert results.summary["solver"]["unproven"] == 0


@pytest.mark.parametrize("name", ["auto", "scip"])
def test_a_dive_changes_the_route_and_not_the_proof(solve, monkeypatch, name):
    spec, dives = hard_spec(5, 6), []
    best = solve(spec).summary["total_cost"]
    monkeypatch.setattr(standing, "MANY_INTEGERS", 0)
    monkeypatch.setattr(searching, "dive", lambda *a, f=searching.dive: dives.append(1) or f(*a))
    assert solve(spec, f"solver.name={name}").summary["total_cost"] == approx(best, rel=1e-6)
    rough = solve(spec, "solver.gap=0.5").summary
    assert rough["total_cost"] * (1 - rough["solver"]["worst_gap"]) <= best * (1 + 1e-5)
    assert len(dives) == 2


@pytest.mark.parametrize("name", ["highs", "scip"])
def test_a_search_shows_its_progress_and_ctrl_c_keeps_its_best_plan(
    write, tmp_path, monkeypatch, name
):
    seen = []

    def listen(_seconds, cost, gap):
        if math.isfinite(cost) and math.isfinite(gap) and not seen:
            seen.append(cost)
            _thread.interrupt_main()

    monkeypatch.setattr(progress, "EVERY_S", 0)
    spec = engine.load(write(hard_spec()), [f"solver={{name: {name}, gap: 0, time_limit_s: 120}}"])
    with pytest.raises(KeyboardInterrupt), progress.watching_searches(listen):
        engine.run(spec, tmp_path / "out", report=False)
    results = engine.open_results(tmp_path / "out")
    assert results.summary["total_cost"] <= seen[0] * (1 + 1e-6)
    assert set(results.schedule["solver.status"]) == {"feasible"}
    assert results.summary["solver"]["unproven"] == 1
    assert results.validation["verdict"] == "pass"


def test_ctrl_c_stops_clarabel(monkeypatch):
    planner = planner_for(GB, "time.duration_h=1", "scenarios.rejoin_h=null")
    programme = presolve(planner.instance(planner.situation(0, {}), LARGEST).programme).programme
    answers, interruptibly = [], interior.interruptibly

    def interrupted(solve, stop):
        stopping = threading.Event()

        def work():
            _thread.interrupt_main()
            stopping.wait(60)
            answers.append(solve())

        return interruptibly(work, lambda: (stop(), stopping.set()))

    monkeypatch.setattr(interior, "interruptibly", interrupted)
    with pytest.raises(KeyboardInterrupt):
        interior.solve_convex(programme, math.inf)
    assert str(answers[0].status) == "CallbackTerminated"


def test_a_direction_taken_from_the_last_plan_comes_with_a_true_bound():
    planner, state = planner_for(GB, "ambiguity.method=joint-convex", "solver.name=auto"), {}
    for step in range(3):
        plan = planner.plan(step, state)
        instance = planner.instance(planner.situation(step, state), LARGEST)
        relaxed = interior.solve_convex(presolve(instance.programme).programme, math.inf)
        assert plan.solution.bound <= relaxed.bound * (1 + 1e-7)
        assert plan.solution.status == "optimal"
        state = plan.state
    assert "storage.battery_1.fills" in state


def test_a_search_that_ends_its_first_node_unproven_is_made_again_in_full(solve, monkeypatch):
    monkeypatch.setattr(branching, "CLOSE", 1)
    summary = solve("secure-island.yaml", "solver.name=scip").summary
    assert summary["total_cost"] == approx(5692.75, rel=1e-4)
    assert summary["solver"]["unproven"] == 0


def test_a_plan_whose_first_lp_is_ill_posed_still_ends():
    planner = planner_for(GB, "time={start: 2030-01-14, duration_h: 12}", "solver.time_limit_s=120")
    plan = planner.plan(1, planner.plan(0, {}).state)
    assert plan.solution.status == "optimal"
    assert plan.solution.solver == "scip"
