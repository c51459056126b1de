"""Refuses a run whose results would take the place of its own inputs."""

from pathlib import Path

from engine.errors import InputError
from engine.inputs.case import Case
from engine.results.folder import FILES, PARTIAL, SPEC
from engine.results.publishing import saved_spec


def protect_inputs(case: Case, folder: Path) -> None:
    """A saved `spec.yaml` may be run in its own folder if it would be saved again as it is."""
    inputs = {file for place in case.spec.document.places.values() if (file := place.file)}
    inputs |= {Path(slot.value) for slot in case.spec.files}
    homes = [folder, *(path for path in folder.glob("partial*") if PARTIAL.fullmatch(path.name))]
    for output in (home / name for home in homes for name in FILES):
        if not output.is_file() or not any(p.exists() and output.samefile(p) for p in inputs):
            continue
        if output != folder / SPEC or output.read_bytes() != saved_spec(case.spec.data):
            raise InputError(
                f"{output}: is an input of this run, and its results would replace it; "
                "choose another folder with --out, or move the file out of this one"
            )
