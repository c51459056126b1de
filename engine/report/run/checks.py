"""What validation found: the reliability of the fleets' promise, and every check."""

from typing import Any

import numpy as np

from engine.report.charts import Axis, Chart, Dash, Limit, Line
from engine.report.page import (
    UNKNOWN,
    Block,
    Cell,
    Facts,
    Fold,
    Table,
    number,
    percent,
    status_cell,
)
from engine.report.run.view import RunView

_SAMPLES = {"gaussian": ("Gaussian", "#5b6b7c"), "empirical": ("Historical", "#0f8b8d")}
_PROMISES: dict[str, tuple[str, Dash]] = {
    "promised": ("promise made", "solid"),
    "allowed": ("most allowed", "dot"),
}
_DECIMALS = 3  # of a percentage: one sample in 100,000 must not round away


def security_blocks(run: RunView) -> list[Block]:
    security = (run.results.validation or {}).get("security") or {}
    lines, rows = [], []
    for sample, (sample_label, colour) in _SAMPLES.items():
        for promise, (promise_label, dash) in _PROMISES.items():
            if found := security.get(sample, {}).get(promise):
                label = f"{sample_label}, {promise_label}"
                by_hour = 100 * np.array(found["by_hour"], dtype=float)
                lines.append(Line(label, by_hour, colour, np.arange(24), dash, markers=True))
                rows.append(_security_row(run, label, found))
    blocks: list[Block] = []
    if lines:
        columns = ["Samples and promise", "Worst step", "Worst", "Its confidence interval"]
        blocks += [
            "Reliability is the chance that the fleets can deliver their promise after a loss. "
            "It is sampled for every step, at the promise made and at the most that the method "
            "would have allowed.",
            _security_chart(run, lines),
            Table(
                "Reliability over all steps",
                [*columns, "Lower quartile", "Median", "Upper quartile"],
                rows,
                text_columns=2,
            ),
        ]
    if realised := security.get("realised"):
        blocks.append(_realised(realised))
    return blocks


def validation_blocks(run: RunView) -> list[Block]:
    if run.results.validation is None:
        return []
    checks = run.results.validation["checks"]
    blocks: list[Block] = [
        "Each check is worked out again from this folder's files, by code that shares nothing with "
        "the optimisation. The margin is the room left where the check is tightest; a tiny "
        "negative one is the solver's round-off."
    ]
    if findings := [c for status in ("fail", "warning") for c in checks if c["status"] == status]:
        blocks.append(_check_table(run, findings))
    if exposures := run.results.validation.get("exposures"):
        rows = [[each["component"], each["message"], f"{each['steps']:,}"] for each in exposures]
        table = Table("", ["Component", "Exposure", "Steps"], rows, text_columns=2)
        blocks.append(Fold(f"Exposures ({len(rows):,})", [table]))
    for status, title in (("pass", "Passed"), ("not applicable", "Not applicable")):
        if chosen := [check for check in checks if check["status"] == status]:
            table = _check_table(run, chosen)
            blocks.append(Fold(f"{title} ({len(chosen)})", [table]))
    return blocks


def _security_chart(run: RunView, lines: list[Line]) -> Chart:
    risk = 100 * run.spec["ambiguity"]["risk"]
    room = {"autorangeoptions": {"include": [100 - 1.15 * risk, 100 + 0.1 * risk]}}
    return Chart(
        "Worst reliability by hour of the day",
        Axis("Hour of the day", run.zone, "hour"),
        Axis("Reliability", "%", extra=room),
        lines,
        limits=[Limit(f"Target, {100 - risk:g}%", 100 - risk)],
        name="security",
    )


def _security_row(run: RunView, label: str, found: dict[str, Any]) -> list[str]:
    return [
        label,
        run.when(found["worst_time"]),
        percent(found["worst"], _DECIMALS),
        " to ".join(percent(end, _DECIMALS) for end in found["worst_interval"]),
        *(percent(found[key], _DECIMALS) for key in ("q1", "median", "q3")),
    ]


def _realised(realised: dict[str, Any]) -> Facts:
    return Facts(
        "Against the cars that came",
        {
            "Five-minute marks with the promise kept": percent(realised["kept_share"], 2),
            "In the worst hour": percent(realised["worst_hour_kept_share"], 2),
            "Out of sample": "Yes: the forecast had not seen these days"
            if realised["out_of_sample"]
            else "No: the forecast was fitted to data that include these days",
        },
    )


def _check_table(run: RunView, checks: list[dict[str, Any]]) -> Table:
    rows: list[list[str | Cell]] = [
        [
            check["title"],
            status_cell(check["status"]),
            check["component"] or "",
            run.when(check["time"]),
            UNKNOWN
            if check["margin"] is None
            else f"{number(check['margin'])} {check['unit'] or ''}",
        ]
        for check in checks
    ]
    return Table("", ["Check", "Result", "Where", "When", "Margin"], rows, text_columns=4)
