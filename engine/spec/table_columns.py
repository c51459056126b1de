"""The cells of a column of a table of components, as values of its key."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Any

from engine.errors import InputError
from engine.spec.document import Data, Document, Place
from engine.spec.schema import Schema
from engine.spec.table_headings import Heading
from engine.spec.yaml_reader import parse_yaml
from forecasting.errors import DataError
from forecasting.tables import Table
from forecasting.tables.column import MISSING
from forecasting.tables.numbers import read_number

# With the words that spreadsheets in other languages save for their own TRUE and FALSE.
_TRUE = {"true", "yes", "y", "on", "wahr", "vrai", "verdadero", "vero", "waar", "sant", "sann"}
_FALSE = {"false", "no", "n", "off", "falsch", "faux", "falso", "onwaar", "falskt", "usann"}
_FAILED_FORMULA = re.compile(r"#(N/A|[A-Z/0]+[!?])")


@dataclass(frozen=True)
class Cell:
    row: int
    value: Document


def read_column(table: Table, column: str, schema: Schema, heading: Heading) -> Iterator[Cell]:
    """The filled cells, each as the type that its key takes. Others stay text, to be refused."""
    rules = schema.slot((), None, heading.node).rules
    given = rules.get("type", [])
    types = {given} if isinstance(given, str) else set(given)
    choices = {str(choice).lower(): choice for choice in rules.get("enum", [])}
    numeric = types & {"number", "integer", "boolean"}
    numbers = table.numbers_and_faults(column)[0].tolist() if numeric else [math.nan] * len(table)
    folder = table.path.absolute().parent
    faults: list[str] = []
    for row, (text, number) in enumerate(zip(table.cells(column), numbers, strict=True)):
        place = Place(f"{table.path}:{table.lines[row]}, column {column}", folder)
        word = text.lower()
        try:
            if _FAILED_FORMULA.fullmatch(text):
                raise InputError(f"{place}: {text} is a formula's error; correct it, or empty it")
            if word in MISSING and word not in choices:
                continue
            if heading.exponent:
                if math.isnan(number):
                    raise InputError(f"{place}: {text} is not a number, so cannot be converted")
                number = float(Decimal(repr(number)).scaleb(heading.exponent))
                place = replace(place, label=f"{place.label} (converted)")
            if text[0] in "[{" and types & {"array", "object"}:
                yield Cell(row, _yaml(text, place))
                continue
            value: Any = choices.get(word, text)
            if types == {"boolean"}:
                value = _flag(text, number)
            elif numeric:
                value = _number(text, number, rules, place)
            spelling = str(value) if heading.exponent else text
            yield Cell(row, Document(value, {(): replace(place, spelling=spelling)}))
        except InputError as error:
            faults += error.faults
    if faults:
        raise DataError(*faults)


def _yaml(text: str, place: Place) -> Document:
    parsed = parse_yaml(text, place)
    if parsed.faults:
        raise InputError(*parsed.faults)
    return parsed


def _flag(text: str, number: float) -> bool | str:
    if number in (0, 1):
        return bool(number)
    return text.lower() in _TRUE if text.lower() in _TRUE | _FALSE else text


def _number(text: str, number: float, rules: Data, place: Place) -> float | str:
    if math.isnan(number):
        if any(read_number(text, mark) is not None for mark in ".,"):
            raise InputError(f"{place}: {text} has another decimal mark than the rest; use one")
        return text
    if text.endswith(("%", "％")) and rules.get("maximum", rules.get("exclusiveMaximum")) != 1:
        raise InputError(f"{place}: {text} is a share, but this key is not; write the amount")
    return int(number) if number.is_integer() and abs(number) < 2**53 else number
