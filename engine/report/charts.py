"""Charts as plain data for plotly.js.

    Chart(
        "Cars connected", Axis("Hour of the day", "h", kind="hour"), Axis("Connected", "cars"),
        [Band("Mean ± σ", low, high, blue, x=hours), Line("Mean", mean, blue, x=hours)],
    )

Names, titles and categories may be any text; they are escaped here. Values may be lists, arrays or
pandas objects; NaN and None leave a gap. Times are shown by their own local clock. A trace without
`x` follows the page's `Timeline`, and all such charts zoom together. Colours are `#rrggbb`, from
`colours.assign_colours`. `extra` takes any further plotly attributes: pass text in it through
`plain`.
"""

import html
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
import pandas as pd

from engine.report.colours import INK, RED, translucent
from engine.report.timeline import clock_ms

if TYPE_CHECKING:
    from engine.report.grid import Grid

Values = Any
"""Anything that `pandas.Index` accepts: numbers, times or names."""
Json = dict[str, Any]
Dash = Literal["solid", "dash", "dot"]

MOST_HOVER_ROWS = 15  # more would not fit in the plot
_AXIS_TYPES = {"number": "linear", "hour": "linear", "time": "date"}


def plain(text: str) -> str:
    """Stop plotly from reading tags, entities or `%{templates}` in a text."""
    return html.escape(text, quote=False).replace("%{", "&#37;{")


def encode(values: Values) -> list[Any]:
    """Values for JSON: numbers to seven figures of the largest, local times, escaped names."""
    index = pd.Index(values)
    if isinstance(index, pd.DatetimeIndex):
        return clock_ms(index)
    if index.inferred_type == "string":
        return [plain(str(name)) for name in index]
    numbers = index.to_numpy(dtype=float, na_value=np.nan)
    known = np.isfinite(numbers)
    largest = np.abs(numbers[known]).max(initial=0.0)
    decimals = min(9, 6 - math.floor(math.log10(largest))) if largest else 0
    rounded = (np.round(numbers, max(decimals, 0)) + 0.0).astype(object)
    rounded[~known] = None
    return list(rounded)


@dataclass(frozen=True)
class Axis:
    """Shown as `title (unit)`. Night is shaded on `time` and `hour` (0 to 24), but not `date`."""

    title: str
    unit: str = ""
    kind: Literal["number", "log", "time", "date", "hour", "category"] = "number"
    from_zero: bool = False
    extra: Mapping[str, Any] = field(default_factory=dict)

    def json(self) -> Json:
        title = f"{self.title} ({self.unit})" if self.unit else self.title
        axis: Json = {
            "title": {"text": plain(title)},
            "type": _AXIS_TYPES.get(self.kind, self.kind),
            "rangemode": "tozero" if self.from_zero else "normal",
        }
        if self.kind == "hour":
            axis |= {"dtick": 3, "tick0": 0, "zeroline": False}
        return {**axis, **self.extra}


@dataclass(frozen=True)
class Line:
    """A line. On the timeline a value holds through its step, or with `at_end` is a level.

    `opening` gives the level before each row that begins a period, for the line to start from.
    """

    name: str
    y: Values
    colour: str = INK
    x: Values = None
    dash: Dash = "solid"
    markers: bool = False
    at_end: bool = False
    extra: Mapping[str, Any] = field(default_factory=dict)
    opening: Mapping[int, float] = field(default_factory=dict)

    def json(self) -> list[Json]:
        style: Json = {
            "mode": "lines+markers" if self.markers else "lines",
            "line": {"color": self.colour, "dash": self.dash, "width": 1.8},
            "atEnd": self.at_end,
        }
        if self.opening:
            levels = encode(list(self.opening.values()))
            style["opening"] = dict(zip(map(str, self.opening), levels, strict=True))
        return [{**_series(self.x, self.y), **style, **self.extra}]


@dataclass(frozen=True)
class Area:
    """A filled area, piled on the chart's earlier ones. Negative values pile downwards."""

    name: str
    y: Values
    colour: str
    x: Values = None
    opacity: float = 0.88
    extra: Mapping[str, Any] = field(default_factory=dict)

    def json(self) -> list[Json]:
        style = {
            "mode": "lines",
            "line": {"width": 0, "color": self.colour},
            "fillcolor": translucent(self.colour, self.opacity),
            **self.extra,
        }
        y = np.asarray(self.y, dtype=float)
        up = {**_series(self.x, np.maximum(y, 0)), "stackgroup": "up", **style}
        down = {**_series(self.x, np.minimum(y, 0)), "stackgroup": "down", **style}
        if not any(down["y"]):
            return [up]
        silent = {"hovertemplate": "", "hoverinfo": "skip", "showlegend": False}
        return [up | {"customdata": encode(y)}, down | silent]


@dataclass(frozen=True)
class Band:
    """A pale range between two lines."""

    name: str
    low: Values
    high: Values
    colour: str
    x: Values = None

    def json(self) -> list[Json]:
        edge = {"mode": "lines", "line": {"width": 0, "color": self.colour}}
        fill = {"fill": "tonexty", "fillcolor": translucent(self.colour, 0.18)}
        return [
            {**_series(self.x, self.low), **edge, "name": plain(f"{self.name}, low")},
            {**_series(self.x, self.high), **edge, **fill, "name": plain(f"{self.name}, high")},
        ]


@dataclass(frozen=True)
class Bars:
    """Bars, each with an optional ± `error`. Names in `y` make them horizontal."""

    name: str
    y: Values
    colour: str
    x: Values
    error: Values = None
    extra: Mapping[str, Any] = field(default_factory=dict)

    def json(self) -> list[Json]:
        horizontal = pd.Index(self.y).inferred_type == "string"
        bars = _series(self.x, self.y) | {
            "type": "bar",
            "orientation": "h" if horizontal else "v",
            "marker": {"color": self.colour},
        }
        if self.error is not None:
            whiskers = {"array": encode(self.error), "color": INK, "thickness": 1.2, "width": 3}
            bars["error_x" if horizontal else "error_y"] = whiskers
        return [{**bars, **self.extra}]


@dataclass(frozen=True)
class Limit:
    """A labelled, dashed line across the chart at a value of `y`."""

    name: str
    y: float
    colour: str = RED


Trace = Line | Area | Band | Bars


@dataclass(frozen=True)
class Chart:
    """A titled plot with a legend that hides and shows its traces.

    Two `half` charts in a row stand side by side on a wide screen. `layout` takes further plotly
    layout attributes, such as `{"barmode": "stack"}`. `name` is what `Results.plot` calls it.
    """

    title: str
    x: Axis
    y: Axis
    traces: Sequence["Trace | Grid"]
    caption: str = ""
    limits: Sequence[Limit] = ()
    height: int = 320
    half: bool = False
    layout: Mapping[str, Any] = field(default_factory=dict)
    name: str = ""

    @property
    def needs_legend(self) -> bool:
        """Not for a lone trace that the title or an axis already names."""
        names = [trace.name for trace in self.traces] + [limit.name for limit in self.limits]
        return len(names) > 1 or not set(names) <= {self.title, self.x.title, self.y.title}

    def json(self) -> Json:
        sideways = self.y.kind == "category"
        along, across = ("y", "x") if sideways else ("x", "y")
        unit = plain((self.x if sideways else self.y).unit)
        crowded = len(self.traces) > MOST_HOVER_ROWS
        data = []
        for entry, trace in enumerate(self.traces):
            for part in trace.json():
                value = "customdata" if isinstance(trace, Area) and "customdata" in part else across
                hover = (f"%{{{along}}}: " if crowded else "") + f"%{{{value}:,.5~r}} {unit}"
                data.append(
                    {"name": plain(trace.name), "hovertemplate": hover, "entry": entry, **part}
                )
        layout = {
            "xaxis": self.x.json(),
            "yaxis": ({"autorange": "reversed"} if sideways else {}) | self.y.json(),
            "hovermode": "closest" if crowded else f"{along} unified",
            **self.layout,
        }
        limits = [{"y": float(limit.y), "colour": limit.colour} for limit in self.limits]
        return {"data": data, "layout": layout, "limits": limits, "night": self.x.kind}


def _series(x: Values, y: Values) -> Json:
    return {"y": encode(y)} if x is None else {"x": encode(x), "y": encode(y)}
