"""Which loss presses on which limit, and when."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from engine.report.charts import Axis, Chart
from engine.report.colours import GREY, RED
from engine.report.grid import FULL, Grid
from engine.report.page import UNKNOWN, Block, Table, number
from engine.report.run.strain import LIMITS, Floats, Strain
from engine.report.run.view import RunView

MOST_LOSSES = 16
_MARKS = {
    "RoCoF binds": "#e08a1e",
    "Nadir binds": "#17407a",
    "Zenith binds": "#8a5cc2",
    "Steady state binds": "#2a9d78",
    "Not secured": RED,
    "A rise, not covered": GREY,
    "Planned at a unit's full rating": "#8c6a4f",
    "Only security needs a unit": "#cf5f98",
}
_BINDS = {limit: shade for shade, limit in enumerate(LIMITS, FULL + 1)}
_BROKEN, _UNCOVERED, _ASSUMED, _HELD = range(FULL + len(LIMITS) + 1, FULL + len(_MARKS) + 1)


def blocks(run: RunView) -> list[Block]:
    if "frequency" not in run.spec:
        return []
    several = [_by_loss(run, run.strain)] if len(run.strain.names) > 1 else []
    return [_by_limit(run, run.strain), *several, _table(run, run.strain)]


def _shades(used: Floats) -> NDArray[np.int64]:
    return np.asarray(np.round(FULL * np.clip(np.nan_to_num(used), 0, 1)), dtype=np.int64)


def _texts(values: NDArray[Any], write: Any) -> NDArray[Any]:
    kinds, places = np.unique(values, return_inverse=True)
    return np.array([write(kind) for kind in kinds], dtype=object)[places.reshape(values.shape)]


def _state(shade: int) -> str:
    return list(_MARKS)[shade - FULL - 1] if shade > FULL else f"{shade}% of the limit"


def _map(run: RunView, name: str, title: str, grid: Grid, caption: str) -> Chart:
    return run.chart(
        name,
        title,
        Axis("", extra=grid.ticks),
        [grid],
        caption=caption,
        height=95 + 24 * len(grid.rows),
        layout={"hovermode": "closest"},
    )


def _by_limit(run: RunView, strain: Strain) -> Chart:
    steps, names = np.arange(run.steps), np.array(strain.names, dtype=object)
    rows = {}
    for limit, binds in strain.binds.items():
        shades = _shades(strain.used.get(limit, 0 * strain.mw))
        shades[binds] = _BINDS[limit]
        shades[binds & strain.broken] = _BROKEN
        worst = shades.argmax(axis=0)
        rows[LIMITS[limit]] = shades[worst, steps], names[worst]
    if strain.assumed.any():
        rows["Full rating"] = _ASSUMED * strain.assumed.any(axis=0), names[strain.assumed.argmax(0)]
    caption = "A limit binds where some loss would take frequency all the way to it."
    if run.held_online.any():
        rows["Held online"] = _HELD * run.held_online, np.full(run.steps, "", dtype=object)
        caption += (
            " “Held online”: none is reached and demand could spare a unit, but switching off any "
            "that it could spare would break one, with stores and response as scheduled."
        )
    shades, losses = map(np.array, zip(*rows.values(), strict=True))
    notes = [np.where(shades > 0, note, "") for note in (_texts(shades, _state), losses)]
    grid = Grid(list(rows), shades, notes, _MARKS)
    return _map(run, "limits", "Which limit binds when", grid, caption)


def _by_loss(run: RunView, strain: Strain) -> Chart:
    shades = _shades(strain.most_used)
    for limit, binds in reversed(strain.binds.items()):
        shades[binds] = _BINDS[limit]
    shades[strain.broken], shades[strain.uncovered] = _BROKEN, _UNCOVERED
    steps, ranked = np.arange(run.steps), strain.ranked()
    shown, rest = sorted(ranked[:MOST_LOSSES]), np.array(ranked[MOST_LOSSES:])
    labels, places = [strain.names[row] for row in shown], [row + 0 * steps for row in shown]
    if len(rest):
        labels.append(f"Worst of {len(rest):,} more")
        places.append(rest[(shades[rest] * ~strain.uncovered[rest]).argmax(axis=0)])
    cells = np.array(places), steps
    decimals = 2 - int(np.log10(np.nanmax(np.abs(strain.mw), initial=1e-3)) // 1)
    names = np.array(strain.names, dtype=object)[cells[0]]
    names[: len(shown)] = ""
    notes = [
        names,
        _texts(strain.mw[cells].round(decimals), lambda mw: f"{number(mw)} MW"),
        _texts(shades[cells], _state),
    ]
    caption = (
        "Each cell is one loss in one step, shaded by the share of the RoCoF, nadir or zenith "
        "limit that it would use. Where several limits bind, the first in the key is shown."
    )
    grid = Grid(labels, shades[cells], notes, _MARKS)
    return _map(run, "losses", "Every loss in every step", grid, caption)


def _table(run: RunView, strain: Strain) -> Table:
    nominal, rows = run.spec["frequency"]["nominal_hz"], strain.ranked()[:MOST_LOSSES]

    def extreme(row: int, sign: int) -> str:
        moved = strain.deviation_hz[row, sign * strain.mw[row] > 0].max(initial=0)
        if np.isinf(moved):
            return "Never stops"
        return number(nominal - sign * moved, 3) if round(moved, 3) else UNKNOWN

    columns = {
        "Loss": [strain.names[row] for row in rows],
        "Largest (MW)": [number(round(max(strain.mw[row], key=abs), 3)) for row in rows],
        "Fastest (Hz/s)": [number(strain.rocof_hz_per_s[row].max(), 3) for row in rows],
        "Nadir (Hz)": [extreme(row, 1) for row in rows],
        "Zenith (Hz)": [extreme(row, -1) for row in rows],
    }
    if set(columns["Zenith (Hz)"]) == {UNKNOWN}:
        del columns["Zenith (Hz)"]
    counts = {
        "Steps binding": strain.binding & ~strain.broken,
        "Steps not secured": strain.broken,
        "Steps not covered": strain.uncovered,
        "Steps at full rating": strain.assumed,
    }
    for label, cells in counts.items():
        if cells.any():
            columns[label] = [f"{cells[row].sum():,}" for row in rows]
    caption = "A negative loss, such as an export or a charging store, makes frequency rise."
    if strain.uncovered.any():
        caption += " Rises are not secured: set frequency.max_rise_hz."
    if strain.assumed.any():
        caption += (
            " “At full rating”: the plan took the lost unit to be running flat out, which is safe "
            "but may cost more. The figures here are those of its real output, so such a loss "
            "can shape the plan without seeming to bind."
        )
    if more := len(strain.names) - len(rows):
        caption += f" losses.csv has the other {more:,}."
    table = list(zip(*columns.values(), strict=True))
    return Table("The worst of each loss", list(columns), table, caption)
