"""Loads and checks the data for each start of a spec."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd

from engine.errors import InputError
from engine.inputs.initial import fleet_fault, unit_faults
from engine.inputs.period import Period
from engine.inputs.pieces import pieces_of
from engine.inputs.sources import fleet_source, series_source
from engine.spec.checked import Spec
from engine.spec.document import Data, Key, dotted
from engine.spec.schema import Slot
from engine.spec.yaml_reader import remarks_on
from forecasting.clock import Clock, Floats
from forecasting.errors import DataError
from forecasting.fleets import Connections, CountedFleet, load_connections
from forecasting.series import Pricing, Series, SeriesFile, load_series

MAX_FAULTS = 100
PRICED_PER = {
    "marginal_cost_per_mwh": "MWh",
    "price_per_mwh": "MWh",
    "carbon_price_per_t": "t",
    "no_load_cost_per_h": "h",
    "start_cost": "start",
    "stop_cost": "stop",
}


def load_periods(spec: Spec) -> list[Period]:
    """Raises every fault of the spec and of its data at once."""
    faults = list(spec.document.faults)
    periods = []
    if spec.sound("time"):
        for start in spec.starts:
            loader = _Loader(spec, _clock(spec, start))
            whole = loader.period()
            sound = not (faults or loader.faults)
            for period in pieces_of(whole) if sound and spec.split else [whole]:
                loader.check_initial_state(period)
                periods.append(period)
            faults += loader.faults
    if faults := list(dict.fromkeys(faults)):
        more = [f"and {len(faults) - MAX_FAULTS} more faults"] if len(faults) > MAX_FAULTS else []
        raise InputError(*faults[:MAX_FAULTS], *more, *_where_to_get_files(spec))
    return periods


def _where_to_get_files(spec: Spec) -> list[str]:
    """What the spec's own comments say of each file that is missing."""
    missing = (s.key for s in spec.files if spec.sound(*s.key) and not os.path.lexists(s.value))
    places = map(spec.document.place, missing)
    return list(dict.fromkeys(remark for place in places for remark in remarks_on(place)))


def _clock(spec: Spec, start: str) -> Clock:
    time = spec.data["time"]
    stamp = pd.Timestamp(spec.instant(start)).tz_convert(ZoneInfo(time["zone"]))
    warm_up = spec.steps("warm_up_h")
    return Clock(
        start=stamp - warm_up * pd.Timedelta(minutes=time["step_min"]),
        step_min=time["step_min"],
        steps=warm_up + spec.steps("duration_h"),
        lookahead=spec.steps("horizon_h") - 1 if spec.rolling else 0,
    )


class _Loader:
    def __init__(self, spec: Spec, clock: Clock) -> None:
        self.spec = spec
        self.clock = clock
        self.series: dict[str, Series] = {}
        self.faults: list[str] = []

    def period(self) -> Period:
        spec, fleets = self.spec, {}
        for slot in spec.series:
            if spec.sound(*slot.key):
                with self.blaming(slot.key):
                    self.series[dotted(slot.key)] = self.load(slot)
        for name, unit in spec.components("units"):
            self.at_most(("units", name, "outages"), unit["count"], "count")
        for name, fleet in spec.components("fleets"):
            with self.blaming(("fleets", name, "connections")):
                if connections := self.connections(name, fleet):
                    fleets[name] = connections
        reported = self.clock.edges[spec.steps("warm_up_h") : self.clock.steps].hour
        for name, rule in spec.components("constraints"):
            if rule["over"] == "run" and not reported.isin(rule.get("hours", range(24))).any():
                self.fault(("constraints", name, "hours"), "never occur, so there is no total")
        return Period(spec, self.clock, self.series, fleets)

    def load(self, slot: Slot) -> Series:
        low, high = slot.rules["minimum"], slot.rules["maximum"]
        name, source = str(slot.key[-1]), series_source(slot.value, self.spec)
        power = name.rpartition("_")[2] == "mw" and "_per_" not in name
        if isinstance(source, SeriesFile) and source.unit and not (power or source.divide_by):
            self.fault((*slot.key, "unit"), f"converts to MW, which {name} is not in; remove it")
        if isinstance(source, SeriesFile) and name in PRICED_PER:
            source = replace(source, pricing=Pricing(self.spec.data["currency"], PRICED_PER[name]))
        series = load_series(source, self.clock, share=high == 1, power=power)
        outside = ~((series.values >= low) & (series.values <= high))
        self.refuse(slot.key, series.values, outside, f"outside {low:g} to {high:g}")
        return series

    def connections(self, name: str, fleet: Data) -> Connections | None:
        key, given = ("fleets", name, "connections"), fleet["connections"]
        if "connected" in given:
            counts = [
                self.series.get(dotted((*key, part))) for part in ("connected", "expected", "std")
            ]
            self.at_most((*key, "connected"), fleet["chargers"], "chargers")
            if given["expected"] != given["connected"]:
                self.at_most((*key, "expected"), fleet["chargers"], "chargers")
            loaded = [series.values for series in counts if series is not None]
            if len(loaded) < len(counts):
                return None
            length = min(map(len, loaded))
            source = CountedFleet(*(values[:length] for values in loaded))
            connections = load_connections(source, fleet["chargers"], self.clock)
        else:
            connections = load_connections(fleet_source(given), fleet["chargers"], self.clock)
        return connections

    def check_initial_state(self, period: Period) -> None:
        """Every start, and every piece of one, begins from the state that the spec gives."""
        piece = f", in the piece that begins at {period.clock.start}" if self.spec.split else ""
        for name, connections in period.fleets.items():
            if message := fleet_fault(self.spec.data["fleets"][name], connections.connected[0]):
                self.fault(("fleets", name, "initial_mwh"), message + piece)
        for key, message in unit_faults(self.spec, period):
            self.fault(key, message + piece)

    def at_most(self, key: Key, limit: float, name: str) -> None:
        if series := self.series.get(dotted(key)):
            self.refuse(key, series.values, series.values > limit, f"above {name} ({limit})")

    def refuse(self, key: Key, values: Floats, wrong: np.ndarray, reason: str) -> None:
        if wrong.any():
            step = int(wrong.argmax())
            others = f", as are {wrong.sum() - 1} more values" if wrong.sum() > 1 else ""
            when = f" at {self.clock.edges[step]:%Y-%m-%d %H:%M}"
            constant = isinstance(self.spec.document.get(key), int | float)
            detail = f", {reason}" if constant else f"{when}, {reason}{others}"
            self.fault(key, f"is {values[step]:g}{detail}")

    def fault(self, key: Key, message: str) -> None:
        self.faults.append(f"{self.spec.document.place(key)}: {dotted(key)} {message}")

    @contextmanager
    def blaming(self, key: Key) -> Iterator[None]:
        try:
            yield
        except DataError as error:
            place = self.spec.document.place(key)
            self.faults += [f"{place}: {dotted(key)}: {fault}" for fault in error.faults]
