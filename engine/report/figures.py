"""A page's chart as a plotly figure, for notebooks."""

from typing import Any

import pandas as pd

from engine.report.charts import Chart, Json, plain
from engine.report.timeline import Timeline, clock_ms


def as_figure(chart: Chart, timeline: Timeline, rows: slice) -> Any:
    """The chart with these rows of the timeline, drawn as `page.js` draws it."""
    from plotly import graph_objects

    starts = timeline.starts[rows]
    edges = _times(clock_ms(pd.DatetimeIndex(starts.append(starts[-1:] + timeline.step))))
    drawn = chart.json()
    for trace in drawn["data"]:
        trace["legendgroup"] = str(trace.pop("entry"))
        at_end = trace.pop("atEnd", False)
        if "x" not in trace:
            trace |= _on_timeline(trace, edges, rows, at_end)
        elif drawn["layout"]["xaxis"]["type"] == "date":
            trace["x"] = _times(trace["x"])
    figure = graph_objects.Figure(drawn["data"], drawn["layout"])
    figure.update_layout(title=plain(chart.title), template="plotly_white")
    for limit in chart.limits:
        line = {"color": limit.colour, "dash": "dash"}
        figure.add_hline(limit.y, line=line, annotation_text=plain(limit.name))
    for trace in chart.traces:
        for name, colour in getattr(trace, "key", {}).items():
            square = {"color": colour, "symbol": "square", "size": 12}
            figure.add_scatter(x=[None], y=[None], mode="markers", marker=square, name=plain(name))
    return figure


def _times(ms: list[int]) -> list[str]:
    return list(pd.to_datetime(ms, unit="ms").strftime("%Y-%m-%dT%H:%M:%S"))


def _on_timeline(trace: Json, edges: list[str], rows: slice, at_end: bool) -> Json:
    if "z" in trace:
        words, notes = trace.pop("words"), trace.pop("notes")
        text = [
            [
                "<br>".join(filter(None, [name, *(words[code] for code in cell)]))
                for cell in zip(*(note[row][rows] for note in notes), strict=True)
            ]
            for row, name in enumerate(trace.pop("rows"))
        ]
        return {"x": edges, "z": [shades[rows] for shades in trace["z"]], "text": text}
    if opening := trace.pop("opening", None):
        return {"x": edges, "y": [opening[str(rows.start)], *trace["y"][rows]]}
    if at_end:
        return {"x": edges[1:], "y": trace["y"][rows]}
    held = {key: trace[key][rows] for key in ("y", "customdata") if key in trace}
    return {
        "x": edges,
        "line": trace["line"] | {"shape": "hv"},
        **{key: values + values[-1:] for key, values in held.items()},
    }
