"""Reads a bid spec, and finds every fault in its text."""

from engine.errors import InputError
from engine.spec.checked import Spec
from engine.spec.component_checks import Faults
from engine.spec.document import dotted
from engine.spec.loading import check_keys
from engine.spec.merging import Overrides, Source, apply_overrides, read_layers
from engine.spec.schema import Schema, load_schema
from engine.spec.time_checks import check_windows, dates_and_zones
from forecasting.day_ahead.blocks import Timetable
from forecasting.fleets.days import DAY_S, MARK_S

SCHEMA = "bid.schema.json"


class BidSpec(Spec):
    """A checked bid spec, with its defaults filled in."""

    @property
    def schema(self) -> Schema:
        return load_schema(SCHEMA)

    @property
    def zone(self) -> str:
        return str(self.data["zone"])

    @property
    def timetable(self) -> Timetable:
        market = self.data["market"]
        start_s, gate_s = (_seconds(market[key]) for key in ("day_starts", "gate"))
        start_s -= DAY_S * (start_s > DAY_S / 2)
        return Timetable(self.zone, round(3600 * market["block_h"]), start_s, gate_s - DAY_S)


def read_bid_spec(source: Source, overrides: Overrides = ()) -> BidSpec:
    """Raises InputError with every fault found."""
    schema = load_schema(SCHEMA)
    document = read_layers(source, schema)
    apply_overrides(document, schema, overrides)
    spec = BidSpec(document, check_keys(document, schema))
    faults = list(dates_and_zones(spec))
    if spec.sound("zone") and not faults:
        faults += check_windows(spec, set())
    for key, message in (*faults, *_market(spec), *_fleets(spec)):
        document.fault(key, f"{dotted(key)} {message}")
    if document.faults:
        raise InputError(*document.faults)
    return spec


def _seconds(time_of_day: str) -> int:
    hours, minutes = map(int, time_of_day.split(":"))
    return 3600 * hours + 60 * minutes


def _market(spec: BidSpec) -> Faults:
    if not (spec.sound("market") and spec.sound("zone")):
        return
    market, timetable = spec.data["market"], spec.timetable
    if DAY_S % timetable.block_s or timetable.block_s % MARK_S:
        fault = "it must divide a day evenly, in steps of five minutes"
        yield ("market", "block_h"), f"is {market['block_h']:g}; {fault}"
    if timetable.gate_s > timetable.start_s:
        yield ("market", "gate"), f"is {market['gate']}, after day_starts ({market['day_starts']})"
    for name, product in market["products"].items():
        key = ("market", "products", name)
        if name.lstrip().startswith(("=", "+", "-", "@")):
            yield key, "would be read as a formula in a spreadsheet; begin the name with a letter"
        if isinstance(product.get("price_per_mw_h"), list):
            fault = "is a list, which has no dates; give a number, or {file, column}"
            yield (*key, "price_per_mw_h"), fault
        elif isinstance(price := product.get("price_per_mw_h"), dict) and "unit" in price:
            fault = "converts to MW, which a price is not in; name the unit in the column's header"
            yield (*key, "price_per_mw_h", "unit"), f"{fault}, as in 'price (p/kW/h)'"


def _fleets(spec: BidSpec) -> Faults:
    for name, fleet in spec.components("fleets"):
        key, connections = ("fleets", name), fleet["connections"]
        if "charger_kw" in fleet:
            fleet.setdefault("charge_kw", fleet["charger_kw"])
            fleet.setdefault("discharge_kw", fleet["charger_kw"])
        elif not {"charge_kw", "discharge_kw"} <= fleet.keys():
            yield key, "needs charger_kw, or both charge_kw and discharge_kw (0 for no V2G)"
        if "train_until" in connections:
            fault = "has no use here: each bid is fitted on what came before its gate; remove it"
            yield (*key, "connections", "train_until"), fault
