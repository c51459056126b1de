"""Stores: flows, levels and the response that they hold."""

import numpy as np
from numpy.typing import ArrayLike

from validation.audit.response import audit_store
from validation.files import Array
from validation.run import Part, Run
from validation.tally import Gauge, Tally, check


def audit_flows(part: Part, power: Gauge, charge_mw: ArrayLike, discharge_mw: ArrayLike) -> None:
    """Charging and discharging share one converter, given here by its rating each way."""
    charge, discharge = part["charge_mw"], part["discharge_mw"]
    power.equal("Output", part["output_mw"], discharge - charge)
    power.between("Charging", charge, 0, charge_mw)
    power.between("Discharging", discharge, 0, discharge_mw)
    rated_in, rated_out = np.asarray(charge_mw), np.asarray(discharge_mw)
    used = np.minimum(rated_in, rated_out) * (charge / rated_in + discharge / rated_out)
    both = power.where((rated_in > 0) & (rated_out > 0))
    both.at_most("Charging and discharging together", used, np.minimum(rated_in, rated_out))


def stored_mwh(part: Part) -> Array:
    """What the step's flows add to the level."""
    efficiency = part.spec["one_way_efficiency"]
    net = efficiency * part["charge_mw"] - part["discharge_mw"] / efficiency
    return np.asarray(part.run.step_h * net)


def _rating_mw(store: Part) -> float:
    return float(max(store.spec["charge_power_mw"], store.spec["discharge_power_mw"]))


def store_tolerance_mwh(store: Part) -> float:
    return store.run.tolerance.energy(_rating_mw(store), store.spec["energy_mwh"])


@check("storage", "Stores keep their limits and their energy")
def storage(run: Run, tally: Tally) -> None:
    for store in run.parts("storage"):
        spec, level = store.spec, store["level_mwh"]
        power = tally.gauge(store.label, "MW", run.tolerance.power(_rating_mw(store)))
        audit_flows(store, power, spec["charge_power_mw"], spec["discharge_power_mw"])
        audit_store(store, power)

        energy = tally.gauge(store.label, "MWh", store_tolerance_mwh(store))
        energy.equal("The level", level, run.before(level, spec["initial_mwh"]) + stored_mwh(store))
        energy.between("The level", level, spec.get("min_mwh", 0), spec["energy_mwh"])
        energy.where(run.plan_ends).at_least("The final level", level, spec["final_mwh"])


@check("simultaneous", "Stores go one way at a time")
def simultaneous(run: Run, tally: Tally) -> None:
    """Only for steps that are carried out. Later nodes of a plan may go both ways."""
    for store in run.parts("storage"):
        gauge = tally.gauge(store.label, "MW", run.tolerance.power(_rating_mw(store)))
        if store.spec.get("simultaneous", True):
            gauge = gauge.where(run.reported).warning()
        both = np.minimum(store["charge_mw"], store["discharge_mw"])
        gauge.at_most("The flow that goes both in and out", both, 0)
    if tally.worst.status == "warning":
        tally.note("That burns energy; `simultaneous: false` forbids it.")
