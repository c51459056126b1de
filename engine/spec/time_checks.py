"""Checks of dates, zones, horizons and the size of the problem."""

from collections.abc import Iterator
from itertools import pairwise
from zoneinfo import ZoneInfo, available_timezones

from engine.spec.checked import Spec, local_time
from engine.spec.component_checks import Faults
from engine.spec.document import Key, dotted
from engine.spec.messages import suggestion
from formulations.components import KINDS
from formulations.tree import whole_steps

MAX_STEPS = 2_000_000
MAX_PERIODS = 5_000
MAX_PLAN_SIZE = 2_000_000
"""Nodes of one plan times components."""
LARGE_PLAN_SIZE = 150_000
GB_A_SIZE = 7.5e-6
"""Memory for each node and component, measured on a unit and a store."""
MAX_WINDOW_SIZE = 50_000_000
"""Nodes of one plan times the steps in all units' minimum up and down windows."""

_YEARS = range(1900, 2200)


def check_time(spec: Spec) -> Faults:
    faults = list(dates_and_zones(spec))
    yield from faults
    if spec.sound("time") and not any(key[0] == "time" for key, _ in faults):
        yield from _starts(spec)
        yield from check_windows(spec, {key for key, _ in faults})
        yield from _horizon(spec)
        yield from _lists(spec)
        yield from _split(spec)
        yield from _size(spec)


def dates_and_zones(spec: Spec) -> Faults:
    for slot in spec.slots():
        if not spec.sound(*slot.key):
            continue
        if slot.key == ("time", "start") and isinstance(slot.value, list):
            for index, text in enumerate(slot.value):
                yield from _date((*slot.key, index), text)
        elif "date" in slot.kinds:
            yield from _date(slot.key, slot.value)
        elif slot.key[-1:] == ("zone",) and slot.rules.get("type") == "string":
            try:
                ZoneInfo(slot.value)
            except (KeyError, ValueError, OSError):
                hint = suggestion(slot.value, sorted(available_timezones()))
                yield slot.key, f"is {slot.value}, not an IANA zone such as Europe/London{hint}"


def _date(key: Key, text: str) -> Faults:
    try:
        if local_time(text).year not in _YEARS:
            yield key, f"is {text}; the year must be from {_YEARS[0]} to {_YEARS[-1]}"
    except ValueError as error:
        yield key, f"is {text}, which is not a date: {error}"


def _one_instant(spec: Spec, key: Key, text: str) -> Faults:
    zone, given = ZoneInfo(spec.zone), local_time(text)
    offsets = {given.replace(tzinfo=zone, fold=fold).utcoffset() for fold in (0, 1)}
    if given.tzinfo is None and len(offsets) > 1:
        yield key, f"is {text}, which a clock change skips or repeats; add its UTC offset"


def _starts(spec: Spec) -> Faults:
    for text in spec.starts:
        yield from _one_instant(spec, ("time", "start"), text)
    if len(set(map(local_time, spec.starts))) < len(spec.starts):
        yield ("time", "start"), "repeats a date, which would count it twice"


def check_windows(spec: Spec, bad_dates: set[Key]) -> Faults:
    for slot in spec.series:
        if not isinstance(slot.value, dict) or not spec.sound(*slot.key):
            continue
        spans = []
        for index, window in enumerate(slot.value.get("windows", [])):
            key = (*slot.key, "windows", index)
            if bad_dates & {(*key, "since"), (*key, "until")}:
                continue
            ends = ("since", "until")
            unclear = [f for end in ends for f in _one_instant(spec, (*key, end), window[end])]
            yield from unclear
            since, until = (spec.instant(window[end]) for end in ends)
            if until <= since and not unclear:
                yield (*key, "until"), f"is {window['until']}, not after since ({window['since']})"
            spans.append((since, until, key))
        for (_, until, earlier), (since, _, key) in pairwise(sorted(spans)):
            if since < until:
                yield key, f"overlaps {dotted(earlier)}; give each span of time one value"


def _horizon(spec: Spec) -> Faults:
    if not spec.rolling:
        if "scenarios" in spec.data and spec.steps("duration_h") + spec.steps("warm_up_h") > 1:
            yield ("scenarios",), "need time.horizon_h: only a tree's first step can be carried out"
        return
    for name, unit in spec.components("units"):
        notice = whole_steps(unit["start_time_h"], spec.step_h)
        if not unit["must_run"] and spec.steps("horizon_h") <= notice:
            yield (
                ("time", "horizon_h"),
                f"is {spec.data['time']['horizon_h']}, no longer than units.{name}.start_time_h "
                f"({unit['start_time_h']}), so the unit could never start; lengthen the horizon",
            )


def _lists(spec: Spec) -> Faults:
    steps = spec.steps("duration_h")
    for slot in spec.series:
        derived = slot.key[-1] == "expected" and slot.key not in spec.document.places
        if not isinstance(slot.value, list) or not spec.sound(*slot.key) or derived:
            continue
        if len(spec.starts) > 1 or spec.steps("warm_up_h"):
            yield slot.key, "is a list, which cannot serve a warm-up or several starts; use a file"
        elif len(slot.value) < steps:
            yield slot.key, f"has {len(slot.value)} values, but the run has {steps} steps"


def _split(spec: Spec) -> Faults:
    if not spec.split:
        return
    if (periods := len(spec.pieces) * len(spec.starts)) > MAX_PERIODS:
        yield ("time", "split_h"), f"makes {periods:,} pieces; the limit is {MAX_PERIODS:,}"
    for name, rule in spec.components("constraints"):
        if rule["over"] == "run":
            yield (
                ("constraints", name, "over"),
                "is run, but the pieces of time.split_h are planned apart and cannot share one "
                "total; remove split_h, or list several starts, to each of which the total applies",
            )


def size_warnings(spec: Spec) -> Iterator[str]:
    _, nodes, components = _plan_size(spec)
    if nodes * components > LARGE_PLAN_SIZE:
        advice = "Shorten time.horizon_h" if spec.rolling else "Set time.horizon_h, such as 24"
        yield (
            f"time: a plan has {nodes:,} nodes, and may need {nodes * components * GB_A_SIZE:.0f} "
            f"GB of memory or more. {advice}, to plan a little ahead at each step"
        )


def _plan_size(spec: Spec) -> tuple[int, int, int]:
    """A plan's steps, nodes and components."""
    whole = len(spec.pieces[0]) + spec.steps("warm_up_h")
    length = spec.steps("horizon_h") if spec.rolling else whole
    quantiles = spec.document.get(("scenarios", "quantiles"))
    sections = (*(kind.SECTION for kind in KINDS), "constraints")
    components = 1 + sum(len(spec.names(section)) for section in sections)
    components += len(spec.names("frequency", "services")) ** 2
    return length, length * (len(quantiles) if isinstance(quantiles, list) else 1), components


def _size(spec: Spec) -> Faults:
    steps = spec.steps("duration_h") + len(spec.pieces) * spec.steps("warm_up_h")
    if steps * len(spec.starts) > MAX_STEPS:
        yield ("time",), f"asks for {steps * len(spec.starts):,} steps; the limit is {MAX_STEPS:,}"
    length, nodes, components = _plan_size(spec)
    windows = sum(
        min(hours / spec.step_h, length)
        for _, unit in spec.components("units")
        for hours in (unit["min_up_h"], unit["min_down_h"] + unit["start_time_h"])
    )
    if nodes * components > MAX_PLAN_SIZE or nodes * windows > MAX_WINDOW_SIZE:
        message = f"makes each plan too large ({nodes:,} nodes); set a shorter horizon_h"
        yield ("time",), message
