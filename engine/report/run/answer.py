"""The top of the report: what the run found, and how far it can be trusted."""

from engine.report import origins
from engine.report.page import Headline, Notice, compact, number, percent
from engine.report.run import binding, findings
from engine.report.run.strain import LIMITS
from engine.report.run.view import FALL, RISE, RunView, Way, counted
from engine.report.timeline import span

MOST_EXPOSURES = 5  # the Validation section has them all

_COUNTED = {
    "steady_state": (LIMITS["steady_state"], "With no response to spare for a loss"),
    "full_rating": ("A unit's full rating", "Bound by its loss at more than it really gives"),
    "held_online": ("Units held online", "With a unit that only security needs"),
}
_WHY_PARTIAL = {
    "interrupted": "The run was interrupted. Add --resume to its command to finish it.",
    "running": "The run was still going, or had been killed. Add --resume to its command to go on.",
    "no_plan": "No plan was found for the next step: it was infeasible, or time ran out.",
}


def lead(run: RunView) -> str:
    if not run.steps:
        return "No step was carried out."
    periods = run.start_numbers.nunique()
    dates = (
        span(run.starts[0], run.starts[-1]) if periods == 1 else f"in {counted(periods, 'period')}"
    )
    text = (
        f"The schedule costs {compact(run.summary['total_cost'])} {run.currency} over "
        f"{counted(round(run.steps * run.step_h, 2), 'hour')} ({dates})."
    )
    if seams := len(run.results.seams):
        text += f" It was planned in pieces, and has {counted(seams, 'seam')}."
    if "frequency" in run.spec:
        text += f" {binding.what_binds(run)}."
    if run.promising:
        text += f" The fleets promise {promises(run)} on average."
    if "frequency" not in run.spec:
        text += " Frequency security is not enforced."
    inputs = run.summary["inputs"]
    if inputs["measured"] and not inputs["sampled"]:
        text += " Inputs are read from files."
    return " ".join([text, *origins.caveats(inputs)])


def notices(run: RunView) -> list[Notice]:
    found = [_partial(run), _insecure(run), _verdict(run), _exposures(run), _warnings(run)]
    return [notice for notice in found if notice]


def headlines(run: RunView) -> list[Headline]:
    summary = run.summary
    lost = summary["shed_mwh"] + summary["unserved_mwh"]
    figures = [
        Headline(
            "Cost",
            compact(summary["total_cost"]),
            run.currency,
            f"{compact(summary['annual_cost'])} a year at this rate",
        ),
        Headline(
            "Energy not served",
            compact(round(lost, 2)),
            "MWh",
            "Load shed and driving energy" if run.of("fleets") else "Load shed",
            "bad" if round(lost, 2) else "plain",
        ),
    ]
    if run.counts_co2:
        note = f"{compact(round(summary['annual_co2_t']))} t a year at this rate"
        figures.append(Headline("CO₂ emitted", compact(round(summary["co2_t"], 2)), "t", note))
    if renewables := run.groups_of("renewables"):
        curtailed = round(summary["curtailed_mwh"], 2)
        available = curtailed + sum(run.mwh(run.infeed(group)) for group in renewables)
        note = f"{percent(curtailed / available)} of what was available" if available else ""
        figures.append(Headline("Renewables curtailed", compact(curtailed), "MWh", note))
    if run.promising:
        ambiguity = run.spec["ambiguity"]
        note = f"Mean; {ambiguity['method']}"
        if ambiguity["method"] != "deterministic":
            note += f", {ambiguity['set']}, {100 * ambiguity['risk']:g}% risk"
        for way in _promised_ways(run):
            label = "Promised by fleets" + " against a rise" * (way is RISE)
            figures.append(Headline(label, _mean_promise(run, way), "MW", note))
    return figures[:1] + _limits(run) + figures[1:]


def promises(run: RunView) -> str:
    """`12 MW of response`, and as much for a rise."""
    ways = _promised_ways(run)
    if ways == [FALL]:
        return f"{_mean_promise(run, FALL)} MW of response"
    return " and ".join(f"{_mean_promise(run, way)} MW against a {way.name}" for way in ways)


def _promised_ways(run: RunView) -> list[Way]:
    fleets = run.groups_of("fleets")
    return [w for w in run.ways if any(run.response(f, w) is not None for f in fleets)] or [FALL]


def _mean_promise(run: RunView, way: Way) -> str:
    return number(round(run.optional(way.promise).mean(), 3))


def _limits(run: RunView) -> list[Headline]:
    """The worst figure against each limit, from the one that binds most often."""
    if "frequency" not in run.spec:
        return []
    limits, strain, bound = run.spec["frequency"], run.strain, run.strain.steps_bound()
    rocof = run.schedule["frequency.rocof_hz_per_s"].fillna(float("inf")).max()
    value = (number(rocof, 2), "Hz/s") if rocof < float("inf") else ("No inertia", "")
    figures = {"rocof": ("Highest RoCoF", *value, f"{limits['max_rocof_hz_per_s']:g} Hz/s")}
    for way in run.ways:
        hz = run.schedule[f"frequency.{way.extreme}_hz"]
        label, worst = ("Lowest", hz.min()) if way is FALL else ("Highest", hz.max())
        value = ("No recovery", "") if hz.isna().any() else (number(worst, 3), "Hz")
        limit_hz = limits["nominal_hz"] - way.sign * limits[way.limit_key]
        figures[way.extreme] = (f"{label} {way.extreme}", *value, f"{limit_hz:g} Hz")
    bound["full_rating"] = int(run.full_rating_binds.any(axis=0).sum())
    bound["held_online"] = int(run.held_online.sum())
    for key, (label, _) in _COUNTED.items():
        if steps := bound.get(key):
            figures[key] = (label, f"{steps:,}", "step" + "s" * (steps > 1), "")
    slack = "is never reached" + " at real output" * bool(strain.assumed.any())
    found = []
    for key in sorted(figures, key=lambda key: -bound.get(key, 0)):
        label, text, unit, limit = figures[key]
        broken = key in strain.binds and bool((strain.binds[key] & strain.broken).any())
        verb = "is reached or broken" if broken else "binds"
        how = f"{verb} in {counted(bound[key], 'step')}" if key in bound else slack
        note = f"The limit of {limit} {how}" if limit else _COUNTED[key][1]
        found.append(Headline(label, text, unit, note, "bad" if broken else "plain"))
    return found


def _partial(run: RunView) -> Notice | None:
    if not run.results.partial:
        return None
    status = run.summary["status"]
    return Notice(
        "bad",
        f"Partial result: {run.steps:,} of {counted(run.summary['planned_steps'], 'step')}",
        [
            _WHY_PARTIAL.get(status, f"Its status is {status}."),
            "Every figure on this page covers only the steps carried out.",
        ],
    )


def _verdict(run: RunView) -> Notice:
    validation = run.results.validation
    if changed := run.results.changed:
        lines = [f"Changed since validation: {', '.join(changed)}.", "Run engine validate again."]
        return Notice("bad", "Not validated", lines)
    if validation is None:
        return Notice("warning", "Not validated", ["Run engine validate on this folder."])
    checks = [check for check in validation["checks"] if check["status"] != "not applicable"]
    failed = findings.checks(run, "fail")
    if validation["verdict"] != "pass":
        title = f"Validation failed: {len(failed)} of {counted(len(checks), 'check')}"
        return Notice("bad", title, failed)
    lines = [f"{counted(len(checks), 'check')}, none failed.", validation.get("covers", "")]
    return Notice(
        "warning" if findings.caveats(validation, run.summary) else "good",
        findings.verdict(run.results),
        [" ".join(lines).strip(), *findings.assumed(run)],
    )


def _insecure(run: RunView) -> Notice | None:
    if not (steps := run.summary.get("insecure_steps")):
        return None
    title = f"Insecure: {steps:,} of {counted(run.steps, 'step')}"
    return Notice("bad", title, findings.insecurity(run))


def _exposures(run: RunView) -> Notice | None:
    lines = [each["message"] for each in (run.results.validation or {}).get("exposures", [])]
    title = f"{counted(len(lines), 'exposure')}: what the spec leaves open"
    if len(lines) > MOST_EXPOSURES:
        lines[MOST_EXPOSURES:] = [f"{len(lines) - MOST_EXPOSURES:,} more are under Validation."]
    return Notice("warning", title, lines) if lines else None


def _warnings(run: RunView) -> Notice | None:
    lines = findings.warnings(run)
    return Notice("warning", counted(len(lines), "warning"), lines) if lines else None
