"""How a case's files were understood, and a last net for data in the wrong unit."""

from collections.abc import Iterator, Sequence

import numpy as np

from engine.inputs.period import Period
from engine.spec.checked import Spec
from engine.spec.document import Data, dotted
from forecasting.series.currencies import money_of

MOST_TIMES_CAPACITY = 2
LEAST_SHARE_OF_CAPACITY = 0.005  # GW read as MW leaves about a thousandth
RUNNING_COSTS = ("marginal_cost_per_mwh", "cost_curve")
UNIT_ADVICE = "check the unit of demand, and set unit if its file is in kW, GW or MWh an interval"


def files_read(spec: Spec, periods: Sequence[Period]) -> dict[str, str]:
    """A line for each key that is read from a file, as it serves the first start."""
    period = periods[0]
    accounts = {name: series.account for name, series in period.series.items()}
    accounts |= {f"fleets.{name}.connections": f.account for name, f in period.fleets.items()}
    accounts |= spec.document.tables.conversions
    return {name: account for name, account in accounts.items() if account}


def replayed(periods: Sequence[Period]) -> dict[str, list[Data]]:
    """For each log that is moved in time or scaled, what each start takes from it."""
    found = {}
    for name in periods[0].fleets:
        replays = [replay for period in periods if (replay := period.fleets[name].replay)]
        if not all(replay.as_logged for replay in replays):
            found[f"fleets.{name}.connections"] = [replay.summary() for replay in replays]
    return found


def peak_and_capacity(spec: Spec, periods: Sequence[Period]) -> tuple[float, float]:
    """The highest demand, and the MW of everything that could meet it, at full rating."""

    def highest(name: str) -> float:
        return max(float(np.max(p.known[name][: p.clock.steps])) for p in periods)

    def ratings(section: str, key: str, number: str = "") -> float:
        return sum(float(each[key] * each.get(number, 1)) for _, each in spec.components(section))

    imports = (f"interconnectors.{name}.import_mw" for name in spec.names("interconnectors"))
    return highest("demand.mw"), (
        ratings("units", "rated_mw", "count")
        + ratings("storage", "power_mw")
        + ratings("renewables", "capacity_mw")
        + ratings("fleets", "charger_kw", "chargers") / 1000
        + sum(map(highest, imports))
    )


def overview(spec: Spec, periods: Sequence[Period]) -> list[str]:
    """What `check` and `run` say before anything is solved."""
    lines = [f"{name}: {account}" for name, account in files_read(spec, periods).items()]
    peak, capacity = map(_megawatts, peak_and_capacity(spec, periods))
    return [*lines, f"Peak demand is {peak}, and capacity {capacity}."]


def data_warnings(spec: Spec, periods: Sequence[Period]) -> Iterator[str]:
    """What the readers of series doubted, and demand that is absurd beside capacity."""
    for period in periods:
        for name, series in period.series.items():
            yield from (f"{name}: {note}" for note in series.notes)
    yield from _long_lists(spec)
    yield from _free_units(spec)
    yield from _other_moneys(spec)
    peak, capacity = peak_and_capacity(spec, periods)
    if peak > MOST_TIMES_CAPACITY * capacity or 0 < peak < LEAST_SHARE_OF_CAPACITY * capacity:
        side = "above" if peak > capacity else "below"
        yield (
            f"demand.mw: its peak of {_megawatts(peak)} is far {side} "
            f"the capacity of {_megawatts(capacity)}; {UNIT_ADVICE}"
        )


def _long_lists(spec: Spec) -> Iterator[str]:
    """A list of half-hours in an hourly run is read without fault, and is twice too long."""
    steps = spec.steps("duration_h")
    usable = steps + (spec.steps("horizon_h") if spec.rolling else 0)
    lists = [slot for slot in spec.series if isinstance(slot.value, list)]
    if long := [s for s in lists if len(s.value) >= 2 * steps and len(s.value) > usable]:
        others = f" (and {len(long) - 1:,} more lists are too long)" * (len(long) > 1)
        yield (
            f"{dotted(long[0].key)}: the list has {len(long[0].value):,} values for a run of "
            f"{steps:,} steps{others}. Each is read as one step of {spec.data['time']['step_min']} "
            "min from time.start; if they are closer together, set time.step_min, or give them "
            "with their times, as a file or a pandas Series"
        )


def _free_units(spec: Spec) -> Iterator[str]:
    """An empty cell or an ignored column is easily overlooked, and the default cost is nothing."""
    rows, places = spec.document.tables.rows, spec.document.places
    free = [
        name
        for name in spec.names("units")
        if ("units", name) in rows
        and not any(("units", name, key) in places for key in RUNNING_COSTS)
    ]
    if free:
        more = f" and {len(free) - 3:,} more" * (len(free) > 3)
        yield (
            f"tables.units: no marginal_cost_per_mwh is given for {', '.join(free[:3])}{more}, so "
            "that output is free; write 0 if that is meant"
        )


def _other_moneys(spec: Spec) -> Iterator[str]:
    currency = spec.data["currency"]
    own = money_of(currency)
    for table, signs in spec.document.tables.moneys.items():
        for sign, money in ((sign, money_of(sign)) for sign in sorted(signs)):
            if not money.codes & own.codes or money.worth != own.worth:
                yield (
                    f"{table}: a heading is in {sign}, but the spec's currency is {currency}, and "
                    "no money is converted; set currency, or convert the column"
                )


def _megawatts(value: float) -> str:
    return f"{value:,.0f} MW" if abs(value) >= 1000 else f"{value:.4g} MW"
