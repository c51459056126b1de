"""Laying a series on the steps of a run."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache
from pathlib import Path

import numpy as np

from forecasting.clock import Clock, Floats
from forecasting.errors import DataError
from forecasting.series.climate import (
    FEWEST_DAYS,
    MOST_DAYS,
    Climate,
    ModelClimate,
    ObservedClimate,
)
from forecasting.series.files import read_with_gaps, sound_part
from forecasting.series.forecaster import Forecaster, Past
from forecasting.series.model import FittedSeries
from forecasting.series.noise import SLOT_S
from forecasting.series.record import DAY_S, Record, Seconds, show_time, step_edges, to_times
from forecasting.series.rescaling import Stretch, find_stretch
from forecasting.series.sources import SeriesFile, SeriesModel, SeriesWindows
from forecasting.tables.faults import also
from forecasting.tables.opening import Version, file_version

MODEL_PAST_DAYS = 2  # enough to reach the last daylight
DEFAULTS = "so its scenario branches use default parameters, typical of GB wind or solar"


@dataclass(frozen=True)
class Series:
    """`values` has one mean for each step from the clock's start, as far as the data go.

    For a file, `account` says how it was understood, and `notes` what the user should check.
    """

    values: Floats
    _past: Past = field(repr=False)
    _climate: Callable[[], tuple[Climate, str | None]] = field(repr=False)
    account: str = field(default="", kw_only=True)
    notes: tuple[str, ...] = field(default=(), kw_only=True)

    def forecaster(self, quantiles: Sequence[float]) -> Forecaster:
        """A forecaster of these quantiles, for a series that runs from 0 to 1."""
        climate, note = self._climate()
        return Forecaster(self._past, climate, tuple(quantiles), note)


Source = float | Sequence[float] | SeriesWindows | SeriesFile | SeriesModel


def load_series(
    source: Source, clock: Clock, *, share: bool = False, power: bool = False
) -> Series:
    """The series on the clock's steps.

    With `share` it is an availability, from 0 to 1. With `power` it is in MW, to which any unit
    in a file's header is converted.
    """
    if isinstance(source, SeriesFile):
        return _from_file(source, clock, share, power)
    if isinstance(source, SeriesModel):
        return _from_model(source, clock, share)
    given = _from_windows(source, clock) if isinstance(source, SeriesWindows) else source
    values = np.array(given, dtype=float)
    values = np.full(clock.span, values) if values.ndim == 0 else values[: clock.span]
    if len(values) < clock.steps:
        raise DataError(
            f"the list has {len(values)} values, but the run has {clock.steps} steps; "
            "give one value for each step"
        )
    if not np.isfinite(values).all():
        raise DataError(f"value {np.isfinite(values).argmin() + 1} is not a finite number")
    if share and (outside := (values < 0) | (values > 1)).any():
        raise DataError(f"an availability runs from 0 to 1, but one is {values[outside][0]:g}")
    note = f"a number or a list has no history to fit, {DEFAULTS}"
    return _observed(Past(values, 0, 60 * clock.step_min), note)


def _from_windows(source: SeriesWindows, clock: Clock) -> Floats:
    steps, windows = step_edges(clock), sorted(source.windows, key=lambda w: w.since.timestamp())
    ends = [int(end.timestamp()) for window in windows for end in (window.since, window.until)]
    edges = np.array([min([steps[0], *ends]), *ends, max([steps[-1], *ends])])
    values = np.full(len(edges) - 1, float(source.otherwise))
    values[1::2] = [window.value for window in windows]
    return Record(edges, values).average(steps)


def _from_file(source: SeriesFile, clock: Clock, share: bool, power: bool) -> Series:
    zone = str(clock.start.tz or "UTC")
    whole, flaws = read_with_gaps(source, zone, power)
    edges = step_edges(clock)
    raw = sound_part(source, whole, flaws, edges[0], edges[clock.steps])
    sound = ~np.isnan(whole.values)
    without_gaps = Record(np.append(0, np.diff(whole.edges)[sound].cumsum()), whole.values[sound])
    stretch = find_stretch(source.path, without_gaps, source.rescale, share)
    record = Record(raw.edges, stretch(raw.values))
    faults = []
    if share and (outside := (record.values < 0) | (record.values > 1)).any():
        lines = raw.lines[outside]
        faults.append(
            f"{source.path}:{lines[0]}: the value is {raw.values[outside][0]:g}{also(lines)}, but "
            "an availability runs from 0 to 1; correct it, set divide_by to the capacity or "
            "its column, or set rescale"
        )
    if edges[0] < record.edges[0] or edges[clock.steps] > record.edges[-1]:
        has, needs = (
            " to ".join(show_time(each, zone) for each in ends)
            for ends in (whole.edges[[0, -1]], edges[[0, clock.steps]])
        )
        faults.append(
            f"{source.path}: the data run from {has}, but the run needs {needs} ({zone}); "
            "change time.start or time.duration_h, or add the missing rows"
        )
    if faults:
        raise DataError(*faults)
    past = _lay(record, clock, MOST_DAYS)
    note = (
        f"{source.path.name} has under {FEWEST_DAYS} days of varying data before the run starts, "
        f"{DEFAULTS}"
    )
    used = raw.lines[(raw.edges[1:] > edges[0]) & (raw.edges[:-1] < edges[clock.steps])]
    account = (
        f"{raw.account}, of which the run uses {len(np.unique(used)):,} "
        f"(lines {used.min()} to {used.max()})"
    )
    return replace(_observed(past, note), account=account, notes=raw.notes)


def _observed(past: Past, note: str) -> Series:
    def climate() -> tuple[Climate, str | None]:
        found = ObservedClimate(past.values, past.first, DAY_S / past.step_s).fit()
        return found, None if found.fitted else note

    return Series(past.values[-past.first :].copy(), past, climate)


def _from_model(source: SeriesModel, clock: Clock, share: bool) -> Series:
    version = file_version(source.path)
    model = _model(source.path, version)
    if share and source.rescale is None and model.range[1] > 1:
        raise DataError(
            f"{source.path}: the model's values reach {model.range[1]:g}, but an availability "
            "runs from 0 to 1; set rescale, or fit it again with --divide-by"
        )
    first, last = _years(step_edges(clock)[[0, -1]] - np.array([MODEL_PAST_DAYS * DAY_S, 1]))
    years = {year: _year(source, version, year, share) for year in range(first, last + 1)}
    values = np.concatenate([record.values for record, _ in years.values()])
    record = Record(years[first][0].edges[0] + SLOT_S * np.arange(len(values) + 1), values)
    past = _lay(record, clock, MODEL_PAST_DAYS)

    def climate() -> tuple[Climate, None]:
        edges = step_edges(clock)[0] + past.step_s * (past.first + np.arange(len(past.values) + 1))
        slots = np.arange(edges[0] // SLOT_S, -(-edges[-1] // SLOT_S) + 1) * SLOT_S
        levels, slot_years = model.levels(slots[:-1] + SLOT_S // 2), _years(slots[:-1])
        for year, (_, stretch) in years.items():
            levels[slot_years == year] = stretch(levels[slot_years == year])
        by_step = np.column_stack([Record(slots, level).average(edges) for level in levels.T])
        return ModelClimate(by_step, past.first, model.persistence), None

    return Series(past.values[-past.first :].copy(), past, climate)


@lru_cache(maxsize=16)
def _model(path: Path, version: Version) -> FittedSeries:
    return FittedSeries.load(path)


@lru_cache(maxsize=32)
def _year(source: SeriesModel, version: Version, year: int, share: bool) -> tuple[Record, Stretch]:
    raw = _model(source.path, version).sample_year(year, source.seed)
    stretch = find_stretch(source.path, raw, source.rescale, share)
    return Record(raw.edges, stretch(raw.values)), stretch


def _years(seconds: Seconds) -> Seconds:
    return to_times(seconds).year.to_numpy(dtype=np.int64)


def _lay(record: Record, clock: Clock, days_before: int) -> Past:
    """The record's means over the clock's span and some days before, as far as it has them."""
    start, step_s = int(step_edges(clock)[0]), 60 * clock.step_min
    before = min(days_before * DAY_S, start - int(record.edges[0])) // step_s
    after = min(clock.span, (int(record.edges[-1]) - start) // step_s)
    values = record.average(start + step_s * np.arange(-before, after + 1))
    row = np.searchsorted(record.edges, start, side="right") - 1
    length, into = int(record.edges[row + 1] - record.edges[row]), start - int(record.edges[row])
    if length % step_s or into % step_s:
        return Past(values, -before, step_s)
    return Past(values, -before, step_s, length // step_s, into // step_s)
