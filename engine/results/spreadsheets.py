"""Keeps users' names as text in a spreadsheet, which would run some of them as formulas."""

import re
from collections.abc import Callable
from typing import Any

import pandas as pd

_RISKY = re.compile(r"'*\s*[=+\-@]")
"""A name that already looks guarded is guarded again, so that it reads back as it was."""
NAME_COLUMNS = ("loss", "frequency.worst_loss")


def as_text(cell: Any) -> Any:
    """With an apostrophe before it, if it is such a name."""
    return f"'{cell}" if _is_risky(cell) else cell


def guarded(table: pd.DataFrame) -> pd.DataFrame:
    """One of a run's tables, as it is saved."""
    return _with_names(table, as_text)


def unguarded(table: pd.DataFrame) -> pd.DataFrame:
    return _with_names(table, lambda cell: cell.removeprefix("'") if _is_risky(cell) else cell)


def _is_risky(cell: Any) -> bool:
    return isinstance(cell, str) and bool(_RISKY.match(cell))


def _with_names(table: pd.DataFrame, change: Callable[[Any], Any]) -> pd.DataFrame:
    return table.assign(**{name: table[name].map(change) for name in NAME_COLUMNS if name in table})
