"""Running a study."""

from collections.abc import Mapping
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Any

import pandas as pd

from engine.api.common import as_arguments, folder_for, in_python_terms, log, warn
from engine.api.results import Results, open_results
from engine.errors import InputError
from engine.report.study_page import write_study_page
from engine.runs.jobs import check_spread
from engine.spec.merging import Overrides
from engine.spec.messages import suggestion
from engine.study.folder import PAGE
from engine.study.reading import read_study
from engine.study.running import StudyOptions, run_study

_WITH_MARGINS = {
    "annual_saving": "annual_saving_margin",
    "value_per_charger": "value_margin_per_charger",
}


@dataclass(frozen=True, eq=False)
class StudyResults:
    """A study's results, as written in `folder`.

    `table` has a row for each case, indexed by its label. `days` has one for each day of each
    comparison, and `runs` one for each start of each case. `problems` says why any run failed, and
    `warnings` what may mislead. `sampled` is whether any input is drawn from a model.
    """

    name: str
    folder: Path
    table: pd.DataFrame
    days: pd.DataFrame
    runs: pd.DataFrame
    problems: list[str]
    warnings: list[str]
    sampled: bool

    def results(self, case: str, start: int = 0) -> Results:
        """The run of one case, from the first of its starts or another."""
        folders = list(self.runs.loc[self.runs["case"] == case, "folder"])
        if not folders:
            labels = list(self.table.index)
            hint = suggestion(case, labels) or f"; its cases are {', '.join(labels)}"
            raise InputError(f"the study has no case {case!r}{hint}")
        if not 0 <= start < len(folders):
            raise InputError(f"start is {start}, but {case} has starts 0 to {len(folders) - 1}")
        return open_results(folders[start])

    def __repr__(self) -> str:
        shown = ["status", "annual_cost"]
        for value, margin in _WITH_MARGINS.items():
            shown += [value, margin] * bool(self.table[value].notna().any())
        table = self.table[shown].rename_axis(None)
        counts = f"failed runs: {len(self.problems)}; warnings: {len(self.warnings)}"
        counts += "; some inputs are sampled, not measured" * self.sampled
        return (
            f"<StudyResults {self.name!r}: {counts}; in {self.folder}>\n"
            f"{table.to_string(float_format='{:,.0f}'.format, na_rep='-', max_rows=20)}"
        )


def study(
    study: str | PathLike[str] | Mapping[str, Any],
    out: str | PathLike[str] | None = None,
    *,
    overrides: Overrides = (),
    runs: str | PathLike[str] | None = None,
    report: bool = True,
    jobs: int | None = None,
    scheduler: str | None = None,
) -> StudyResults:
    """Run the cases of a study, compare each with its baseline and write the tables to `out`.

    The study is a file or a dict. In a dict, `base` may be anything that `load` takes, and each
    `set` anything that its overrides take. `overrides` apply to every case. Finished runs are
    reused from the folder `runs`, by default inside `out`. `jobs` is how many go at a time (by
    default one for each core). Raises `InputError` for bad input. A case that fails raises
    nothing: see `StudyResults.problems`.
    """
    with in_python_terms():
        check_spread(jobs, scheduler)
        checked = read_study(study, overrides)
        warn(checked.warnings)
        folder, store = folder_for(out), None if runs is None else Path(runs)
        findings = run_study(checked, folder, StudyOptions(store, jobs, scheduler, say=log.info))
    if report:
        write_study_page(findings, folder / PAGE)
    problems = [as_arguments(problem) for problem in findings.problems]
    warn(problems)
    return StudyResults(
        name=checked.name,
        folder=folder,
        table=findings.table.set_index("case"),
        days=findings.days,
        runs=findings.runs,
        problems=problems,
        warnings=list(checked.warnings),
        sampled=any(case.inputs["sampled"] for case in checked.cases.values()),
    )
