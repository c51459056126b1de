"""Where security keeps online a whole unit that demand could do without.

One more unit leaves room to spare, so no limit is reached and no price shows what it costs.
"""

from dataclasses import replace
from pathlib import Path

import numpy as np

from validation.audit.units import top_mw
from validation.files import Array, Mask
from validation.losses import secured_losses
from validation.outcomes import Outcomes
from validation.response import FALL, WAYS, held, held_mw
from validation.run import Part, Run, opened
from validation.tolerances import REPORTED_SHARE


def held_online(folder: Path) -> Mask:
    """The rows of schedule.csv that reach no limit, but would break one without any spare unit.

    Each unit that demand could spare is switched off in turn, and every secured loss is simulated
    again. Its output goes to curtailed renewables, then to units and imports in proportion to their
    room. Stores, fleets and the others' response stay as scheduled, as far as the response fits.
    """
    with opened(folder) as run:
        if "frequency" not in run.spec:
            return np.zeros(int(run.reported.sum()), dtype=bool)
        free_mw, room = _curtailed_mw(run), _room_mw(run)
        slack_mw = free_mw + sum(room.values()) + run.tolerance.system
        slack_mw = slack_mw - (run["reserve.mw"] if "reserve" in run.spec else 0)
        spare = {unit.name: _is_spare(unit, slack_mw) for unit in _whole(run)}
        left = run.reported & np.any([run.zeros() > 0, *spare.values()], axis=0)
        left &= ~_breaks(run, left, -REPORTED_SHARE)
        # The lightest come first, as one unit that can go settles its step.
        for unit in sorted(_whole(run), key=lambda u: u.spec["inertia_s"] * u.spec["rated_mw"]):
            if (rows := left & spare[unit.name]).any():
                left &= ~rows | _breaks(_without_one(unit, rows, free_mw, room), rows)
        return np.asarray(left[run.reported])


def _whole(run: Run) -> list[Part]:
    units = run.parts("units")
    return [u for u in units if u.spec["commitment"] == "integer" and not u.spec["must_run"]]


def _curtailed_mw(run: Run) -> Array:
    return sum((plant["curtailed_mw"] for plant in run.parts("renewables")), run.zeros())


def _room_mw(run: Run) -> dict[str, Array]:
    """How far each unit and interconnector could raise its infeed, by that column's name."""
    room = {
        f"{u.label}.output_mw": u["online"] * top_mw(u) - u["output_mw"] for u in run.parts("units")
    }
    for link in run.parts("interconnectors"):
        room[f"{link.label}.flow_mw"] = link.series("import_mw") - link["flow_mw"]
    return {column: np.maximum(mw, 0) for column, mw in room.items()}


def _is_spare(unit: Part, slack_mw: Array) -> Mask:
    """A unit takes its output and its room with it: all of its rating."""
    return (unit["online"] > 0.5) & (top_mw(unit) <= slack_mw)


def _without_one(unit: Part, rows: Mask, free_mw: Array, room: dict[str, Array]) -> Run:
    run, output = unit.run, f"{unit.label}.output_mw"
    kept = np.where(rows, 1 - 1 / np.round(unit["online"]), 1)
    numbers = dict(run.table.numbers)
    services = (f"response_mw.{name}" for way in WAYS for name in held(unit, way))
    for quantity in "online", "output_mw", *services:
        numbers[f"{unit.label}.{quantity}"] = kept * unit[quantity]

    displaced_mw = (1 - kept) * unit["output_mw"]
    from_renewables = np.nan_to_num(np.minimum(displaced_mw, free_mw) / free_mw)
    for plant in run.parts("renewables"):
        more_mw = from_renewables * plant["curtailed_mw"]
        numbers[f"{plant.label}.output_mw"] = plant["output_mw"] + more_mw
    room = room | {output: kept * room[output]}
    taken = np.clip(np.nan_to_num((displaced_mw - free_mw) / sum(room.values())), 0, 1)
    for column, mw in room.items():
        numbers[column] = numbers[column] + taken * mw

    after = replace(run, table=replace(run.table, numbers=numbers))
    for other in after.parts("units"):
        left_mw = (1 - taken) * room[f"{other.label}.output_mw"]
        fits = np.fmin(left_mw / held_mw(other, FALL), 1)
        for name, mw in held(other, FALL).items():
            numbers[f"{other.label}.response_mw.{name}"] = fits * mw
    return after


def _breaks(run: Run, rows: Mask, allowance: float = 0) -> Mask:
    found = Outcomes.of(run, secured_losses(run))
    broken = replace(found, mw=found.mw * rows).breaks(allowance)
    return np.asarray(np.any(list(broken.values()), axis=(0, 1)))
