"""The page of a study."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import pandas as pd
import yaml

from engine.report import origins
from engine.report import study_wording as wording
from engine.report.charts import Axis, Band, Bars, Chart, Line, Trace
from engine.report.colours import PALETTE, assign_colours
from engine.report.page import (
    Block,
    Cell,
    Code,
    Facts,
    Fold,
    Notice,
    Page,
    Section,
    Table,
    compact,
    number,
    percent,
    write_page,
)
from engine.report.study_wording import MILLIONS, Column, millions
from engine.spec.document import Data
from engine.spec.held import portable
from engine.study.findings import COMPLETE, Findings
from engine.study.folder import seen_from


@dataclass(frozen=True)
class _Measure:
    title: str
    subject: str
    value: str
    margin: str = ""


MOST_LINES = 12
_ORIGINS = {
    "measured": "Measured",
    "replayed": "Replayed from other dates, or scaled",
    "sampled": "Sampled from models",
}
_MEASURES = (
    _Measure(
        "Value a charger",
        "A charger saves the system",
        "value_per_charger",
        "value_margin_per_charger",
    ),
    _Measure("Saving", "The saving is", "annual_saving", "annual_saving_margin"),
    _Measure("Cost", "The system costs", "annual_cost"),
)
_APART = (
    wording.SAVING,
    Column("Lost load and insecurity", MILLIONS, millions("annual_lost_load_saving")),
    Column("Charge used up", MILLIONS, millions("annual_stored_energy_saving")),
    Column("Solver's share of ±", MILLIONS, millions("annual_solver_margin")),
    Column("Own lost load", MILLIONS, millions("annual_lost_load_cost")),
    Column("Worst gap", "", lambda row: percent(row["worst_gap"], 3)),
)
_RELIABILITY = (
    Column("Worst hour, historical", "", lambda row: percent(row["worst_security_empirical"], 2)),
    Column("Worst hour, Gaussian", "", lambda row: percent(row["worst_security_gaussian"], 2)),
    Column("Kept by the cars that came", "", lambda row: percent(row["kept_share"], 2)),
)


def write_study_page(findings: Findings, path: Path) -> Path:
    rows = wording.rows_of(findings)
    main = (wording.COST, wording.SAVING, *wording.PER_CHARGER, *wording.EFFECTS)
    comparison = [
        *filter(None, [findings.study.description]),
        *_value_charts(findings),
        *_table(findings, main, wording.meaning_of_margin()),
    ]
    apart = (
        "The baseline's cost less the case's is the sum of the first three columns. Only the "
        "first counts as value."
    )
    reliability = (
        "The chance that the fleets deliver their promise, on samples of the change in "
        "connections, and the share of five-minute marks at which they really would have."
    )
    sections = [
        Section("Comparison", comparison),
        Section("Uncertainty", [*_daily_chart(findings), *_table(findings, _APART, apart)]),
        Section("Reliability", _table(findings, _RELIABILITY, reliability)),
        Section("Cases", _cases(findings, path.parent)),
    ]
    notices = list(_notices(findings, rows))
    return write_page(
        Page(findings.study.name, "Study", _lead(findings), notices, (), sections), path
    )


def _best_measure(findings: Findings) -> tuple[_Measure, pd.DataFrame] | None:
    """The most telling measure that some valid case has, and those cases."""
    sound = findings.table[findings.table["status"] == COMPLETE]
    for measure in _MEASURES:
        if len(known := sound.dropna(subset=measure.value)):
            margin = known[measure.margin] if measure.margin else math.nan
            return measure, known.assign(value=known[measure.value], margin=margin)
    return None


def _lead(findings: Findings) -> str:
    if not (best := _best_measure(findings)):
        return "No case has a valid result."
    measure, known = best
    ends = dict.fromkeys(
        f"{_amount(row['value'], row['margin'])} {row['currency']} a year in “{row['case']}”"
        for row in known.sort_values("value").iloc[[0, -1]].to_dict("records")
    )
    sentences = [f"{measure.subject} {'from ' * (len(ends) > 1)}{' to '.join(ends)}."]
    if measure.margin and known["margin"].isna().any():
        sentences.append("Where there is no ±, too few days were run to give one.")
    return " ".join(filter(None, [*sentences, wording.sampling(findings)]))


def _amount(value: float, margin: float) -> str:
    return compact(value) + ("" if math.isnan(margin) else f" ± {compact(margin)}")


def _notices(findings: Findings, rows: list[Data]) -> Iterator[Notice]:
    if findings.problems:
        failed = sum(row["status"] != COMPLETE for row in rows)
        yield Notice(
            "bad", f"Cases without a valid result: {failed} of {len(rows)}", findings.problems
        )
    passed = "Every run finished and passed validation"
    if remarks := list(wording.remarks(rows)):
        title = "Read with care" if findings.problems else f"{passed}, but read with care"
        yield Notice("warning", title, remarks)
    elif not findings.problems:
        yield Notice("good", passed)


def _table(findings: Findings, columns: tuple[Column, ...], caption: str) -> list[Block]:
    rows, currency = wording.rows_of(findings), wording.currency(findings)
    shown = wording.informative(columns, rows)
    titles = [
        f"{c.title} ({c.unit.format(currency=currency)})" if c.unit else c.title for c in shown
    ]
    cells = [[_name(row), *(column.text(row) for column in shown)] for row in rows]
    return [Table("", ["Case", *titles], cells, caption)] if shown else []


def _name(row: Data) -> str | Cell:
    return (
        row["case"] if row["status"] == COMPLETE else Cell(f"{row['case']}: {row['status']}", "bad")
    )


def _value_charts(findings: Findings) -> Iterator[Chart]:
    """Bars for every case, and a curve along each axis of numbers."""
    if not (best := _best_measure(findings)):
        return
    title, known, unit = best[0].title, best[1], f"{wording.currency(findings)}/yr"
    error = known["margin"] if known["margin"].notna().any() else None
    bars = Bars(title, known["case"], PALETTE[0], known["value"], error)
    height = 110 + 34 * len(known)
    yield Chart(title, Axis(title, unit), Axis("", kind="category"), [bars], height=height)
    axes = [column for column in known if str(column).startswith("grid.")]
    for axis in axes:
        if traces := _curves(known, str(axis), [str(other) for other in axes if other != axis]):
            name, points = str(axis).removeprefix("grid."), known[axis].dropna().astype(float)
            along = Axis(name)
            if 0 < 50 * points.min() <= points.max():
                along = Axis(name, kind="log", extra={"tickvals": sorted(set(points))})
            yield Chart(f"{title} by {name}", along, Axis(title, unit, from_zero=True), traces)


def _curves(known: pd.DataFrame, axis: str, others: list[str]) -> list[Trace]:
    known = known[known[axis].notna()]
    if any(isinstance(point, str) for point in known[axis]):
        return []
    names = [
        ", ".join([row["name"], *(f"{o[5:]} = {row[o]}" for o in others if pd.notna(row[o]))])
        for row in known.to_dict("records")
    ]
    traces: list[Trace] = []
    colours = assign_colours(names)
    for name, colour in colours.items() if len(colours) <= MOST_LINES else ():
        curve = known[[other == name for other in names]].sort_values(axis)
        x, value, margin = curve[axis].astype(float), curve["value"], curve["margin"]
        if len(curve) > 1:
            if margin.notna().all():
                traces.append(Band(f"{name} ±", value - margin, value + margin, colour, x))
            traces.append(Line(name, value, colour, x, markers=True))
    return traces


def _daily_chart(findings: Findings) -> list[Block]:
    days = findings.days
    colours = assign_colours(days["case"])
    if not 0 < len(colours) <= MOST_LINES:
        return []
    lines = []
    for case, colour in colours.items():
        saving = days[days["case"] == case].sort_values("time")["saving"]
        lines.append(Line(case, saving, colour, range(1, len(saving) + 1), markers=True))
    caption = "The days run, in order of date and end to end. Their spread gives the ±."
    saved = Axis("Saving", f"{wording.currency(findings)}/day", from_zero=True)
    day = Axis("Day run", extra={"dtick": 1 + int(days["case"].value_counts().max()) // 10})
    return [Chart("Saving day by day", day, saved, lines, caption)]


def _cases(findings: Findings, folder: Path) -> list[Block]:
    cases, runs = findings.study.cases.values(), findings.runs

    def inputs(kind: str) -> str:
        each = (pair for case in cases for pair in origins.kinds(case.inputs).items())
        return ", ".join(dict.fromkeys(key for key, its in each if its == kind))

    lengths = dict.fromkeys(number(case.spec["time"]["duration_h"]) for case in cases)
    calendar = {"Starts": ", ".join(runs["start"].unique()), "Hours from each": ", ".join(lengths)}
    data = {label: keys for kind, label in _ORIGINS.items() if (keys := inputs(kind))}
    changes = {
        case.label: portable({setting.key: setting.value for setting in case.variant.settings})
        for case in cases
    }
    pairs = [[case.label, case.baseline] for case in cases if case.baseline]
    listed = [
        [row["case"], row["start"], row["status"], seen_from(folder, row["folder"])]
        for row in runs.to_dict("records")
    ]
    how = "For a run's own page, give its folder to engine report."
    text = yaml.safe_dump(changes, sort_keys=False, allow_unicode=True, default_flow_style=None)
    warnings = findings.study.warnings
    return [
        Facts("Time", calendar),
        Facts("Inputs", data or {"All": "Numbers in the spec"}),
        *([Notice("warning", "Warnings about the inputs", warnings)] if warnings else []),
        Fold("What each case changes", [Code(text)]),
        *([Fold("Baselines", [Table("", ["Case", "Baseline"], pairs, "", 2)])] if pairs else []),
        Fold("Runs", [Table("", ["Case", "Start", "Status", "Folder"], listed, how, 4)]),
    ]
