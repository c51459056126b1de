"""Cost and CO2, step by step and in the summary's totals."""

import numpy as np

from validation.audit.balance import suppliers
from validation.audit.frequency import insecure
from validation.audit.rules import penalty_cost
from validation.audit.storage import stored_mwh
from validation.audit.units import tolerance_mw
from validation.files import Array
from validation.losses import shortfall_mw
from validation.response import WAYS, paid_for_mw
from validation.run import Part, Run, number
from validation.tally import Tally, check
from validation.tolerances import rounding

HOURS_A_YEAR = 8760


def cost_terms(part: Part) -> list[Array]:
    """What a component costs in each step, term by term."""
    run, spec, hours = part.run, part.spec, part.run.step_h
    if part.section == "renewables":
        return [run.zeros()]
    if part.section == "interconnectors":
        return [hours * part.series("price_per_mwh") * part["flow_mw"]]
    terms = [hours * spec["response_cost_per_mw_h"] * paid_for_mw(part)]
    if part.section == "units":
        return _unit_terms(part, terms)
    terms.append(hours * spec["cycling_cost_per_mwh"] * part["discharge_mw"])
    if part.section == "fleets":
        terms.append(run.spec["demand"]["lost_load_cost_per_mwh"] * part["unserved_mwh"])
    return terms


def _unit_terms(unit: Part, response: list[Array]) -> list[Array]:
    run, spec, hours = unit.run, unit.spec, unit.run.step_h
    carbon = run.series("carbon_price_per_t", run.spec["carbon_price_per_t"])
    timed = "start_costs" in spec  # which has a check of its own
    terms = [
        *response,
        hours * unit.series("no_load_cost_per_h", 0) * unit["online"],
        hours * unit.series("marginal_cost_per_mwh", 0) * unit["output_mw"],
        hours * carbon * spec["co2_t_per_mwh"] * unit["output_mw"],
        unit["starting_cost"] if timed else unit.series("start_cost") * unit["starts"],
        unit.series("stop_cost", 0) * unit["stops"],
    ]
    if "cost_curve" in spec:
        # The solver finds this term, so what it booked stands if it is near enough to the curve.
        exact, slack = _on_curve(unit)
        booked = np.nan_to_num(unit["cost"] - sum(terms))
        terms.append(np.clip(booked, hours * (exact - slack), hours * (exact + slack)))
    return terms


def _on_curve(unit: Part) -> tuple[Array, float]:
    """The cost an hour with the units loaded equally, and what the power tolerance does to it."""
    mw, cost = np.array(unit.spec["cost_curve"], dtype=float).T
    slopes = np.diff(cost) / np.diff(mw) if len(mw) > 1 else np.zeros(1)
    online, output = unit["online"], unit["output_mw"]
    piece = np.clip(np.searchsorted(mw, output / online) - 1, 0, len(slopes) - 1)
    exact = online * cost[piece] + slopes[piece] * (output - online * mw[piece])
    return exact, tolerance_mw(unit) * max(np.abs(slopes).max(), np.abs(cost).max() / mw[-1])


@check("cost", "Costs follow from the schedule")
def cost(run: Run, tally: Tally) -> None:
    shortfall_cost = run.spec.get("frequency", {}).get("shortfall_cost_per_mw", 0)
    everything = [
        run.step_h * run.spec["demand"]["lost_load_cost_per_mwh"] * run["demand.shed_mw"],
        *(run.step_h * shortfall_cost * shortfall_mw(run, way) for way in WAYS),
    ]
    currency = run.spec["currency"]
    for part in suppliers(run):
        if part.section != "renewables":
            terms = cost_terms(part)
            gauge = tally.gauge(part.label, currency, rounding(*terms))
            gauge.equal("The cost", part["cost"], sum(terms))
            everything += terms
    gauge = tally.gauge(None, currency, rounding(*everything))
    gauge.equal("The step's cost", run["cost"], sum(everything))


@check("co2", "CO2 follows from the schedule")
def co2(run: Run, tally: Tally) -> None:
    terms = [run.step_h * u.spec["co2_t_per_mwh"] * u["output_mw"] for u in run.parts("units")]
    tally.gauge(None, "t", rounding(*terms)).equal("The step's CO2", run["co2_t"], sum(terms))


@check("totals", "The summary's totals are the schedule's")
def totals(run: Run, tally: Tally) -> None:
    steps, hours = int(run.reported.sum()), run.step_h
    if not steps:
        return

    def across(section: str, quantity: str) -> Array:
        return sum((part[quantity] for part in run.parts(section)), run.zeros())

    a_year = HOURS_A_YEAR / (steps * hours)
    terms = {
        "steps": run.zeros() + 1,
        "hours": run.zeros() + hours,
        "total_cost": run["cost"],
        "annual_cost": run["cost"] * a_year,
        "co2_t": run["co2_t"],
        "annual_co2_t": run["co2_t"] * a_year,
        "curtailed_mwh": across("renewables", "curtailed_mw") * hours,
        "shed_mwh": run["demand.shed_mw"] * hours,
        "unserved_mwh": across("fleets", "unserved_mwh"),
        "storage_drawdown_mwh": -sum(map(stored_mwh, run.parts("storage")), run.zeros()),
        "mean_promised_mw": across("fleets", "promised_mw") / steps,
        "insecure_steps": 1.0 * insecure(run),
    }
    for key, values in terms.items():
        gauge = tally.gauge("summary.json", "", rounding(np.abs(values[run.reported]).sum()))
        gauge.equal(key, number(run.summary.get(key)), values[run.reported].sum())
    penalty, slack = penalty_cost(run)
    if run.last[-1]:
        gauge = tally.gauge("summary.json", "", slack + rounding(penalty))
        gauge.equal("penalty_cost", number(run.summary.get("penalty_cost")), penalty)
