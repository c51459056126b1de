"""A finished run as the checks see it: its spec, and every step carried out, warm-up included."""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from functools import cached_property, wraps
from pathlib import Path
from typing import Any, TypeVar, cast
from zoneinfo import ZoneInfo

import numpy as np
from numpy.typing import ArrayLike, NDArray

from validation import files
from validation.errors import FolderError
from validation.files import Array, Mapping, Mask, Table
from validation.tolerances import Tolerances

T = TypeVar("T")


@dataclass(frozen=True)
class Run:
    """Rows are in the order carried out: each period's warm-up, then its reported steps.

    A plan is judged as a run too. Its `lead` counts steps from the root, and is negative in rows
    that are only there to be looked back on. Its `joined` rows stand for several branches at once.
    """

    folder: Path
    spec: Mapping
    summary: Mapping
    table: Table
    reported: Mask
    lead: NDArray[np.intp] | int = 0
    joined: Mask | bool = False

    def __getitem__(self, column: str) -> Array:
        return self.table[column]

    def parts(self, section: str) -> list["Part"]:
        return [
            Part(self, section, name, keys) for name, keys in self.spec.get(section, {}).items()
        ]

    def series(self, key: str, given: Any) -> Array:
        """An input: the spec's own number, or else the column that records it."""
        return np.full(self.table.rows, float(given)) if is_number(given) else self[key]

    def instant(self, text: object) -> datetime:
        given, zone = datetime.fromisoformat(str(text)), ZoneInfo(self.spec["time"]["zone"])
        return given.replace(tzinfo=given.tzinfo or zone).astimezone(UTC)

    def zeros(self) -> Array:
        return np.zeros(self.table.rows)

    def steps(self, hours: float) -> int:
        return math.ceil(hours / self.step_h - 1e-9)

    @property
    def step_h(self) -> float:
        return float(self.spec["time"]["step_min"]) / 60

    @property
    def complete(self) -> bool:
        return bool(self.summary.get("status") == "complete")

    @property
    def whole(self) -> Mask:
        """Where whole units and binaries are enforced."""
        hours = self.spec["solver"].get("integer_h")
        near = hours is None or self.lead < max(1, self.steps(hours))
        return np.asarray(np.logical_and(near, np.logical_not(self.joined)))

    @property
    def services(self) -> Mapping:
        return dict(self.spec["frequency"]["services"]) if "frequency" in self.spec else {}

    @cached_property
    def first(self) -> Mask:
        """The rows at which a period starts afresh."""
        return np.asarray(np.diff(self["period"], prepend=np.nan) != 0)

    @cached_property
    def age(self) -> NDArray[np.intp]:
        """Steps since the period began."""
        rows = np.arange(self.table.rows)
        return rows - np.maximum.accumulate(np.where(self.first, rows, 0))

    @cached_property
    def period_steps(self) -> int:
        """Rows in a whole period. The last piece of a split run may have fewer."""
        return max(map(len, self.pieces))

    @cached_property
    def pieces(self) -> list[range]:
        """The steps of each period of one start, counted from the first one's warm-up."""
        time = self.spec["time"]
        warm_up, length = self.steps(time["warm_up_h"]), self.steps(time["duration_h"])
        cut = max(self.steps(time.get("split_h", time["duration_h"])), 1)
        return [range(at, warm_up + min(at + cut, length)) for at in range(0, length, cut)]

    @property
    def planned_rows(self) -> int:
        return sum(map(len, self.pieces)) * len(self.starts)

    @cached_property
    def layout(self) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
        """The period that each row should be in, and its steps since that began, by the spec."""
        lengths = np.array([len(piece) for piece in self.pieces])
        start, row = np.divmod(np.arange(self.table.rows), lengths.sum())
        firsts = np.cumsum(lengths) - lengths
        piece = np.searchsorted(firsts, row, side="right") - 1
        return start * len(lengths) + piece, row - firsts[piece]

    @cached_property
    def position(self) -> NDArray[np.intp]:
        """Steps since the first warm-up of the row's start. It is `age` unless the run is split."""
        period, age = self.layout
        firsts = np.array([piece.start for piece in self.pieces])
        return np.asarray(firsts[period % len(firsts)] + age)

    @cached_property
    def last(self) -> Mask:
        """The rows that end a whole period."""
        lengths = np.array([len(piece) for piece in self.pieces])
        return np.asarray(self.age == lengths[self.layout[0] % len(lengths)] - 1)

    @cached_property
    def plan_ends(self) -> Mask:
        """The rows that must be a plan's last step. Where the data end, a period's last is too."""
        hours = self.spec["time"].get("horizon_h")
        return self.last if hours is None else np.full(self.table.rows, self.steps(hours) == 1)

    @cached_property
    def starts(self) -> list[datetime]:
        given = self.spec["time"]["start"]
        return [self.instant(text) for text in (given if isinstance(given, list) else [given])]

    @cached_property
    def clock(self) -> list[datetime]:
        """The local time at which each row should start, by the spec alone."""
        time = self.spec["time"]
        zone, step = ZoneInfo(time["zone"]), timedelta(minutes=time["step_min"])
        warm_up = self.steps(time["warm_up_h"])
        starts = self.layout[0] // len(self.pieces) % len(self.starts)
        return [
            (self.starts[start] + (position - warm_up) * step).astimezone(zone)
            for start, position in zip(starts.tolist(), self.position.tolist(), strict=True)
        ]

    @cached_property
    def hour(self) -> NDArray[np.intp]:
        return np.array([time.hour for time in self.clock], dtype=np.intp)

    @cached_property
    def tolerance(self) -> Tolerances:
        demand = self["demand.mw"]
        charging = sum(
            min(store["charge_power_mw"], store["energy_mwh"] / self.step_h)
            for store in self.spec["storage"].values()
        ) + sum(
            fleet["chargers"] * fleet["charge_kw"] / 1000 for fleet in self.spec["fleets"].values()
        )
        return Tolerances(max(demand[np.isfinite(demand)].max(initial=0), charging) or 1.0)

    def before(self, values: Array, initial: ArrayLike) -> Array:
        """Each row's value one step earlier, with `initial` before a period."""
        return np.where(self.first, initial, np.roll(values, 1))

    def window(self, values: Array, steps: int) -> Array:
        """The sum over the last `steps` rows of the period, the present one included."""
        total = np.concatenate([[0.0], np.cumsum(values)])
        end = np.arange(1, len(total))
        return np.asarray(total[end] - total[end - np.minimum(steps, self.age + 1)])


@dataclass(frozen=True)
class Part:
    """One named component: `part.spec[key]` is what was asked, and `part[column]` what was done."""

    run: Run
    section: str
    name: str
    spec: Mapping

    @property
    def label(self) -> str:
        return f"{self.section}.{self.name}"

    def __getitem__(self, quantity: str) -> Array:
        return self.run[f"{self.label}.{quantity}"]

    def series(self, key: str, default: float | None = None) -> Array:
        """A `default` is for a key that the specs of older results lack."""
        given = self.spec[key] if default is None else self.spec.get(key, default)
        return self.run.series(f"{self.label}.{key}", given)

    @property
    def infeed_mw(self) -> Array:
        return self["flow_mw" if self.section == "interconnectors" else "output_mw"]


def once_a_run(work: Callable[[Run], T]) -> Callable[[Run], T]:
    @wraps(work)
    def remembered(run: Run) -> T:
        if work.__name__ not in vars(run):
            vars(run)[work.__name__] = work(run)
        return cast(T, vars(run)[work.__name__])

    return remembered


def is_number(value: Any) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool)


def number(value: Any) -> float:
    """A figure from summary.json. Anything else is NaN, which fails whatever it is compared to."""
    return float(value) if is_number(value) else math.nan


def open_run(folder: Path) -> Run:
    summary, spec = files.read_summary(folder), files.read_spec(folder)
    table = files.read_table(folder / "schedule.csv")
    reported = np.ones(table.rows, dtype=bool)
    warm_up = folder / "warm_up.csv"
    if spec["time"]["warm_up_h"] > 0 and (table.rows or warm_up.exists()):
        both = files.stack(files.read_table(warm_up), table)
        order = np.argsort(both["period"], kind="stable")
        reported = order >= both.rows - table.rows
        table = files.take(both, order)
    return Run(folder, spec, summary, table, reported)


@contextmanager
def opened(folder: Path) -> Iterator[Run]:
    """A run to work on. Damaged numbers flow on as NaN; a damaged spec cannot be judged at all."""
    try:
        with np.errstate(all="ignore"):
            yield open_run(Path(folder))
    except FolderError:
        raise
    except (LookupError, TypeError, AttributeError, ValueError, ArithmeticError) as error:
        raise FolderError(
            f"{folder}: spec.yaml or summary.json is not as `engine run` writes it "
            f"({type(error).__name__}: {error}); run the spec again"
        ) from error
