"""The unit of work, one case from one start, named by all that decides its result."""

import copy
import hashlib
import json
from dataclasses import dataclass
from importlib.metadata import version
from pathlib import Path
from typing import Any

from engine.errors import InputError
from engine.inputs.case import Case, prepare
from engine.runs.jobs import Copies
from engine.spec.document import Data, Document, Key, Place, dotted
from engine.spec.loading import resolve
from engine.spec.schema import load_schema

KEY_LENGTH = 16
INTEGER_EFFORT = 3
"""About how many convex plans could be solved in the time of one with integers."""


@dataclass(frozen=True)
class Run:
    """`spec` is resolved, and in a study has one start. `steps` includes every warm-up."""

    key: str
    spec: Data
    steps: int
    files: dict[Key, str]
    periods: int

    @property
    def start(self) -> str:
        return str(self.spec["time"]["start"])

    @property
    def effort(self) -> int:
        """A rough measure of its time, good only for putting runs in order."""
        units = self.spec["units"].values()
        whole = any(unit["commitment"] == "integer" and not unit["must_run"] for unit in units)
        joint = self.spec["fleets"] and self.spec["ambiguity"]["method"] == "joint"
        return self.steps * (INTEGER_EFFORT if whole or joint else 1)


def whole_run(case: Case) -> Run:
    files = {slot.key: slot.value for slot in case.spec.files}
    key = run_key(case.spec.data, case.provenance["hashes"])
    return Run(key, case.spec.data, case.steps, files, len(case.periods))


def runs_of(case: Case) -> tuple[Run, ...]:
    essence, whole, runs = _without_idle_settings(case.spec.data), whole_run(case), []
    steps, pieces = case.steps // len(case.spec.starts), len(case.spec.pieces)
    for start in case.spec.starts:
        spec = essence | {"time": essence["time"] | {"start": start}}
        runs.append(Run(run_key(spec, case.provenance["hashes"]), spec, steps, whole.files, pieces))
    return tuple(runs)


def load_run(run: Run, copies: Copies) -> Case:
    """The case again, in any process on any machine."""
    document = Document(copy.deepcopy(run.spec), {(): Place("study", Path.cwd())})

    def name_files(paths: Copies) -> None:
        for key, path in run.files.items():
            document.get(key[:-1])[key[-1]] = str(paths.get(path, path))

    name_files(copies)
    case = prepare(resolve(document))
    if run_key(case.spec.data, case.provenance["hashes"]) != run.key:
        raise InputError(
            "an input file has changed since the work began, or this machine has another "
            "version of v2g-engine; run it again"
        )
    name_files({})  # the data are loaded and hashed, and the results should name the user's files
    return case


def run_key(spec: Data, hashes: dict[str, str]) -> str:
    """The same wherever the input files lie, and however the spec was written."""

    def canonical(value: Any, key: Key) -> Any:
        if isinstance(value, dict):
            return {name: canonical(item, (*key, name)) for name, item in value.items()}
        if isinstance(value, list):
            return [canonical(item, (*key, index)) for index, item in enumerate(value)]
        if isinstance(value, str):
            return hashes.get(dotted(key), value)
        return value if isinstance(value, bool) else float(value)

    text = json.dumps([version("v2g-engine"), canonical(spec, ())], sort_keys=True)
    return hashlib.sha256(text.encode()).hexdigest()[:KEY_LENGTH]


def _without_idle_settings(given: Data) -> Data:
    """Settings with no effect go back to their defaults, so that baselines are shared."""
    spec = copy.deepcopy(given)
    spec.pop("name", None)
    if spec["constraints"]:  # a rule may read any column, and so give any setting an effect
        return spec
    if "frequency" not in spec:
        for component in (*spec["units"].values(), *spec["storage"].values()):
            component["response_mw"] = {}
        for fleet in spec["fleets"].values():
            fleet.pop("service", None)
    if "frequency" not in spec or spec["ambiguity"]["method"] == "none":
        keys = load_schema().contents["properties"]["ambiguity"]["properties"]
        defaults = {key: rules["default"] for key, rules in keys.items() if "default" in rules}
        spec["ambiguity"] = defaults | {"method": "none"}
    return spec
