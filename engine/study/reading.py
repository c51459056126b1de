"""Reads a study, and checks every one of its cases and their data."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Any

from engine.errors import InputError
from engine.inputs.case import Case, prepare
from engine.runs.identity import Run, runs_of
from engine.spec.document import Data, Document, Setting, differences, shortened
from engine.spec.file_kinds import STUDY, SYSTEM, expecting, other_kind
from engine.spec.loading import resolve
from engine.spec.merging import Overrides, Source, apply_settings, read_layers, read_overrides
from engine.spec.messages import check_against_schema
from engine.spec.schema import load_schema
from engine.spec.yaml_reader import read_yaml
from engine.study.from_dict import study_document
from engine.study.grids import Variant, baseline_key, baseline_of, variants

_CALENDAR = ("start", "duration_h", "zone")


@dataclass(frozen=True)
class StudyCase:
    """`baseline` is another case's label. `inputs` is as in a run's summary."""

    variant: Variant
    baseline: str | None
    spec: Data
    inputs: Data
    runs: tuple[Run, ...]

    @property
    def label(self) -> str:
        return self.variant.label


@dataclass(frozen=True)
class Study:
    name: str
    description: str
    cases: dict[str, StudyCase]
    warnings: tuple[str, ...]

    @property
    def runs(self) -> list[Run]:
        """Each distinct run, start by start, so that a study cut short holds whole comparisons.

        Within a start the slow ones come first, so that few cores wait for the last to end.
        """
        ranked = [pair for case in self.cases.values() for pair in enumerate(case.runs)]
        ranked.sort(key=lambda pair: (pair[0], -pair[1].effort))
        return list({run.key: run for _, run in ranked}.values())


def read_study(source: str | PathLike[str] | Mapping[str, Any], overrides: Overrides = ()) -> Study:
    """`overrides` apply to every case, after its own. Raises InputError with every fault found."""
    with expecting(source, STUDY):
        study, own_base = _read_document(source)
    base_source = shortened(Path(study.data["base"])) if own_base is None else own_base
    if kind := other_kind(base_source, SYSTEM):
        raise InputError(f"{study.place(('base',))}: base is {kind.name}, not {SYSTEM.name}")
    base, common = read_layers(base_source, load_schema()), read_overrides(overrides)
    found = variants(study)
    cases: dict[str, StudyCase] = {}
    faults: dict[str, list[str]] = defaultdict(list)
    warnings: dict[str, list[str]] = defaultdict(list)
    for variant in found:
        baseline = baseline_of(study, variant, found)
        if variant.label in cases:
            study.fault(("cases", variant.name), f"two cases are called {variant.label}")
        try:
            case = _prepared(base, (*variant.settings, *common))
        except InputError as error:
            for fault in error.faults:
                faults[fault].append(variant.label)
            continue
        cases[variant.label] = StudyCase(
            variant,
            baseline.label if baseline else None,
            case.spec.data,
            case.provenance,
            runs_of(case),
        )
        for warning in case.warnings:
            warnings[warning].append(variant.label)

    for entry in cases.values():
        if entry.baseline in cases:
            _check_comparable(study, entry, cases[entry.baseline])
            for warning in _unlike(entry, cases[entry.baseline]):
                warnings[warning].append(entry.label)
    if study.faults or faults:
        raise InputError(*dict.fromkeys(study.faults), *_attributed(faults, len(found)))
    name = study.data.get("name", Path(study.place(()).label).stem)
    description = study.data.get("description", "").strip()
    return Study(name, description, cases, _attributed(warnings, len(found)))


def _read_document(source: object) -> tuple[Document, Source | None]:
    """The study, and its base unless that is a file."""
    if isinstance(source, Mapping):
        study, own_base = study_document(source)
    elif isinstance(source, str | PathLike):
        study, own_base = read_yaml(Path(source)), None
    else:
        raise InputError(f"the study is of type {type(source).__name__}; give a path or a dict")
    schema = load_schema("study.schema.json")
    schema.normalise(study)
    check_against_schema(study, schema)
    if own_base is None and not study.faults and not Path(study.data["base"]).is_file():
        study.fault(("base",), f"base names {study.data['base']}, which does not exist")
    if study.faults:
        raise InputError(*study.faults)
    return study, own_base


def _prepared(base: Document, settings: Iterable[Setting]) -> Case:
    document = base.copy()
    apply_settings(document, load_schema(), settings)
    return prepare(resolve(document))


def _check_comparable(study: Document, case: StudyCase, baseline: StudyCase) -> None:
    def terms(of: StudyCase) -> Data:
        time = {key: of.spec["time"][key] for key in _CALENDAR}
        return {
            "time": time | {"start": [run.start for run in of.runs]},
            "currency": of.spec["currency"],
        }

    for change in differences(terms(baseline), terms(case)):
        study.fault(
            baseline_key(study, case.variant.name),
            f"{case.label} cannot be compared with {baseline.label}: {change}. "
            "Make the change in both, with the study's own set or grid",
        )


def _unlike(case: StudyCase, baseline: StudyCase) -> Iterator[str]:
    """Differences that would pass for value, though they are only luck or the solver's doing."""
    for change in differences(baseline.spec, case.spec):
        if change.startswith(("solver.", "time.split_h ")) or re.search(
            r"\.seed was \d+ and is now \d+$", change
        ):
            yield f"against the baseline, {change}, which will count as part of the value"
    for key, content in case.inputs["hashes"].items():
        if baseline.inputs["hashes"].get(key, content) != content:
            yield f"{key} is not the baseline's file, which will count as part of the value"


def _attributed(messages: dict[str, list[str]], cases: int) -> tuple[str, ...]:
    """Each message once, with the cases that it concerns unless that is all of them."""

    def whose(labels: list[str]) -> str:
        more = f" and {len(labels) - 1} more" if len(labels) > 1 else ""
        return "" if len(labels) == cases else f" [in {labels[0]}{more}]"

    return tuple(message + whose(labels) for message, labels in messages.items())
