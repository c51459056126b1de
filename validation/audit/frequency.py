"""Frequency after every secured loss, from the units online and the response that they hold."""

import numpy as np
from numpy.typing import NDArray

from validation.files import Array, Mask
from validation.losses import shortfall_mw
from validation.outcomes import Outcomes, feeds_back, limit_hz, scheduled, secured
from validation.response import (
    FALL,
    RISE,
    WAYS,
    Way,
    secured_ways,
    services_against,
    total_inertia_mws,
    total_response_mw,
)
from validation.run import Run
from validation.tally import Gauge, Tally, check
from validation.tolerances import INSECURE_SHARE, LATER_NODE_SHARE, REPORTED_SHARE, rounding

WORST_LOSS = "frequency.worst_loss"


def falls_short(run: Run, way: Way) -> Mask:
    largest = np.abs(scheduled(run).mw).max(axis=0, initial=0)
    return np.asarray(shortfall_mw(run, way) > INSECURE_SHARE * largest)


def insecure(run: Run) -> Mask:
    if "frequency" not in run.spec:
        return run.zeros() > 0
    return falls_short(run, FALL) | falls_short(run, RISE)


def reported_tolerance_hz(found: Outcomes) -> Array:
    """Where the plan found an extreme by its own simulation, that has an error too."""
    scale = np.fmax(found.limit_hz, np.nan_to_num(found.deviation_hz, posinf=0))
    return np.asarray(found.tolerance_hz + REPORTED_SHARE * scale * feeds_back(found.run))


def may_be_unarrested(found: Outcomes) -> Mask:
    """Response within round-off of a loss that the plan does not claim to secure in full."""
    close = (found.spare_mw < found.tolerance_mw) & (found.mw != 0)
    return np.asarray(found.unarrested | close & ((found.short_mw > 0) | ~found.covered))


@check("frequency_figures", "Reported inertia, loss, response and nadir are right")
def figures(run: Run, tally: Tally) -> None:
    if "frequency" not in run.spec:
        return
    found = scheduled(run)
    for way in WAYS:
        for service in services_against(run, way):
            gauge = tally.gauge(f"services.{service}", "MW", found.tolerance_mw)
            total = total_response_mw(run, service, way)
            gauge.equal("The service's total", run[f"services.{service}.response_mw"], total)
    total = total_inertia_mws(run)
    inertia = tally.gauge("frequency", "MWs", found.tolerance_mw + rounding(total))
    if WORST_LOSS in run.table.texts:
        inertia.equal("Inertia before any loss", run["frequency.total_inertia_mws"], total)
    if not found.losses:
        return
    power, worst = tally.gauge("frequency", "MW", found.tolerance_mw), _named_worst(found, tally)
    power.equal("The largest loss", run["frequency.largest_loss_mw"], _at(found.mw, worst))
    inertia.equal("Inertia", run["frequency.inertia_mws"], _at(found.inertia_mws, worst))

    # Without inertia the figures are round-off over round-off, and the limits judge the step.
    sound = ~((found.inertia_mws <= found.tolerance_mw) & (found.mw != 0) & found.covered).any(0)
    rates = np.where(found.covered, found.rocof_hz_per_s, 0)
    gauge = tally.gauge("frequency", "Hz/s", found.rocof_tolerance.max(axis=0)).where(sound)
    gauge.equal("The reported RoCoF", run["frequency.rocof_hz_per_s"], rates.max(axis=0))
    for way in secured_ways(run):
        power.between("The shortfall", shortfall_mw(run, way), 0, _most_lost_mw(found, way))
        _audit_extreme(found, way, tally, sound)
    _audit_worst(found, worst, tally, sound)


def _at(values: NDArray[np.generic], losses: NDArray[np.intp]) -> Array:
    """Each step's value for its own one of the losses."""
    return np.asarray(np.take_along_axis(values, losses[None], axis=0)[0], dtype=float)


def _named_worst(found: Outcomes, tally: Tally) -> NDArray[np.intp]:
    run = found.run
    if len(found.losses) == 1 and WORST_LOSS not in run.table.texts:
        return np.zeros(run.table.rows, dtype=np.intp)
    places = {loss.cell: place for place, loss in enumerate(found.losses)}
    named = np.array([places.get(cell, -1) for cell in run.table.text(WORST_LOSS)], dtype=np.intp)
    tally.gauge(WORST_LOSS, "", 0).equal("The number of unknown names", 1.0 * (named < 0), 0)
    return named


def _most_lost_mw(found: Outcomes, way: Way) -> Array:
    """A plan may take one unit of a cluster at its full rating."""
    clusters = (loss.switchable_unit for loss in found.losses if way is FALL)
    rating = max((unit.spec["rated_mw"] for unit in clusters if unit), default=0)
    return np.asarray((way.sign * found.mw).max(axis=0, initial=rating))


def _audit_extreme(found: Outcomes, way: Way, tally: Tally, sound: Mask) -> None:
    moves, reported = found.moves(way), found.run[f"frequency.{way.extreme}_hz"]
    deepest = np.where(moves, found.deviation_hz, 0).max(axis=0)
    never = (found.unarrested & moves).any(axis=0)
    due = np.where(never, np.nan, found.nominal_hz - way.sign * deepest)
    # Frequency that is never arrested has no extreme, which only a priced shortfall can excuse.
    excused = np.isnan(reported) & (may_be_unarrested(found) & moves).any(axis=0)
    excused &= shortfall_mw(found.run, way) > 0
    tolerance = np.where(moves, reported_tolerance_hz(found), rounding(due)).max(axis=0)
    gauge = tally.gauge("frequency", "Hz", tolerance).where(sound & ~excused)
    gauge.equal(f"The reported {way.extreme}", reported, due)


def _audit_worst(found: Outcomes, worst: NDArray[np.intp], tally: Tally, sound: Mask) -> None:
    if len(found.losses) == 1:
        return
    largest = found.mw.max(axis=0)
    falls = largest > found.tolerance_mw
    power = tally.gauge(WORST_LOSS, "MW", 2 * found.tolerance_mw).where(~falls)
    power.at_least("With no fall, the worst loss", _at(found.mw, worst), largest)

    named_may_drift = _at(may_be_unarrested(found) & found.moves(FALL), worst) > 0
    judged = falls & sound & ~named_may_drift
    depth = np.where(found.moves(FALL), found.deviation_hz, 0)
    deepest = np.where(found.unarrested & found.moves(FALL), np.inf, depth).max(axis=0)
    tolerance = np.where(found.moves(FALL), reported_tolerance_hz(found), 0).max(axis=0)
    hertz = tally.gauge(WORST_LOSS, "Hz", 2 * tolerance).where(judged)
    hertz.at_least("The fall after the loss named as the worst", _at(depth, worst), deepest)


@check("rocof", "RoCoF stays within its limit")
def rocof(run: Run, tally: Tally) -> None:
    if "frequency" in run.spec:
        found, limit = secured(run), run.spec["frequency"]["max_rocof_hz_per_s"]
        for place, loss in enumerate(found.losses):
            gauge = tally.gauge("frequency", "Hz/s", found.rocof_tolerance[place])
            gauge.at_most(f"RoCoF after {loss.name}", found.rocof_hz_per_s[place], limit)


@check("steady_state", "Response covers the loss")
def steady_state(run: Run, tally: Tally) -> None:
    if "frequency" in run.spec:
        found = secured(run)
        gauge = tally.gauge("frequency", "MW", found.tolerance_mw)
        for loss, steady, mw in zip(found.losses, found.steady_mw, found.mw, strict=True):
            gauge.at_least(f"Response after {loss.name}", steady, np.abs(mw))


def judge_extremes(found: Outcomes, way: Way, place: int, gauge: Gauge) -> None:
    """Compare one loss's extremes with the limit, in the steps where it moves frequency so."""
    moves = ~(way.sign * found.mw[place] < 0)
    limit = found.nominal_hz - way.sign * limit_hz(found.run, way)
    compare = gauge.where(moves).at_least if way is FALL else gauge.where(moves).at_most
    compare(f"The {way.extreme} after {found.losses[place].name}", found.extreme_hz[place], limit)


def _extremes(run: Run, tally: Tally, way: Way) -> None:
    if way in secured_ways(run):
        found = secured(run)
        later = LATER_NODE_SHARE * limit_hz(run, way) * (feeds_back(run) & np.greater(run.lead, 0))
        for place, tolerance in enumerate(found.tolerance_hz):
            judge_extremes(found, way, place, tally.gauge("frequency", "Hz", tolerance + later))


@check("nadir", "The simulated nadir stays within its limit")
def nadir(run: Run, tally: Tally) -> None:
    _extremes(run, tally, FALL)


@check("zenith", "The simulated zenith stays within its limit")
def zenith(run: Run, tally: Tally) -> None:
    _extremes(run, tally, RISE)


@check("insecure_steps", "No step is left insecure at a price")
def insecure_steps(run: Run, tally: Tally) -> None:
    if "shortfall_cost_per_mw" not in run.spec.get("frequency", {}):
        return
    tally.flag("pass", "Every step secures the whole loss.")
    if (rows := insecure(run) & run.reported).any():
        short = [shortfall_mw(run, way) * falls_short(run, way) for way in secured_ways(run)]
        gauge = tally.gauge("frequency", "MW", 0).where(rows).warning()
        gauge.at_most("Insecure: the loss that is not secured", np.max(short, axis=0), 0)
        found = scheduled(run)
        broken = (np.any(list(found.breaks().values()), axis=0) & rows).sum(axis=1)
        if broken.any():
            tally.note(f"The loss most often unsecured is {found.losses[broken.argmax()].name}.")
        tally.note("The other frequency checks cover only the rest of the loss in such steps.")
