"""A spec together with its data: all that a run needs."""

import hashlib
import itertools
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

import numpy as np

from engine.errors import InputError
from engine.inputs.loading import load_periods
from engine.inputs.magnitudes import sized
from engine.inputs.period import Period
from engine.inputs.pieces import seam_warnings
from engine.inputs.understanding import data_warnings, files_read, replayed
from engine.spec.checked import Spec
from engine.spec.checks import given_correlations
from engine.spec.document import Data, dotted
from engine.spec.rules import parse_rule
from engine.spec.system import component_system
from engine.spec.time_checks import size_warnings
from forecasting.errors import DataError
from forecasting.fleets import estimate_correlation
from forecasting.fleets.empirical import SHORTFALL
from formulations.ambiguity import pools
from formulations.system import System


@dataclass(frozen=True)
class Case:
    spec: Spec
    periods: list[Period]
    correlation: dict[tuple[str, str], float]

    @property
    def steps(self) -> int:
        """Steps to solve, warm-up included."""
        return sum(period.clock.steps for period in self.periods)

    def system(self, period: Period) -> System:
        system = sized(component_system(self.spec), period.known, period.clock.steps)
        return replace(
            system,
            ambiguity=replace(system.ambiguity, correlation=self.correlation),
            rules=tuple(parse_rule(self.spec, name) for name in self.spec.names("constraints")),
        )

    @cached_property
    def provenance(self) -> Data:
        """Which inputs are sampled and which measured, and the SHA-256 of each one's file."""
        files = self.spec.files
        hashes = {path: _hash(Path(path)) for path in {slot.value for slot in files}}
        return {
            "sampled": [dotted(slot.key[:-1]) for slot in files if slot.key[-1] == "model"],
            "measured": [dotted(slot.key[:-1]) for slot in files if slot.key[-1] != "model"],
            "read": files_read(self.spec, self.periods),
            "replayed": replayed(self.periods),
            "out_of_sample": [
                name
                for name in self.spec.names("fleets")
                if all(period.fleets[name].out_of_sample for period in self.periods)
            ],
            "hashes": {dotted(slot.key): hashes[slot.value] for slot in files}
            | self.spec.document.tables.hashes,
        }

    @cached_property
    def warnings(self) -> list[str]:
        notes = [*size_warnings(self.spec), *seam_warnings(self.spec)]
        notes += [*self._twins(), *self._paced(), *self._overlaps(), *self._simulated()]
        notes += data_warnings(self.spec, self.periods)
        data = self.spec.data
        if data["ambiguity"]["set"] == "empirical" and data["fleets"] and "frequency" in data:
            notes.append(f"ambiguity.set: the guarantee of empirical {SHORTFALL}")
        for period in self.periods:
            if period.forecaster and period.forecaster.note:
                notes.append(f"scenarios: {period.forecaster.note}")
            for name, fleet in period.fleets.items():
                notes += [f"fleets.{name}: {note}" for note in fleet.notes]
        return list(dict.fromkeys(notes))

    def _overlaps(self) -> Iterator[str]:
        spans = sorted(tuple(p.clock.edges[[p.warm_up, p.clock.steps]]) for p in self.periods)
        if late := [start for (_, end), (start, _) in itertools.pairwise(spans) if start < end]:
            yield (
                f"time.start: {len(late)} of the starts, first {late[0]:%Y-%m-%d %H:%M}, come "
                "before the run from an earlier one has ended, so those hours count twice"
            )

    def _simulated(self) -> Iterator[str]:
        limits = component_system(self.spec).frequency
        if limits and not limits.convex:
            yield (
                "frequency: with follows, trigger_hz or damping, every step is proven secure by "
                "simulation, but the gap is proven only for the last linear problem, so a "
                "cheaper secure schedule may exist"
            )

    def _paced(self) -> Iterator[str]:
        spec = self.spec
        if spec.rolling and spec.steps("horizon_h") < spec.steps("duration_h"):
            for name, rule in spec.components("constraints"):
                if rule["over"] == "run" and "penalty" not in rule:
                    yield (
                        f"constraints.{name}: plans keep a hard total to an even pace at almost "
                        "any cost, which can put spikes in prices and the settlement; a penalty "
                        "caps that cost"
                    )

    def _twins(self) -> Iterator[str]:
        system, hashes = component_system(self.spec), self.provenance["hashes"]

        def origin(name: str) -> object:
            given, key = self.spec.data["fleets"][name]["connections"], f"fleets.{name}.connections"
            file = hashes.get(f"{key}.sessions") or hashes.get(f"{key}.model")
            return (file, given.get("seed")) if file else name

        for pool in (pool for pool in pools(system) if pool.margins_combine):
            twins: dict[object, dict[str, None]] = {}
            for a, b in itertools.combinations([fleet.name for fleet in pool.fleets], 2):
                if (a, b) not in self.correlation and origin(a) == origin(b):
                    twins.setdefault(origin(a), {}).update({a: None, b: None})
            for *others, last in twins.values():
                yield (
                    f"fleets {', '.join(others)} and {last} share a log, or a model and seed, so "
                    "they move together; a joint promise that takes them as independent "
                    "understates the risk. Set ambiguity.correlation"
                )


def prepare(spec: Spec) -> Case:
    """Load a spec's data. Raises InputError with every fault found."""
    periods = load_periods(spec)
    return Case(spec, periods, _correlation(spec, periods[0]))


def _correlation(spec: Spec, period: Period) -> dict[tuple[str, str], float]:
    pairs = list(given_correlations(spec))
    if spec.data["ambiguity"].get("correlation") == "estimated" and len(period.fleets) > 1:
        try:
            matrix = estimate_correlation(list(period.fleets.values()))
        except DataError as error:
            place = spec.document.place(("ambiguity", "correlation"))
            faults = (f"{place}: ambiguity.correlation: {fault}" for fault in error.faults)
            raise InputError(*faults) from None
        names = list(period.fleets)
        pairs = [
            (names[i], names[j], matrix[i, j]) for i, j in np.argwhere(np.tri(len(names), k=-1))
        ]
    return {pair: float(value) for a, b, value in pairs for pair in ((a, b), (b, a))}


def _hash(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
