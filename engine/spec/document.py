"""YAML data together with the place where each value was written."""

import copy
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

Key = tuple[str | int, ...]
Data = dict[str, Any]


@dataclass(frozen=True)
class Place:
    """`label` is what messages show; relative paths written there start from `folder`.

    `spelling` is a plain value as it was typed, for keys that take `1e3` or `007` as a name.
    """

    label: str
    folder: Path
    line: int | None = None
    spelling: str | None = None

    @property
    def file(self) -> Path | None:
        """None for what was not written in a file, such as an override."""
        return self.folder / Path(self.label).name if self.line else None

    def __str__(self) -> str:
        return self.label if self.line is None else f"{self.label}:{self.line}"


@dataclass(frozen=True)
class Setting:
    """A dotted key and its value, as `--set` or a study gives them."""

    key: str
    value: Any
    place: Place


@dataclass(frozen=True)
class TablesRead:
    """Each table's SHA-256 by its key, the components that rows gave, and why any is unusable.

    `conversions` says, by a table's key, which of its columns were written in another unit, and
    `moneys` which currencies its headings name.
    """

    hashes: dict[str, str] = field(default_factory=dict)
    rows: frozenset[Key] = frozenset()
    faults: tuple[str, ...] = ()
    conversions: dict[str, str] = field(default_factory=dict)
    moneys: dict[str, set[str]] = field(default_factory=dict)


@dataclass
class Document:
    """`layers` is what was merged to make it, which must be merged again over another table."""

    data: Any
    places: dict[Key, Place]
    faults: list[str] = field(default_factory=list)
    layers: "tuple[Document | Setting, ...]" = ()
    tables: TablesRead = field(default_factory=TablesRead)

    def copy(self) -> "Document":
        data = copy.deepcopy(self.data)
        return replace(self, data=data, places=dict(self.places), faults=list(self.faults))

    def place(self, key: Key) -> Place:
        """Where a key, or failing that its nearest section, was written."""
        while key not in self.places:
            key = key[:-1]
        return self.places[key]

    def fault(self, key: Key, message: str) -> None:
        self.faults.append(f"{self.place(key)}: {message}")

    def get(self, key: Key) -> Any:
        value = self.data
        for part in key:
            if not isinstance(value, Mapping) or part not in value:
                return None
            value = value[part]
        return value


def shortened(path: Path) -> Path:
    """A path as a message shows it: from the working folder, if it lies there."""
    return path.relative_to(Path.cwd()) if path.is_relative_to(Path.cwd()) else path


def dotted(key: Key) -> str:
    parts = (f"[{part}]" if isinstance(part, int) else f".{part}" for part in key)
    return "".join(parts).removeprefix(".")


def differences(old: Any, new: Any, key: Key = ()) -> Iterator[str]:
    """Each value that differs between two specs, in words."""
    if isinstance(old, dict) and isinstance(new, dict):
        for name in {**old, **new}:
            yield from differences(old.get(name), new.get(name), (*key, name))
    elif old != new:
        was, now = ("absent" if value is None else brief(value) for value in (old, new))
        yield f"{dotted(key)} was {was} and is now {now}"


def brief(value: Any) -> str:
    """A value as a message shows it."""
    if isinstance(value, bool):
        return str(value).lower()
    text = f"{value:.12g}" if isinstance(value, float) else repr(value)
    return text if len(text) <= 60 else f"{text[:57]}..."
