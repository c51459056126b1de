"""Who supplied the energy."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from engine.report.charts import Area, Axis, Bars, Chart, Line, Trace
from engine.report.colours import RED
from engine.report.page import UNKNOWN, Block, Cell, Fold, Table, number, percent
from engine.report.run.components import Component, Group
from engine.report.run.view import NOISE, RunView
from engine.report.timeline import LONGEST_WINDOW

_CURTAILED = "#7fb8a0"


def blocks(run: RunView) -> list[Block]:
    found: list[Block] = [_by_source(run)]
    if pd.Timedelta(hours=run.steps * run.step_h) > LONGEST_WINDOW:
        found.append(_by_week(run))
    if units := run.groups_of("units"):
        online = [Area(u.label, run.column(u, "online").round(4), u.colour) for u in units]
        axis = Axis("Online", "units")
        found.append(run.chart("commitment", "Commitment", axis, online, half=True))
    if stores := run.groups_of("storage"):
        found.append(_levels(run, stores))
    if "reserve" in run.spec:
        held: list[Trace] = [
            Area(u.label, run.column(u, "reserve_mw").round(3), u.colour) for u in units
        ]
        held.append(Line("Required", run.schedule["reserve.mw"]))
        axis = Axis("Reserve", "MW", from_zero=True)
        found.append(run.chart("reserve", "Spinning reserve", axis, held, half=True))
    found.append(_totals(run, "Totals for the run", _stack(run)))
    if len(run.components) > len(run.groups):
        every = _totals(run, "", run.components)
        found.append(Fold(f"Totals for each of the {len(run.components):,} components", [every]))
    return found


def _levels(run: RunView, stores: list[Group]) -> Chart:
    lines, first_levels = [], []
    firsts = np.flatnonzero(np.diff(run.start_numbers, prepend=-1)).tolist()
    for store in stores:
        level = run.column(store, "level_mwh")
        capacity = sum(part.spec["energy_mwh"] for part in store.members)
        # The spec's initial level would not do: a warm-up may have come before.
        before = (level - sum(_gain_mwh(run, part) for part in store.members)).round(3)
        opening = {row: before.iloc[row] for row in firsts}
        lines += [
            Line(store.label, level.round(3), store.colour, at_end=True, opening=opening),
            Line(f"{store.label}, capacity", [capacity] * run.steps, store.colour, dash="dot"),
        ]
        first_levels.append(f"{store.label} {number(opening[0])} of {number(capacity)} MWh")
    caption = f"At the {'first ' * (len(firsts) > 1)}start: {'; '.join(first_levels)}."
    stored = Axis("Stored", "MWh", from_zero=True)
    return run.chart("storage", "Storage levels", stored, lines, caption=caption, half=True)


def _gain_mwh(run: RunView, store: Component) -> "pd.Series[float]":
    efficiency: float = store.spec["one_way_efficiency"]
    charge, discharge = run.column(store, "charge_mw"), run.column(store, "discharge_mw")
    return run.step_h * (efficiency * charge - discharge / efficiency)


def _stack(run: RunView) -> list[Group]:
    """The steadiest sources first, so that the bottom of the pile is flat."""

    def order(group: Group) -> tuple[bool, bool]:
        steady = all(part.spec.get("must_run") for part in group.members)
        return not steady, any(part.gives.cost for part in group.members)

    return sorted(run.groups, key=order)


def _by_source(run: RunView) -> Chart:
    traces: list[Trace] = [
        Area(part.label, run.infeed(part).round(3), part.colour) for part in _stack(run)
    ]
    if run.schedule["demand.shed_mw"].max() > NOISE:
        traces.append(Area("Load shed", run.schedule["demand.shed_mw"].round(3), RED))
    curtailed = run.schedule[[f"{part.key}.curtailed_mw" for part in run.of("renewables")]]
    if (curtailed > NOISE).any(axis=None):
        traces.append(Area("Curtailed", curtailed.sum(axis=1).round(3), _CURTAILED, opacity=0.3))
    traces.append(Line("Demand", run.schedule["demand.mw"]))
    charging = "Charging and exports are drawn below zero, and are not part of demand."
    return run.chart(
        "dispatch",
        "Output by source",
        Axis("Power", "MW", from_zero=True),
        traces,
        caption=charging if any(run.infeed(p).min() < -NOISE for p in run.groups) else "",
        height=420,
    )


def _by_week(run: RunView) -> Chart:
    week = run.starts.tz_localize(None).to_period("W").start_time
    bars = []
    for part in _stack(run):
        mean = run.infeed(part).groupby(week).mean()
        bars.append(Bars(part.label, mean.round(3), part.colour, mean.index))
    return Chart(
        "The whole run, week by week",
        Axis("Week beginning", run.zone, "time"),
        Axis("Mean net output", "MW"),
        bars,
        layout={"barmode": "relative", "bargap": 0.1},
        name="weeks",
    )


def _sum(run: RunView, of: Component | Group, quantity: str) -> float | None:
    found = [run.columns[key] for p in of.members if (key := f"{p.key}.{quantity}") in run.columns]
    return float(np.sum(found)) if found else None


def _totals(run: RunView, title: str, parts: Sequence[Component | Group]) -> Table:
    demand = run.mwh(run.schedule["demand.mw"])
    rows: list[list[str | Cell]] = []
    for part in parts:
        output = run.infeed(part)
        mwh, cost, starts = run.mwh(output), _sum(run, part, "cost"), _sum(run, part, "starts")
        rows.append(
            [
                part.cell,
                part.kind,
                number(mwh, 0 if demand > 1000 else 2),
                percent(mwh / demand) if demand else UNKNOWN,
                number(round(output.max(), 2)),
                UNKNOWN if starts is None else number(round(starts, 2)),
                number(cost, 0),
            ]
        )
    columns = ["Component", "Kind", "Net output (MWh)", "Share of demand", "Highest (MW)", "Starts"]
    return Table(title, [*columns, f"Cost ({run.currency})"], rows, text_columns=2)
