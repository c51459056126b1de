"""A spec with its defaults filled in."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import UTC, datetime
from functools import cached_property
from typing import Any
from zoneinfo import ZoneInfo

from engine.spec.document import Data, Document, Key
from engine.spec.schema import Schema, Slot, load_schema
from formulations.tree import whole_steps


@dataclass(frozen=True)
class Spec:
    """A checked spec. `data` holds it as resolved: merged, with defaults and absolute paths."""

    document: Document = field(repr=False)
    broken: frozenset[Key] = field(default=frozenset(), repr=False)

    @property
    def data(self) -> Data:
        data: Data = self.document.data
        return data

    @property
    def name(self) -> str:
        return str(self.data.get("name", self.document.place(()).label))

    @property
    def schema(self) -> Schema:
        return load_schema()

    @property
    def zone(self) -> str:
        return str(self.data["time"]["zone"])

    @property
    def step_h(self) -> float:
        return float(self.data["time"]["step_min"] / 60)

    @property
    def starts(self) -> list[str]:
        start = self.data["time"]["start"]
        return start if isinstance(start, list) else [start]

    @property
    def rolling(self) -> bool:
        return "horizon_h" in self.data["time"]

    @property
    def pieces(self) -> list[range]:
        """The reported steps of each start, as `time.split_h` cuts them. The last may be short."""
        steps = self.steps("duration_h")
        piece = self.steps("split_h") if "split_h" in self.data["time"] else steps
        return [range(first, min(first + piece, steps)) for first in range(0, steps, piece)]

    @property
    def split(self) -> bool:
        return "split_h" in self.data["time"] and self.steps("split_h") < self.steps("duration_h")

    @cached_property
    def series(self) -> list[Slot]:
        """Every value that may vary in time."""
        return [slot for slot in self.slots() if "series" in slot.kinds]

    @property
    def files(self) -> list[Slot]:
        return [slot for slot in self.slots() if "path" in slot.kinds]

    def slots(self) -> Iterator[Slot]:
        return self.schema.walk(self.schema.root(self.data))

    def __repr__(self) -> str:
        if not (self.sound("time") and "time" in self.data):
            return f"<Spec {self.name!r}>"
        time = self.data["time"]
        more = f" and {len(self.starts) - 1} more starts" * (len(self.starts) > 1)
        when = f"{time['duration_h']:g} h from {self.starts[0]}{more}"
        parts = [f"{when} ({self.zone}) in steps of {time['step_min']} min"]
        rules = self.schema.contents["properties"]
        sections = [key for key in rules if "propertyNames" in rules[key] and self.names(key)]
        parts += [f"{section}: {_some(self.names(section))}" for section in sections]
        parts.append("frequency limits" if "frequency" in self.data else "no frequency limits")
        return f"<Spec {self.name!r}: {'; '.join(parts)}>"

    def instant(self, text: str) -> datetime:
        """A date in the spec, in UTC. Without an offset it is on the clock of `time.zone`."""
        given = local_time(text)
        zone = given.tzinfo or ZoneInfo(self.zone)
        return given.replace(tzinfo=zone).astimezone(UTC)

    def steps(self, key: str) -> int:
        """One of the `time` section's durations, in steps."""
        hours = self.data["time"][key]
        return max(whole_steps(hours, self.step_h), 1 if hours else 0)

    def sound(self, *key: str | int) -> bool:
        """Whether a key, with all that is under it, passed the schema."""
        return not any(key[: len(bad)] == bad[: len(key)] for bad in self.broken)

    def components(self, section: str) -> Iterator[tuple[str, Data]]:
        """The named entries of a section that passed the schema."""
        entries = self.data.get(section)
        for name, entry in entries.items() if isinstance(entries, dict) else ():
            if self.sound(section, name):
                yield name, entry

    def names(self, *section: str) -> list[str]:
        entries: Any = self.document.get(section)
        return list(entries) if isinstance(entries, dict) else []


def _some(names: list[str], most: int = 5) -> str:
    return ", ".join(names[:most]) + f" and {len(names) - most:,} more" * (len(names) > most)


def local_time(text: str) -> datetime:
    """A date in a spec. Raises ValueError for one that no calendar has."""
    return datetime.fromisoformat(text)
