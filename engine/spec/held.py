"""Data that came from memory, held as CSV files so that every reader and worker can use them.

They wait in a scratch folder for as long as Python runs, and a results folder gets its own copies.
A held file is known by its folder and its name, so it is still one when a saved spec is run again.
"""

import hashlib
import re
import tempfile
from collections.abc import Iterator, Sequence
from functools import cache
from pathlib import Path, PurePath
from typing import Any

from engine.errors import InputError
from engine.spec.document import shortened

INPUTS = "inputs"
_NAME = re.compile(r"[\w.-]+\.(?P<hash>[0-9a-f]{12})\.csv")
_LINES = "Lines are counted as in a CSV file with a header, so line n is .iloc[n - 2]."

_labels: dict[Path, str] = {}
"""What each file in the scratch folder was, for messages."""


def hold(content: bytes, name: str, label: str) -> Path:
    """The file for some content. The same content and name always give the same file name."""
    stem = re.sub(r"[^\w.-]+", "_", name, flags=re.ASCII)[-60:].lstrip(".-") or "data"
    path = Path(_scratch().name).resolve() / INPUTS / f"{stem}.{_hash(content)}.csv"
    if not path.exists():
        draft = path.with_suffix(".draft")
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            draft.write_bytes(content)
            draft.replace(path)
        except OSError as error:
            raise InputError(f"{label} cannot be saved in {path.parent}: {error}") from None
    _labels[path] = label
    return path


def is_held(path: PurePath) -> bool:
    return path.parent.name == INPUTS and bool(_NAME.fullmatch(path.name))


def is_unedited(path: Path) -> bool:
    """Whether a held file still has the content that it is named after."""
    named = _NAME.fullmatch(path.name)
    return bool(named and path.is_file() and named["hash"] == _hash(path.read_bytes()))


def held_files(data: Any) -> Iterator[Path]:
    """The held files that a resolved spec names."""
    for value in data.values() if isinstance(data, dict) else ():
        yield from [Path(value)] if _names_held(value) else held_files(value)


def portable(data: Any, home: str = INPUTS) -> Any:
    """A resolved spec with its held files named from the results folder."""
    if not isinstance(data, dict):
        return data
    return {
        key: f"{home}/{Path(value).name}" if _names_held(value) else portable(value, home)
        for key, value in data.items()
    }


def as_objects(faults: Sequence[str]) -> list[str]:
    """Faults that name the object given, not the file that holds it."""
    renamed = [_renamed(fault) for fault in faults]
    changed = (new for new, old in zip(renamed, faults, strict=True) if new != old)
    return renamed + [_LINES] * any(re.search(r"\blines? \d", fault) for fault in changed)


def _renamed(fault: str) -> str:
    for path, label in _labels.items():
        if path.name in fault:
            written = "|".join(re.escape(str(form)) for form in (path, shortened(path), path.name))
            fault = re.sub(rf"(?:{written}):(?=\d)", f"{label}, line ", fault)
            fault = re.sub(written, label, fault)
    return fault


def _names_held(value: Any) -> bool:
    return isinstance(value, str) and value.endswith(".csv") and is_held(PurePath(value))


def _hash(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:12]


@cache
def _scratch() -> "tempfile.TemporaryDirectory[str]":
    return tempfile.TemporaryDirectory(prefix="v2g-engine-held-", ignore_cleanup_errors=True)
