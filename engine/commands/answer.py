"""The answer that ends a run: a few figures, what went wrong, the verdict and the report."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from rich.text import Text

from engine.commands.output import console, printable
from engine.report.page import compact, number, percent
from engine.report.run import answer, binding, findings
from engine.report.run.view import RunView, counted, listed
from engine.results.opening import Results

MOST_LINES = 20
LABEL_WIDTH = 11
_NOUNS = {"insecure": "shortfall"}
_STYLES = {"failure": "bold red", "insecure": "bold red", "exposure": "yellow", "warning": "yellow"}


def show_answer(
    results: Results, page: Path, *, room: int | None, said: Sequence[str], stderr: bool
) -> None:
    """Print at most `room` lines, if it is given. Warnings that were `said` are not repeated."""
    run, validation = RunView(results), results.validation or {}
    screen, errors = console(stderr=stderr, soft_wrap=True), console(stderr=True, soft_wrap=True)
    figures = list(_figures(run))
    solver = run.summary["solver"]
    plans = ", ".join(f"{count:,} by {name}" for name, count in solver["plans"].items())
    screen.print(
        Text.assemble(
            (printable(run.summary["name"]), "bold"),
            f" (plans: {plans}; worst gap {percent(solver['worst_gap'], 3)})",
        )
    )
    for label, text in figures:
        screen.print(f"{label:<{LABEL_WIDTH}}{printable(text)}")
    found = {
        "failure": findings.checks(run, "fail"),
        "insecure": findings.insecurity(run),
        "exposure": [exposure["message"] for exposure in validation.get("exposures", [])],
        "warning": [line for line in findings.warnings(run) if line not in said],
        "note": findings.assumed(run),
    }
    closing = 3  # the verdict, what it covers, and the report
    kept = _fitted(found, None if room is None else room - 1 - len(figures) - closing)
    for kind, lines in kept.items():
        for line in lines:
            errors.print(Text.assemble((f"{kind}: ", _STYLES.get(kind, "dim")), printable(line)))
    if left := [
        counted(n, _NOUNS.get(kind, kind))
        for kind in found
        if (n := len(found[kind]) - len(kept[kind]))
    ]:
        errors.print(f"Not shown: {listed(left)}. See the report, or add --verbose.")
    style = "yellow" if findings.caveats(validation, run.summary) else "green"
    screen.print(
        f"{findings.verdict(results)}.", style=style if validation["verdict"] == "pass" else "red"
    )
    screen.print(printable(validation.get("covers", "")))
    screen.print(f"Report: {printable(page)}")


def _fitted(found: dict[str, list[str]], room: int | None) -> dict[str, list[str]]:
    """Each kind takes a line in turn, so that many of one cannot hide another."""
    if room is None or sum(map(len, found.values())) <= room:
        return found
    turns = sorted(
        (place, rank, kind) for rank, kind in enumerate(found) for place in range(len(found[kind]))
    )
    taken = [kind for *_, kind in turns[: max(room - 1, 1)]]
    return {kind: lines[: taken.count(kind)] for kind, lines in found.items()}


def _figures(run: RunView) -> Iterator[tuple[str, str]]:
    summary = run.summary
    cost = (
        f"{number(round(summary['total_cost'], 2))} {run.currency} in {summary['hours']:,g} h; "
        f"{compact(summary['annual_cost'])} a year at this rate"
    )
    yield "Cost", cost
    energy = [f"{number(round(summary['shed_mwh'], 3))} MWh of load shed"]
    if run.spec["renewables"]:
        energy.append(f"{number(round(summary['curtailed_mwh'], 2))} MWh curtailed")
    if run.counts_co2:
        energy.append(f"{number(round(summary['co2_t'], 2))} t of CO2")
    if seams := summary.get("seams"):
        gained = f"{seams['gained_mwh']:+z,.1f} MWh in stores and cars, not in the cost"
        energy.append(f"{counted(seams['count'], 'seam')}, with {gained}")
    yield "Energy", "; ".join(energy)
    if "frequency" in run.spec and run.steps:
        yield "Frequency", binding.what_binds(run)
    if run.promising and run.steps:
        yield "Fleets", f"promise {answer.promises(run)} on average"
    inputs = []
    if sampled := summary["inputs"]["sampled"]:
        inputs.append(f"Sampled, not measured: {listed(sampled, most=5)}.")
    if replayed := summary["inputs"].get("replayed"):
        inputs.append(f"Replayed, not as measured: {listed(list(replayed), most=3)}.")
    if inputs:
        yield "Inputs", " ".join(inputs)
