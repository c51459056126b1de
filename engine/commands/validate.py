"""`engine validate`: check a results folder again, from its files alone."""

from pathlib import Path
from typing import Annotated, Any

import typer

from engine.commands.output import console, printable, say

STYLES = {"pass": "green", "fail": "bold red", "warning": "yellow", "not applicable": "dim"}


def validate(
    folder: Annotated[
        Path, typer.Argument(metavar="DIR", help="A folder that `engine run` or `bid` wrote.")
    ],
) -> None:
    """Check a results folder again, from its files alone."""
    from engine.bids.folder import holds_bids
    from engine.spec.file_kinds import BIDS, RESULTS, expecting

    with expecting(folder, RESULTS, BIDS):
        report = _check_bids(folder) if holds_bids(folder) else _check_run(folder)
    show_checks(report)
    _show_verdict(report, _summary(folder))
    if report["verdict"] != "pass":
        raise typer.Exit(1)


def _summary(folder: Path) -> dict[str, Any]:
    """The totals that qualify a verdict. Any that are damaged have failed a check already."""
    from engine.results.folder import read_summary

    summary = read_summary(folder) or {}
    return {
        key: value
        for key, value in summary.items()
        if key == "status" or isinstance(value, int | float)
    }


def _check_run(folder: Path) -> dict[str, Any]:
    from engine.results.checking import check_folder
    from engine.results.folder import PAGE, ownership

    had_page = ownership(folder).owns(PAGE)
    report = check_folder(folder)
    if had_page:
        _redraw(folder)
    return report


def _check_bids(folder: Path) -> dict[str, Any]:
    from engine.bids.folder import open_bids, ownership, save_verdict
    from engine.report.bids_page import write_bids_page
    from engine.results.folder import PAGE

    bids = open_bids(folder)
    try:
        save_verdict(bids)
        if ownership(folder).owns(PAGE):
            ownership(folder).remove([PAGE])  # it shows the earlier verdict
            write_bids_page(bids)
    except Exception as error:  # the verdict matters more than a damaged or read-only folder
        say(f"warning: the verdict and the report could not both be saved: {error}")
    return bids.validation


def _redraw(folder: Path) -> None:
    from engine.report import write_report

    try:
        write_report(folder)
    except Exception as error:  # damaged files can break any chart, and the verdict matters more
        say(f"warning: the report could not be drawn again: {error}")


def show_checks(report: dict[str, Any]) -> None:
    """Print the contents of validation.json to standard error, one line a check."""
    from rich.text import Text

    screen = console(stderr=True, soft_wrap=True)
    last = ["not applicable", "pass", "warning", "fail"]  # what matters most stays on the screen
    for check in sorted(report["checks"], key=lambda check: last.index(check["status"])):
        status = check["status"]
        screen.print(
            Text.assemble((f"{status:<15}", STYLES[status]), check["title"], (_worst(check), "dim"))
        )
        if status in ("fail", "warning"):
            screen.print(f"{'':<15}{printable(check['message'])}")
    for line in _security_lines(report["security"] or {}):
        screen.print(line)
    if any(check["status"] == "pass" and (check["margin"] or 0) < 0 for check in report["checks"]):
        screen.print("A negative margin that passes is round-off, within tolerance.", style="dim")


def _show_verdict(report: dict[str, Any], summary: dict[str, Any]) -> None:
    from rich.text import Text

    from engine.report.run.findings import caveats, verdict_of

    screen = console(stderr=True, soft_wrap=True)
    for exposure in report.get("exposures", []):
        screen.print(Text.assemble((f"{'exposure':<15}", "yellow"), printable(exposure["message"])))
    statuses = [check["status"] for check in report["checks"]]
    counts = ", ".join(f"{statuses.count(s)} {s}" for s in STYLES if s in statuses)
    doubtful = report["verdict"] == "pass" and caveats(report, summary)
    style = STYLES["warning" if doubtful else report["verdict"]]
    screen.print(f"{verdict_of(report, summary)}: {counts}.", style=style)
    screen.print(printable(report.get("covers", "")))


def _worst(check: dict[str, Any]) -> str:
    margin = check["margin"]
    size = None if margin is None else f"margin {margin:.3g} {check['unit']}".strip()
    where = ", ".join(filter(None, [size, check["component"], check["time"]]))
    return f" ({printable(where)})" if where else ""


def _security_lines(security: dict[str, Any]) -> list[str]:
    lines = []
    for samples, label in ("gaussian", "Gaussian"), ("empirical", "historical"):
        for level, spread in security.get(samples, {}).items():
            low, high = spread["worst_interval"]
            lines.append(
                f"Reliability as {level}, {label} samples: worst {spread['worst']:.2%} "
                f"({low:.2%} to {high:.2%}), quartiles {spread['q1']:.2%} and {spread['q3']:.2%}, "
                f"median {spread['median']:.2%}"
            )
    if realised := security.get("realised"):
        sample = "out of sample" if realised["out_of_sample"] else "in sample"
        lines.append(
            f"Promise kept against the cars that came ({sample}): {realised['kept_share']:.2%}, "
            f"worst hour of the day {realised['worst_hour_kept_share']:.2%}"
        )
    return lines
