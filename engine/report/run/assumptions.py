"""What went in: the kind of data, the settings, and the spec itself."""

from pathlib import PureWindowsPath
from typing import Any

import yaml

from engine.report import origins
from engine.report.page import Block, Cell, Code, Facts, Fold, Table, number, percent
from engine.report.run import inventory
from engine.report.run.inventory import as_given
from engine.report.run.view import RunView, counted, listed
from engine.results.folder import SPEC

LONGEST_SPEC = 1_000_000  # characters


def blocks(run: RunView) -> list[Block]:
    return [
        *(part(run) for part in (_data, _planning, _security, _solving)),
        *inventory.blocks(run),
        Fold("The whole spec, with its defaults", [_whole_spec(run)]),
    ]


def _whole_spec(run: RunView) -> Block:
    if run.summary["status"] == "running":  # it has yet to be saved
        return Code(yaml.safe_dump(run.spec, sort_keys=False, allow_unicode=True))
    text = (run.results.folder / SPEC).read_text(encoding="utf-8")
    return Code(text) if len(text) <= LONGEST_SPEC else f"It is too long to show: see {SPEC}."


def _data(run: RunView) -> Block:
    inputs = run.summary["inputs"]
    replayed, read = inputs.get("replayed", {}), inputs.get("read", {})
    rows: list[list[str | Cell]] = []
    for key, kind in origins.kinds(inputs).items():
        later = (f"from another start, {each['text']}" for each in replayed.get(key, [])[1:])
        how = "; ".join([read.get(key, "").partition(": ")[2], *later])
        rows.append(
            [
                key,
                Cell(kind, "plain" if kind == "measured" else "warning"),
                _source(run.spec, key),
                how,
            ]
        )
    if not rows:
        return "Every input is given as numbers in the spec. None is read from a file or sampled."
    caption = (
        "Sampled inputs are drawn from a statistical model: they are plausible, but did not "
        "happen. Measured inputs are read from a file. Replayed ones are logs moved to the run's "
        "dates or scaled to its chargers. All others are numbers in the spec."
    )
    return Table("Data", ["Input", "Kind", "Source", "Read as"], rows, caption, text_columns=4)


def _source(spec: dict[str, Any], key: str) -> str:
    value: Any = spec
    for part in key.split("."):
        value = value[part]
    path = value.get("model") or value.get("file") or value.get("sessions") or ""
    # A Windows path splits at either kind of slash, wherever the run was made.
    details = [PureWindowsPath(path).name]
    if "column" in value:
        column = value["column"]
        details.append(column if isinstance(column, str) else " + ".join(column))
    if "seed" in value:
        details.append(f"seed {value['seed']}")
    if "rescale" in value:
        targets = " and ".join(f"{name} {as_given(to)}" for name, to in value["rescale"].items())
        details.append(f"rescaled to {targets}")
    return ", ".join(details)


def _planning(run: RunView) -> Facts:
    time, scenarios = run.spec["time"], run.spec.get("scenarios")
    starts = [time["start"]] if isinstance(time["start"], str) else time["start"]
    lost_load = run.spec["demand"]["lost_load_cost_per_mwh"]
    rejoin_h = (scenarios or {}).get("rejoin_h")
    rejoining = f", which rejoin after {as_given(rejoin_h)} h" if rejoin_h else ""
    reserve = (
        {"Reserve": as_given(run.spec["reserve"]["mw"], " MW")} if "reserve" in run.spec else {}
    )
    return Facts(
        "Planning",
        {
            "Start": f"{', '.join(starts)} ({run.zone})",
            "Length": f"{as_given(time['duration_h'])} h in steps of {time['step_min']} min",
            "Warm-up": f"{as_given(time['warm_up_h'])} h" if time["warm_up_h"] else "None",
            "Horizon": f"{as_given(time['horizon_h'])} h, rolling"
            if "horizon_h" in time
            else "One plan for the whole length",
            "Foresight": f"{counted(len(scenarios['quantiles']), 'scenario')} of {scenarios['of']}"
            + rejoining
            if scenarios
            else "Perfect",
            "Lost load": f"{as_given(lost_load)} {run.currency}/MWh",
            **reserve,
        },
    )


def _security(run: RunView) -> Facts:
    if "frequency" not in run.spec:
        return Facts("Security", {"Frequency limits": "None enforced"})
    limits, ambiguity = run.spec["frequency"], run.spec["ambiguity"]
    facts = {
        "Deepest fall": f"{limits['max_deviation_hz']:g} Hz from {limits['nominal_hz']:g} Hz",
        "Highest rise": f"{limits['max_rise_hz']:g} Hz"
        if "max_rise_hz" in limits
        else "Not secured",
        "Fastest change": f"{limits['max_rocof_hz_per_s']:g} Hz/s",
        **_losses(limits),
    }
    for key, label, unit in (
        ("steady_state_hz", "Must settle within", " Hz"),
        ("other_inertia_mws", "Other inertia", " MW·s"),
        ("damping_percent_per_hz", "Damping", "% of demand a Hz"),
        ("shortfall_cost_per_mw", "Price of a shortfall", f" {run.currency}/MW/h"),
    ):
        if limits.get(key):
            facts[label] = as_given(limits[key], unit)
    if run.of("fleets"):
        facts["Fleets' promise"] = ambiguity["method"]
    if run.promising and ambiguity["method"] != "deterministic":
        facts["Set and risk"] = f"{ambiguity['set']}, {100 * ambiguity['risk']:g}%"
        if ambiguity["std_scale"] != 1:
            facts["Deviations scaled by"] = as_given(ambiguity["std_scale"])
        if len(run.of("fleets")) > 1:
            correlated = "correlation" in ambiguity
            facts["Forecast errors"] = "Correlated" if correlated else "Taken as independent"
    return Facts("Security", facts)


def _losses(limits: dict[str, Any]) -> dict[str, str]:
    facts = {}
    if loss := limits.get("largest_loss"):
        one = f"One unit of {loss['unit']}" if "unit" in loss else as_given(loss["mw"], " MW")
        facts["Largest loss"] = one
    for name, loss in limits.get("losses", {}).items():
        more = [as_given(loss["mw"], " MW")] if "mw" in loss else []
        facts[f"Loss {name}"] = listed([*loss.get("of", ()), *more], most=8)
    every = "Secured" if limits.get("n_minus_1") else "Not secured"
    return facts | {"Any single loss": every}


def _solving(run: RunView) -> Facts:
    solver = run.summary["solver"]
    plans = ", ".join(f"{count:,} by {name}" for name, count in solver["plans"].items() if count)
    versions = ", ".join(f"{name} {number}" for name, number in run.summary["versions"].items())
    return Facts(
        "Solving",
        {
            "Plans": plans or "None",
            "Worst gap": f"{percent(solver['worst_gap'], 3)}, with "
            f"{percent(run.spec['solver']['gap'], 3)} allowed",
            "Solver time": f"{number(solver['seconds'])} s",
            "Versions": versions,
        },
    )
