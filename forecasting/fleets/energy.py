"""The energy that each session of a log took."""

import re

import numpy as np

from forecasting.clock import Floats
from forecasting.errors import DataError
from forecasting.tables import Table
from forecasting.tables.faults import quoted
from forecasting.tables.names import key

KWH_IN = {"kWh": 1.0, "MWh": 1000.0, "Wh": 0.001}
MOST_KWH = 500  # a usual session above this is in Wh
_ENERGY = re.compile("kwh|energ|consum|consomm|verbrauch|verbruik|forbru[kg]|forbrukning|^wh$")
_OTHER = re.compile(
    "cost|price|prix|preis|prijs|precio|pris|tarif|fee|eur|usd|gbp|request|per|meter|start|stop"
    "|source|type|capacity|battery"
)


def read_energy(table: Table, named: str | None) -> tuple[Floats, str | None]:
    """Each row's kWh (NaN where it is unknown), and the column and unit that gave them."""
    usual = [c for c in table.columns if _ENERGY.search(key(c)) and not _OTHER.search(key(c))]
    for column in [table.require(named)] if named else usual:
        try:
            values, faults = table.numbers_and_faults(column)
        except DataError:
            if named:
                raise
            continue
        if not np.isnan(values).all():
            unit = _unit(f"{column} {table.units.get(column, '')}", values)
            known = np.where(values >= 0, values, np.nan)
            return known * KWH_IN[unit], f"energy {quoted(column)} in {unit}"
        if named and faults:
            raise DataError(*faults)
    return np.full(len(table), np.nan), None


def _unit(name: str, values: Floats) -> str:
    name = re.sub(r"(?i)(?<![a-z])([km])[ _](?=wh)", r"\1", name)
    if found := re.search(r"(?i:[km]wh|(?<![a-z])wh(?![a-z]))|Wh(?![a-z])", name):
        return next(unit for unit in KWH_IN if unit.lower() == found[0].lower())
    return "Wh" if np.nanmedian(values) > MOST_KWH else "kWh"
