"""What a run found and how far it can be trusted, in words for the page and the terminal alike."""

from typing import Any

from engine.report.page import compact, number, percent
from engine.report.run.view import NOISE, RunView, counted, listed
from engine.report.timeline import moment
from engine.results.opening import Results

NOTABLE_SHARE = 0.001
"""Of demand: charge run down by less hardly changes the cost."""
_LOST = {"shed_mwh": "load shed", "unserved_mwh": "driving energy not served"}
_PROMISE_CHECKS = ("security_gaussian", "security_empirical", "realised")


def verdict(results: Results) -> str:
    """The verdict in a line. A pass says what went wrong for the grid all the same."""
    if results.validation is None:
        return "Not validated"
    return verdict_of(results.validation, results.summary)


def verdict_of(validation: dict[str, Any], summary: dict[str, Any]) -> str:
    word = "passed" if validation["verdict"] == "pass" else "FAILED"
    found = caveats(validation, summary)
    return f"Validation {word}" + (f", with {listed(found)}" if found else "")


def caveats(validation: dict[str, Any], summary: dict[str, Any]) -> list[str]:
    found = [
        f"{number(summary[key])} MWh of {what}"
        for key, what in _LOST.items()
        if summary.get(key, 0) > NOISE
    ]
    if insecure := summary.get("insecure_steps"):
        found.append(counted(insecure, "insecure step"))
    if any(c["name"] in _PROMISE_CHECKS and c["status"] == "warning" for c in validation["checks"]):
        found.append("the fleets' reliability target missed")
    if exposures := validation.get("exposures"):
        found.append(counted(len(exposures), "exposure"))
    if summary.get("status", "complete") != "complete":
        found.append("the run unfinished")
    return found


def checks(run: RunView, status: str) -> list[str]:
    """A line for each check with this status."""
    lines = []
    for check in (run.results.validation or {}).get("checks", []):
        if check["status"] == status:
            where = ", ".join(filter(None, [check["component"], run.when(check["time"])]))
            place = f" ({where})" if where else ""
            lines.append(f"The check “{check['title']}”{place}: {check['message']}")
    return lines


def assumed(run: RunView) -> list[str]:
    if "frequency" not in run.spec or not run.steps or not (cells := run.strain.assumed).any():
        return []
    names = [name for name, row in zip(run.strain.names, cells, strict=True) if row.any()]
    return [
        f"In {counted(cells.any(axis=0).sum(), 'step')} the plan took a lost unit at its full "
        f"rating, which is safe but may cost more: {listed(names, most=3)}."
    ]


def insecurity(run: RunView) -> list[str]:
    lines = []
    for way in run.ways if run.summary.get("insecure_steps") else ():
        shortfall = run.optional(way.shortfall)
        row, strain = int(shortfall.argmax()), run.strain
        broken = strain.broken[:, row] & (way.sign * strain.mw[:, row] > 0)
        if names := [name for name, broke in zip(strain.names, broken, strict=True) if broke]:
            lines.append(
                f"Up to {number(shortfall.max())} MW is not secured against a {way.name} "
                f"({moment(run.starts[row])}, on losing {listed(names, 'or', most=3)})."
            )
    return lines


def warnings(run: RunView) -> list[str]:
    summary, lines = run.summary, checks(run, "warning")
    if unproven := summary["solver"]["unproven"]:
        gap = summary["solver"]["worst_gap"]
        lines.append(
            f"Not proven optimal: {counted(unproven, 'plan')}. The worst gap is "
            f"{'unknown' if gap is None else percent(gap, 3)}, against the "
            f"{percent(run.spec['solver']['gap'], 3)} asked for."
        )
    drawn = summary["storage_drawdown_mwh"]
    if run.steps and drawn > NOTABLE_SHARE * run.mwh(run.schedule["demand.mw"]):
        lines.append(
            f"The stores end {number(drawn)} MWh lower than they began. The cost leaves out "
            "refilling them."
        )
    if round(summary["penalty_cost"], 2):
        lines.append(
            f"Soft rules were breached. Their penalties, {compact(summary['penalty_cost'])} "
            f"{run.currency}, are not in the cost."
        )
    return [*lines, *summary["warnings"]]
