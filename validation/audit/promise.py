"""The response that the fleets promise, against their headroom and their forecasts."""

import numpy as np

from validation.audit.fleets import per_car, swing_kw, swing_mw
from validation.connections import histories
from validation.files import Mask
from validation.pools import Pool, every_pool, pools
from validation.response import FALL, RISE, Way, fleet_service
from validation.run import Part, Run
from validation.tally import Tally, check
from validation.tolerances import OF_SYSTEM, rounding


@check("promise", "The fleets promise no more than the method allows")
def promise(run: Run, tally: Tally) -> None:
    fleets = run.parts("fleets")
    _audit_pledges(run, FALL, fleets, tally)
    against_rises = [fleet for fleet in fleets if fleet_service(fleet, RISE) is not None]
    _audit_pledges(run, RISE, against_rises, tally)
    for fleet in against_rises:
        cars = fleet["connected"]
        room = fleet.spec["charge_kw"] + np.where(cars == 0, 0, 1000 * fleet["output_mw"] / cars)
        per_car(fleet, tally).equal("Room a car for a rise", fleet["rise_headroom_kw"], room)


def _audit_pledges(run: Run, way: Way, fleets: list[Part], tally: Tally) -> None:
    groups = pools(run, way)
    pooled = {fleet.name for pool in groups if pool.method != "none" for fleet in pool.fleets}
    for fleet in fleets:
        headroom, pledge, given, promised = (
            fleet[way.prefix + quantity]
            for quantity in ("headroom_kw", "pledge_kw", "pledged_mw", "promised_mw")
        )
        top = headroom * (fleet.name in pooled)
        per_car(fleet, tally).between(f"The pledge a car against a {way.name}", pledge, 0, top)
        pledged = pledge * fleet["expected"] / 1000
        product = tally.gauge(fleet.label, "MW", rounding(pledged))
        product.equal(f"The response pledged against a {way.name}", given, pledged)
        if fleet.name not in pooled:
            power = tally.gauge(fleet.label, "MW", run.tolerance.power(swing_mw(fleet)))
            power.equal("The promise of a fleet that gives no response", promised, 0)
    for pool in groups:
        _audit_pool(pool, tally)
    if (column := f"ambiguity.{way.prefix}promised_mw") in run.table.numbers or fleets:
        total = sum((fleet[f"{way.prefix}promised_mw"] for fleet in fleets), run.zeros())
        power = tally.gauge("ambiguity", "MW", run.tolerance.power(sum(map(swing_mw, fleets))))
        power.equal(f"The fleets' whole promise against a {way.name}", run[column], total)


def _audit_pool(pool: Pool, tally: Tally) -> None:
    pledge = pool.columns("pledge_kw") / 1000
    power = tally.gauge(pool.label, "MW", pool.tolerance_mw)
    power.between(f"The promise for {pool.service}", pool.promised_mw, 0, pool.limit_mw(pledge))
    if pool.method == "joint":
        for fleet, given, top in zip(pool.fleets, pledge.T, pool.headroom.T, strict=True):
            promising = pool.run.whole & (pool.promised_mw > pool.tolerance_mw)
            gauge = per_car(fleet, tally).where(promising & ~_too_few(pool, fleet))
            gauge.equal("The pledge a car under `joint`", 1000 * given, 1000 * top)


def _too_few(pool: Pool, fleet: Part) -> Mask:
    """A fleet may withhold where its cars, as they arrived, could not sustain those expected."""
    spec, hours = fleet.spec, pool.run.services[pool.service].get("sustain_h", 0)
    spare_kwh = (spec["arrival_kwh"] - spec["min_kwh"]) * spec["one_way_efficiency"]
    if pool.way is RISE:
        spare_kwh = (spec["battery_kwh"] - spec["arrival_kwh"]) / spec["one_way_efficiency"]
    needed_kwh = hours * swing_kw(fleet) * fleet["expected"]
    return np.asarray((hours > 0) & (spare_kwh * fleet["connected"] < needed_kwh))


@check("shares", "Each fleet's share is its marginal part in the promise")
def shares(run: Run, tally: Tally) -> None:
    for pool in every_pool(run):
        pledge = pool.columns("pledge_kw") / 1000
        if pool.method in ("joint", "joint-convex"):
            risked, margin = pledge * pool.spread, pool.margin_mw(pledge)[:, None]
            held_back = np.where(margin > 0, risked @ pool.correlation * risked / margin, 0)
            parts = pledge * pool.centre - held_back
        else:
            parts = pledge * np.maximum(pool.centre - pool.spread, 0)
        whole = parts.sum(axis=1)
        due = parts * np.where(whole > 0, pool.promised_mw / whole, 0)[:, None]
        # Parts of opposite sign that nearly cancel magnify an error in the promise.
        leverage = np.where(whole > 0, np.abs(parts).sum(axis=1) / whole, 1)
        for fleet, share in zip(pool.fleets, due.T, strict=True):
            gauge = tally.gauge(fleet.label, "MW", pool.tolerance_mw * leverage)
            gauge.equal("The share", fleet[f"{pool.way.prefix}promised_mw"], share)


@check("forecast", "Forecasts of cars match the changes kept with the results")
def forecast(run: Run, tally: Tally) -> None:
    fleets, scale = run.parts("fleets"), run.spec["ambiguity"]["std_scale"]
    for place, history in histories(run).items():
        fleet = fleets[place]
        cars = tally.gauge(fleet.label, "cars", OF_SYSTEM * fleet.spec["chargers"])
        if history is None:
            tally.flag("fail", "connections.npz is damaged or of another run.", fleet.label)
            continue
        moments = [(cut.mean(), cut.std()) for cut in history.changes]
        mean, std = np.array(moments)[history.group].T
        cars = cars.where(run.reported)
        expected = np.clip(history.now + mean, 0, fleet.spec["chargers"])
        cars.equal("The number expected", fleet["expected"], expected)
        cars.equal("The standard deviation", fleet["std"], scale * std)
