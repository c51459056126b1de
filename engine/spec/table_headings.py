"""The key that a table's heading stands for, and the unit in which its column is written."""

import re
from collections.abc import Iterable
from dataclasses import dataclass

from engine.spec.document import Data
from engine.spec.messages import suggestion
from engine.spec.schema import Schema
from forecasting.errors import DataError
from forecasting.tables import Table
from forecasting.tables.faults import quoted

_MONEY = re.compile(r"(?<=[(\[])\s*([£€$¥]|(?!.W)[A-Z]{3})\s*(?=/|per\b|[)\]])")
_PRICED = re.compile("cost|price|penalty")
_POWER = re.compile(r"(?<![a-z])([kmg])(wh?)(?![a-z])")
_EXPONENTS = {"k": 3, "m": 6, "g": 9}


@dataclass(frozen=True)
class Heading:
    """`node` is the key's schema. A cell times ten to the `exponent` is in the key's own unit.

    `money` is the currency that the heading names, if any.
    """

    key: tuple[str, ...]
    node: Data
    exponent: int
    money: str


def read_heading(table: Table, column: str, schema: Schema, node: Data) -> Heading:
    """Such as `Rated MW`, `Rated (kW)`, `Marginal cost (€/MWh)` or `response_mw.fast`."""
    key: list[str] = []
    exponent = 0
    for part in (part.strip() for part in column.split(".")):
        forms = list(schema.forms(node))
        known = {name: n for form in forms for name, n in form.get("properties", {}).items()}
        named = [n for form in forms if isinstance(n := form.get("additionalProperties"), dict)]
        # Under a converted key, a name is still in its unit, but a key such as `file` is not.
        if not exponent and (found := _match(part, known)):
            part, exponent = found
            node = known[part]
        elif named and part:
            node = named[0]
        else:
            hint = suggestion(part, () if exponent else known).removesuffix("?")
            advice = f"{hint}? Or" if "did you mean" in hint else f"{hint}; rename it, or"
            raise DataError(
                f"{table.path}: the column {quoted(column)} is not a key{advice} list it under "
                "ignore_columns"
            )
        key.append(part)
    money = _MONEY.search(column) if _PRICED.search(column.casefold()) else None
    return Heading(tuple(key), node, exponent, money[1] if money else "")


def _match(text: str, names: Iterable[str]) -> tuple[str, int] | None:
    """The name that it spells, perhaps with kilo for mega, and the power of ten between them."""
    for name in names:
        spelt = _MONEY.sub("", text, count=1) if _PRICED.search(name) else text
        spelt = spelt.casefold().replace("/", " per ")
        if _letters(name) in (_letters(text), _letters(spelt)):
            return name, 0
        theirs, ours = _POWER.search(spelt), _POWER.search(name)
        if theirs and ours and _letters(_POWER.sub(rf"{ours[1]}\2", spelt)) == _letters(name):
            exponent = _EXPONENTS[theirs[1]] - _EXPONENTS[ours[1]]
            return name, -exponent if name[: ours.start()].endswith("per_") else exponent
    return None


def _letters(name: str) -> str:
    return "".join(filter(str.isalnum, name.casefold()))
