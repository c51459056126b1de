"""Loading and running a spec."""

from collections.abc import Mapping
from os import PathLike
from typing import Any

from engine.api.common import folder_for, in_python_terms, warn
from engine.api.results import Results
from engine.inputs.case import prepare
from engine.report import draw_report
from engine.runs.options import Options
from engine.runs.single import run_case
from engine.spec.checked import Spec
from engine.spec.loading import read_spec
from engine.spec.merging import Overrides


def load(path: str | PathLike[str] | Mapping[str, Any] | Spec, overrides: Overrides = ()) -> Spec:
    """Read a spec from a file, a dict or another `Spec`, and check it and its data.

    `overrides` works like `--set`: a mapping such as `{"ambiguity.risk": 0.05}`, or a list of
    `"key=value"` strings. There and in a dict, a series may be a pandas Series indexed by time,
    and a log or a table a DataFrame. Logs any warnings, and raises `InputError` with every fault.
    """
    with in_python_terms():
        case = prepare(read_spec(path, overrides))
    warn(case.warnings)
    return case.spec


def run(
    spec: Spec | str | PathLike[str] | Mapping[str, Any],
    out: str | PathLike[str] | None = None,
    *,
    overrides: Overrides = (),
    resume: bool = False,
    report: bool = True,
    jobs: int | None = None,
    scheduler: str | None = None,
) -> Results:
    """Solve a spec, validate the schedule and write the results to the folder `out`.

    `spec` and `overrides` are as for `load`. Without `out` the results go to a new temporary
    folder. `resume` carries on an unfinished run, and `report=False` leaves out `report.html`.
    `jobs` is how many starts or pieces are planned at a time (by default one, or with
    `time.split_h` one for each core), and `scheduler` is the address of a Dask cluster to plan
    them on. Raises `InputError` for bad input and `NoPlanError` where a plan is infeasible or out
    of time. A failed check raises nothing: see `Results.validation`.
    """
    with in_python_terms():
        loaded = spec if isinstance(spec, Spec) and not overrides else None
        case = prepare(loaded or read_spec(spec, overrides))
        if not loaded:  # or else `load` has warned
            warn(case.warnings)
        results = run_case(case, folder_for(out), Options(resume, jobs=jobs, scheduler=scheduler))
    warn(warning for warning in results.summary["warnings"] if warning not in case.warnings)
    if report:
        draw_report(results)
    return Results(**vars(results))
