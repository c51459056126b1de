"""Units of power, and of energy an interval, as a header or the user gives them."""

import re
from dataclasses import dataclass

from forecasting.errors import DataError
from forecasting.tables import Table
from forecasting.tables.faults import quoted
from forecasting.tables.names import words

_MW_IN = {"W": 1e-6, "kW": 1e-3, "MW": 1.0, "GW": 1e3, "TW": 1e6}
UNITS = (*_MW_IN, *(f"{name}h" for name in _MW_IN))
UNIT_COLUMNS = ("unit", "units", "value units", "unit of measure", "uom", "einheit")
_HOURS_IN = {"h": 1, "hr": 1, "hour": 1, "d": 24, "day": 24}
_PREFIXES = {"kilo": "k", "mega": "M", "giga": "G"}
# A number before it makes it a rating, as in "Turbine 500 kW", and a slash makes it a price's.
_UNIT = re.compile(
    r"(?:(?<![^\W_])|(?<=[a-z])(?=[kMG]W|[KMG]w))(?<![/\d])(?<!\b\d )(?<!\d\d )"
    r"(?i:([kmgt]wh?|wh|(?<=[(\[])w(?=[)\]]))(?:(?:/|_per_| per )(hour|hr|h|day|d))?)(?![a-z])"
)
_MONEY = frozenset(
    {"price", "prices", "cost", "preis", "prix", "eur", "gbp", "usd", "dkk", "sek", "nok"}
)


@dataclass(frozen=True)
class Unit:
    """`mw` is one of it in MW, or for an `energy` in MWh."""

    name: str
    mw: float
    energy: bool


def unit_named(name: str, per: str = "") -> Unit:
    """One of UNITS, in any case, perhaps for each hour or day."""
    spelt = next((unit for unit in UNITS if unit.lower() == name.lower()), None)
    if spelt is None:
        raise DataError(f"unit is {quoted(name)}; use one of {', '.join(UNITS)}")
    mw, energy = _MW_IN[spelt.removesuffix("h")], spelt.endswith("h")
    if per and energy:
        return Unit(f"{spelt}/{per}", mw / _HOURS_IN[per.lower()], energy=False)
    return Unit(spelt, mw, energy)


def written_unit(table: Table, column: str) -> Unit | None:
    """The unit in a column's name, in the row below that, or in a column of units."""
    if _MONEY & {*words(column)}:
        return None
    listed = table.find(*UNIT_COLUMNS)
    beside = " ".join(f"({cell})" for cell in table.sample(listed)) if listed else ""
    bracketed = " ".join(re.findall(r"[(\[][^)\]]*[)\]]", column))
    for text in (bracketed, f"({table.units.get(column, '').strip('[]()')})", column, beside):
        text = abbreviated(text)
        text = re.sub(r"(?<![^\W_])([kMG])[ _](?=Wh?(?![a-z]))", r"\1", text)
        found = {unit_named(name, per) for name, per in _UNIT.findall(text)}
        if len(found) > 1:
            names = " or ".join(sorted(unit.name for unit in found))
            raise DataError(f"{table.path}: {quoted(column)} could be in {names}; set unit")
        if found:
            return found.pop()
    return None


def abbreviated(text: str) -> str:
    """With `kilowatt-hours` as `kWh`, and so on."""
    return re.sub(r"(?i)(kilo|mega|giga)watts?[- ]?(h)?(?:ours?)?", _abbreviated, text)


def _abbreviated(found: re.Match[str]) -> str:
    return f"{_PREFIXES[found[1].lower()]}W{'h' * bool(found[2])}"
