"""The unit of a price as a file gives it, and its worth in the unit that a spec's key is in.

A price for a MWh and one for a MW held for an hour convert alike.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from forecasting.clock import Floats
from forecasting.errors import DataError
from forecasting.series.currencies import Money, known_money, money_of
from forecasting.series.sources import Pricing, SeriesFile
from forecasting.series.units import UNIT_COLUMNS, abbreviated
from forecasting.tables import Table
from forecasting.tables.faults import quoted
from forecasting.tables.names import key

_SIGNS = "£$€¢¥₹"
_WORD = rf"(?:[^\W\d_]|[{_SIGNS}])+"
_MW_IN = {"": Fraction(1, 10**6), "k": Fraction(1, 1000), "m": Fraction(1), "g": Fraction(1000)}
_HOURS_IN = {
    name: Fraction(hours)
    for names, hours in (
        ("min mins minute minutes", Fraction(1, 60)),
        ("hh", Fraction(1, 2)),
        ("h hr hrs hour hours", 1),
        ("d day", 24),
        ("wk week", 168),
        ("y yr year", 8760),
    )
    for name in names.split()
}
_POWER = re.compile(
    r"(?i)(?:(?<![^\W_])(?<!\d )([kmg])w|(?<=/)w)(h)?(?![^\W_])"
    rf"(?:\)?[/ ·*.-]([1-9]\d{{0,3}})? ?({'|'.join(_HOURS_IN)})(?![^\W_]|[ -]ahead))?"
)
_UNREAD = re.compile(  # multiples of money, and what else a price may be for
    r"(?i)\b(thousands?|millions?|mn|bn|[km](?= [£$€]|eur|gbp|usd| eur| gbp| usd)|(?<![\d,.])000s?"
    r"|therms?|mmbtu|gj|tonnes?|litres?|liters?|gallons?|bbl)|[(\[]%"
)
_UNREAD_PERIOD = re.compile(r"(?i)\)?/|[ -](month|mo|block|efa|period|sp)\b")
_NOT_POWER = {  # what else a spec has prices for, and how files spell it
    "t": "(?:t|tonnes?)(?: ?co[2₂]e?q?)?",
    "h": "h|hr|hour",
    "start": "start(?:-?up)?",
    "stop": "stop|shut-?down",
}
_PRICE_WORD = re.compile(r"(?i)pri[csx]|preis|prijs|precio|cost|tariff|rate|fee|lmp")


@dataclass(frozen=True)
class PriceUnit:
    """Values are multiplied by `factor`. `account` follows the column's name."""

    factor: float
    account: str
    notes: tuple[str, ...] = ()


@dataclass(frozen=True)
class _Per:
    """What a price is for. `hours` is None where only the power is named."""

    name: str
    mw: Fraction
    hours: Fraction | None


class _UnreadError(Exception):
    """A unit is named, but it cannot be converted."""


def price_unit(
    table: Table, source: SeriesFile, wanted: Pricing, column: str, hours: Floats
) -> PriceUnit:
    """`hours` is the length of each row. Raises DataError only if `wanted` is strict."""
    column, own = table.require(column), money_of(wanted.currency)
    name, target = quoted(column), f"{wanted.currency}/{wanted.per}"
    by_hand = source.divide_by is not None or source.rescale is not None

    def doubt(fault: str, meanwhile: str, fix: str) -> str:
        if wanted.strict:
            raise DataError(f"{table.path}: {name} {fault}; {fix}")
        return f"{name} {fault}, and {meanwhile}; {fix}"

    try:
        signs, per = _written(table, column, wanted)
    except _UnreadError as error:
        if by_hand:
            return PriceUnit(1, "as written")
        fix = (
            f"name its unit as in 'price ({target})', or set divide_by to the number that turns "
            f"it into {target} (1 if it is in that already)"
        )
        return PriceUnit(1, "as written", (doubt(str(error), f"is taken to be in {target}", fix),))
    if not (signs or per):
        return PriceUnit(1, "as written" if by_hand else f"taken to be in {target}")

    sign = min(signs, key=lambda each: signs[each].worth, default=wanted.currency)
    foreign = not own.codes.intersection(*(each.codes for each in signs.values()))
    scale = signs.get(sign, own).worth / (1 if foreign else own.worth)
    scale /= per.mw * (per.hours or 1) if per else 1
    factor, written = float(scale), f"{sign}/{per.name if per else wanted.per}"
    notes = []
    if by_hand:
        if scale != 1 and source.rescale is None and source.divide_by != float(1 / scale):
            notes.append(
                f"{name} is in {written}, which is not converted where divide_by is set; "
                f"check that divide_by includes the {float(1 / scale):g} that the unit needs"
            )
        return PriceUnit(1, f"in {written}, as written", tuple(notes))
    if foreign:
        rate = f"the exchange rate (the file's currency for one {wanted.currency})"
        rate += f" times {float(1 / scale):g}" * (scale != 1)
        fault = f"is in {written}, but the spec's currency is {wanted.currency}"
        fix = f"set currency to the file's, or divide_by to {rate}"
        notes.append(doubt(fault, "no exchange rate is applied", fix))
    if not signs and scale != 1:
        notes.append(
            f"{name} names no money, so it is taken to be in {written}, not in pence or cents; "
            f"name it as in 'price ({written})'"
        )
    if per and per.hours is None and (hours != 1).any() and (usual := np.median(hours)) != 1:
        notes.append(
            f"{name} is in {written} with no time, and is taken to be for an hour; if it is for "
            f"a whole row of {usual:g} h, set divide_by to {usual / factor:g}, and if not, "
            f"name its unit as {written}/h"
        )
    converted = f", multiplied by {factor:g}{f' to {target}' * (not foreign)}" * (scale != 1)
    return PriceUnit(factor, f"in {written}{converted}", tuple(notes))


def _written(table: Table, column: str, wanted: Pricing) -> tuple[dict[str, Money], _Per | None]:
    """Each way in which the file writes the column's money, and what the price is for."""
    read = [_read(text, wanted) for text in (column, f"({table.units.get(column, '')})")]
    has_money, has_per = (any(found) for found in zip(*read, strict=True))
    # A column of units may be for other values, or list generators; the header comes first.
    for cell in () if has_per else _listed(table, UNIT_COLUMNS):
        if re.search(r"(?i)(/|\bper )\s*(k|m|g|kilo|mega)?w|[£$€]", cell):
            read.append(_read(f"({cell})", wanted))
    for cell in () if has_money else _listed(table, ("currency", "ccy", "valuta", "währung")):
        read.append(({cell: money_of(cell)}, None))
    named = {sign: money for signs, _ in read for sign, money in signs.items()}
    shapes = "".join(table.shapes(column))
    signs = named | {sign: money_of(sign) for sign in _SIGNS if sign in shapes}

    # "EUR cents" is one unit, but £ in the cells of a column in pence is a contradiction.
    worths = {min(m.worth for m in each.values()) for each, _ in read if each}
    mixed = len({min(m.worth for m in each.values()) for each, per in read if each and per}) > 1
    mixed |= any(sign in shapes for sign in _SIGNS) and bool(worths - {1})
    mixed |= "p" in signs and "£" in signs  # "£ p/kWh" may mean pounds per kWh
    if mixed or (signs and not frozenset.intersection(*(m.codes for m in signs.values()))):
        raise _UnreadError(f"is marked as both {' and '.join(map(quoted, signs))}")
    pers = {(per.mw, per.hours): per for _, per in read if per}
    if len(pers) > 1:
        raise _UnreadError(f"is marked as per {' and per '.join(p.name for p in pers.values())}")
    return signs, next(iter(pers.values()), None)


def _listed(table: Table, names: tuple[str, ...]) -> Iterator[str]:
    for column in table.columns:
        if key(column) in map(key, names):
            yield from filter(None, table.text(column).unique())


def _read(given: str, wanted: Pricing) -> tuple[dict[str, Money], _Per | None]:
    text, label = _spaced(given), wanted.currency
    if other := _NOT_POWER.get(wanted.per):
        text = re.sub(rf"(?i)/(?:{other})\b", " ", text)
    unread = _UnreadError("has a unit that is not understood")
    powers = [] if other else list(_POWER.finditer(text))
    power = next((each for each in powers if text[: each.start()].endswith("/")), None)
    power = power or next(iter(powers), None)
    before = text[: power.start()].rstrip("(") if power else ""
    signs: dict[str, Money] = {}
    for found in re.finditer(_WORD, text):
        word, after = found[0], text[found.end() :]
        leads = power is not None and found.end() == len(before.rstrip("/ "))
        money = money_of(label) if word == label else known_money(word)
        if money and money.worth != 1 and word.isascii() and len(word) <= 3 and word != "GBp":
            # A p or CT may as well name a plant, unless it stands where a unit does.
            placed = leads and power and (power[1] in ("k", "K") or f"{word}/" in given)
            money = money if placed or (word.islower() and f"({word})" in text) else None
        if money is None and (set(word) & set(_SIGNS)):
            raise unread
        if money is None and leads and f"{word}/" in given and not _PRICE_WORD.search(word):
            raise unread
        if money and after.startswith("/") and not leads:
            raise unread
        signs |= {word: money} if money else {}
    if _UNREAD.search(text.replace(label, "")):
        raise unread
    if power is None:
        if re.search(r"(?i)/\d* ?[kmg]w|[(\[]/", text):
            raise unread
        return signs, None
    prefix, energy, count, period = (part or "" for part in power.groups())
    priced = signs or before.endswith("/") or _PRICE_WORD.search(text)
    if not priced or (energy and period) or _UNREAD_PERIOD.match(text, power.end()):
        raise unread
    hours = _HOURS_IN[period.lower()] * int(count or 1) if period else None
    name = f"{prefix.upper().replace('K', 'k')}W{energy.lower()}"
    name += f"/{count}{period.lower()}" * bool(period)
    return signs, _Per(name, _MW_IN[prefix.lower()], Fraction(1) if energy else hours)


def _spaced(text: str) -> str:
    """`PriceEURPerMWh` and `price_eur_per_mwh` as `Price EUR/MWh`, but for their case."""
    text = abbreviated(text).replace("_", " ").replace("[", "(").replace("]", ")")
    text = re.sub(r"(?<=[a-z]{2})(?=[A-Z]|kW)|(?<=[A-Z]{3})(?=[A-Z][a-z]{2}|MW|kW)", " ", text)
    text = re.sub(rf"(?<=[a-z]{{3}})(?=[{_SIGNS}])", " ", text)
    text = re.sub(r"(?i)\bhalf[- ]hour", "hh", text)
    return re.sub(r"(?i)\s*(?:/|\bper\b)\s*", "/", text)
