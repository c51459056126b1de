"""The columns of a series file that hold its values: their numbers, units and description."""

import re

import numpy as np

from forecasting.clock import Floats
from forecasting.errors import DataError
from forecasting.series.price_units import PriceUnit, price_unit
from forecasting.series.sources import SeriesFile
from forecasting.series.units import Unit, unit_named, written_unit
from forecasting.tables import Table
from forecasting.tables.faults import quoted, row_fault


def read_values(table: Table, source: SeriesFile) -> tuple[Floats, Floats, list[str], bool]:
    """Each column, the divisor, the flaws, and whether one of those could spoil other rows."""
    # A lost cell moves its neighbours into the wrong columns, and a cut-off row loses digits.
    short = np.isin(table.lines, table.short_lines)
    what = "the row has fewer cells than there are columns"
    flaws, fatal = row_fault(table, short, what, "restore the missing ones"), False

    def read(name: str) -> Floats:
        nonlocal fatal
        try:
            values, bad = table.numbers_and_faults(name)
        except DataError as error:
            flaws.extend(error.faults)
            fatal = True
            return np.full(len(table), np.nan)
        flaws.extend(bad)
        if (lacking := np.isnan(values)).any():
            cells = table.text(name)
            empty = (cells == "").to_numpy()
            flaws.extend(row_fault(table, empty, f"{name} has no value", "fill it in"))
            # Digits that make no number may mean that the others are read with the wrong mark.
            fatal |= any(re.search(r"\d[.,]\d", cell) for cell in cells[lacking].unique())
        return np.where(short, np.nan, values)

    columns = np.array([read(name) for name in source.columns]).reshape(-1, len(table))
    if isinstance(source.divide_by, str) and source.divide_by:
        divisor = read(source.divide_by)
        what = f"{source.divide_by} is 0"
        flaws += row_fault(table, divisor == 0, what, "it cannot be divided by")
        return columns, np.where(divisor == 0, np.nan, divisor), flaws, fatal
    return columns, np.full(len(table), float(source.divide_by or 1)), flaws, fatal


def column_unit(
    table: Table, source: SeriesFile, column: str, power: bool, hours: Floats
) -> Unit | PriceUnit | None:
    """The unit to convert a column from, if any. `hours` is the length of each row."""
    if source.unit:
        return unit_named(source.unit)
    if source.pricing:
        return price_unit(table, source, source.pricing, column, hours)
    if _heeds_header(source, power):
        return written_unit(table, table.require(column))
    return None


def converted(values: Floats, unit: Unit | PriceUnit | None, hours: Floats) -> Floats:
    if isinstance(unit, PriceUnit):
        return values * unit.factor
    return values * unit.mw / (hours if unit.energy else 1) if unit else values


def describe_values(
    table: Table, source: SeriesFile, units: list[Unit | PriceUnit | None], power: bool
) -> str:
    """How the values were understood, for the account of the file."""

    def described(name: str, unit: Unit | PriceUnit | None) -> str:
        name = quoted(table.require(name))
        if unit is None:
            return f"{name} {'taken to be in MW' if _heeds_header(source, power) else 'as written'}"
        if isinstance(unit, PriceUnit):
            return f"{name} {unit.account}"
        change = "" if unit.name == "MW" else ", converted to MW"
        return f"{name} in {unit.name}{' an interval' * unit.energy}{change}"

    parts = [" + ".join(map(described, source.columns, units))]
    if isinstance(divisor := source.divide_by, str):
        parts.append(f"divided by {quoted(divisor)}")
    elif divisor:
        parts.append(f"divided by {divisor:g}")
    parts += ["rescaled"] * (source.rescale is not None)
    parts += [f"where {table.require(name)} is {quoted(value)}" for name, value in source.where]
    return ", ".join(parts)


def _heeds_header(source: SeriesFile, power: bool) -> bool:
    """A spec that divides or rescales has seen to the header's unit itself."""
    return power and source.divide_by is None and source.rescale is None
