"""From a fleet's source to its connections, sharing the work between runs in one process."""

from dataclasses import replace
from functools import lru_cache
from pathlib import Path

import numpy as np

from forecasting.clock import Clock
from forecasting.fleets.connections import Connections, CountedConnections, LoggedConnections
from forecasting.fleets.days import DAY_MARKS, MARK_MIN, MARK_S, Ints, wall_seconds
from forecasting.fleets.history import History, log_history
from forecasting.fleets.model import FleetModel, load_model
from forecasting.fleets.placement import Placement, place, placement_notes
from forecasting.fleets.replay import Replay
from forecasting.fleets.sampling import sampled_history
from forecasting.fleets.sessions import read_sessions
from forecasting.fleets.sources import CountedFleet, FleetSource, LoggedFleet, SampledFleet
from forecasting.tables.opening import Version, file_version

FILES_KEPT = 16


def load_connections(source: FleetSource, chargers: int, clock: Clock) -> Connections:
    """Lay a fleet of this many chargers on the steps of a run."""
    if isinstance(source, CountedFleet):
        return CountedConnections(source)
    marks = _marks(clock)
    span = range(marks.min() // DAY_MARKS, marks.max() // DAY_MARKS + 1)
    if isinstance(source, SampledFleet):
        model = _model(source.path, file_version(source.path))
        history = sampled_history(source, model, span)
        sampled = LoggedConnections(history, Placement(), marks, chargers)
        sampled.out_of_sample = True
        return sampled

    log = source.log
    if log.format.zone is None and clock.start.tz is not None:
        zone = getattr(clock.start.tz, "key", "UTC")
        source = replace(source, log=replace(log, format=replace(log.format, zone=zone)))
    history = _history(source, file_version(log.path))
    run = range(span.start, marks[: clock.steps].max() // DAY_MARKS + 1)
    placement = place(history, run, span.stop - run.stop)
    used = placement.locate(np.array(run) * DAY_MARKS) // DAY_MARKS
    notes = placement_notes(history, placement, used, holding_out=source.train_until is not None)
    logged = LoggedConnections(history, placement, marks, chargers)
    logged.notes = (*history.notes, *(f"{log.path.name}: {note}" for note in notes))
    logged.out_of_sample = bool(used.min() >= history.trained_on.stop)
    logged.replay = Replay.of(history, placement, used, chargers)
    logged.account = f"{history.account}; {logged.replay}"
    return logged


def _marks(clock: Clock) -> Ints:
    """The five-minute marks of each step on the wall clock, starting with the step's own start."""
    first = wall_seconds(clock.edges[:-1]) // MARK_S
    return first[:, None] + np.arange(-(-clock.step_min // MARK_MIN))


@lru_cache(FILES_KEPT)
def _history(fleet: LoggedFleet, version: Version) -> History:
    return log_history(fleet, read_sessions(fleet.log))


@lru_cache(FILES_KEPT)
def _model(path: Path, version: Version) -> FleetModel:
    return load_model(path)
