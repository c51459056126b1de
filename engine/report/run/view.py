"""What every part of a run's report needs: its components, their colours, and its clock."""

from collections.abc import Sequence
from contextlib import suppress
from functools import cached_property
from typing import Any, NamedTuple
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd

import validation
from engine.report.charts import Axis, Chart, Trace
from engine.report.colours import assign_colours
from engine.report.grid import Grid
from engine.report.run.components import NOISE, Component, Group, grouped
from engine.report.run.strain import Mask, Strain
from engine.report.timeline import Timeline, moment
from engine.results.opening import Results
from engine.results.seams import pieces_a_start
from engine.spec.system import saved_system
from formulations.component import evaluate
from formulations.situation import Linear
from formulations.system import System

__all__ = ["FALL", "NOISE", "RISE", "RunView", "Way", "counted", "listed"]

PRICED_SHARE = 1e-3  # of the dearest step's cost; less than this is a solver's noise
_SERVICE_PALETTE = ("#0f8b8d", "#b8336a", "#a68a00", "#4b4fa8", "#5b6b7c")


class Way(NamedTuple):
    """A direction in which frequency moves. `sign` is that of the losses which move it so."""

    name: str
    sign: int
    extreme: str
    limit_key: str
    prefix: str

    @property
    def shortfall(self) -> str:
        return f"frequency.{self.prefix}shortfall_mw"

    @property
    def promise(self) -> str:
        return f"ambiguity.{self.prefix}promised_mw"


FALL = Way("fall", 1, "nadir", "max_deviation_hz", "")
RISE = Way("rise", -1, "zenith", "max_rise_hz", "rise_")


class RunView:
    """A results folder, as the report sees it."""

    def __init__(self, results: Results) -> None:
        self.results = results
        self.spec = results.spec
        self.summary = results.summary
        self.schedule = results.schedule
        self.steps = len(self.schedule)
        self.step_h: float = self.spec["time"]["step_min"] / 60
        self.zone: str = self.spec["time"]["zone"]
        self.currency: str = self.spec["currency"]
        self.ways = [way for way in (FALL, RISE) if way.limit_key in self.spec.get("frequency", {})]

    @cached_property
    def system(self) -> System:
        return saved_system(self.spec)

    @cached_property
    def columns(self) -> dict[str, Any]:
        """The schedule's numbers, with `shares` in place of the fleets' marginal promises."""
        numbers = self.schedule.select_dtypes(exclude=["object", "string"])
        return dict(zip(map(str, numbers), numbers.to_numpy(float).T, strict=True)) | self.shares

    @cached_property
    def shares(self) -> dict[str, Any]:
        """For each service in which a fleet's marginal share is ever negative, shares that are not.

        Negative ones become zero, and the others shrink in proportion to keep the total.
        """
        shares: dict[str, Any] = {}
        for way in self.ways if self.steps else ():
            for service in self.services(way):
                keys = [
                    column
                    for name in self.spec["fleets"]
                    for column in self.system.contributions[f"fleets.{name}"].response.get(
                        service, ()
                    )
                ]
                marginal = self.schedule[keys].to_numpy(float).T
                if (marginal < 0).any():
                    positive = np.maximum(marginal, 0)
                    scale = marginal.sum(axis=0).clip(0) / positive.sum(axis=0).clip(1e-12)
                    shares |= dict(zip(keys, positive * scale, strict=True))
        return shares

    @cached_property
    def groups(self) -> list[Group]:
        return grouped(self.spec, self.system, self.columns if self.steps else {}, self.step_h)

    @cached_property
    def components(self) -> list[Component]:
        """In the order of the spec."""
        found = {part.key: part for group in self.groups for part in group.members}
        return [found[part.key] for part in self.system.components if part.key in found]

    @cached_property
    def strain(self) -> Strain:
        return Strain.of(self.spec["frequency"], self.schedule, self.results.losses)

    @cached_property
    def full_rating_binds(self) -> Mask:
        """Losses that set a price at a unit's full rating, in steps where no limit is reached."""
        strain, stake = self.strain, self.schedule["cost"].abs().max() / self.step_h
        priced = strain.assumed & (strain.paid_per_h > PRICED_SHARE * stake)
        return np.asarray(priced & ~strain.binding.any(axis=0))

    @property
    def has_whole_units(self) -> bool:
        units = self.spec["units"].values()
        return any(unit["commitment"] == "integer" and not unit["must_run"] for unit in units)

    @cached_property
    def held_online(self) -> Mask:
        """Of the steps in which nothing else binds, those where security holds a unit online."""
        slack = ~(self.strain.binding | self.full_rating_binds).any(axis=0)
        if self.has_whole_units and slack.any() and self.summary["status"] != "running":
            with suppress(validation.FolderError):  # which “After the loss” shows
                return np.asarray(
                    slack & np.resize(validation.held_online(self.results.folder), self.steps)
                )
        return np.zeros(self.steps, dtype=bool)

    @cached_property
    def service_colours(self) -> dict[str, str]:
        return assign_colours(self.spec["frequency"]["services"], _SERVICE_PALETTE)

    @property
    def counts_co2(self) -> bool:
        return any(unit["co2_t_per_mwh"] for unit in self.spec["units"].values())

    @cached_property
    def starts(self) -> pd.DatetimeIndex:
        return pd.DatetimeIndex(self.schedule.index).tz_convert(ZoneInfo(self.zone))

    @property
    def start_numbers(self) -> "pd.Series[int]":
        """Which of the spec's starts each step follows. The pieces of one are shown as a whole."""
        return self.schedule["period"] // pieces_a_start(self.spec)

    @property
    def promising(self) -> bool:
        """Whether any fleet is allowed to promise response."""
        return (
            "frequency" in self.spec
            and self.spec["ambiguity"]["method"] != "none"
            and any("service" in fleet for fleet in self.spec["fleets"].values())
        )

    def of(self, *kinds: str) -> list[Component]:
        return [part for kind in kinds for part in self.components if part.kind == kind]

    def groups_of(self, kind: str) -> list[Group]:
        return [group for group in self.groups if group.kind == kind]

    def services(self, way: Way) -> list[str]:
        services = self.spec["frequency"]["services"]
        return [name for name in services if services[name].get("against", "fall") == way.name]

    def optional(self, column: str) -> "pd.Series[float]":
        """A column that only some runs have, and is zero in the others."""
        return self.schedule.get(column, pd.Series(0.0, self.schedule.index))

    def column(self, of: Component | Group, quantity: str) -> "pd.Series[float]":
        return self._total([{f"{part.key}.{quantity}": 1} for part in of.members])

    def infeed(self, of: Component | Group) -> "pd.Series[float]":
        return self._total([part.gives.infeed for part in of.members])

    def response(self, of: Component | Group, way: Way = FALL) -> "pd.Series[float] | None":
        """The response that it holds for all services one way, in MW, or None if it gives none."""
        if way not in self.ways or (of.kind == "fleets" and not self.promising):
            return None
        names = self.services(way)
        forms = [p.gives.response[s] for p in of.members for s in names if s in p.gives.response]
        return self._total(forms) if forms else None

    def _total(self, forms: list[Linear]) -> "pd.Series[float]":
        total = sum(evaluate(form, self.columns) for form in forms)
        return pd.Series(total, self.schedule.index, dtype=float)

    def mwh(self, power_mw: "pd.Series[float]") -> float:
        return round(float(power_mw.sum()) * self.step_h, 3)

    def when(self, time: str | None) -> str:
        """An ISO time from the results, on the run's local clock."""
        return moment(pd.Timestamp(time).tz_convert(ZoneInfo(self.zone))) if time else ""

    def chart(
        self, name: str, title: str, y: Axis, traces: Sequence[Trace | Grid], **options: Any
    ) -> Chart:
        """A chart over the run's steps."""
        options.setdefault("height", 270)
        return Chart(title, Axis("Time", self.zone, "time"), y, traces, name=name, **options)

    def timeline(self) -> Timeline:
        step = pd.Timedelta(minutes=self.spec["time"]["step_min"])
        return Timeline(self.starts, step, np.asarray(self.start_numbers, dtype=np.int64))


def counted(count: float, noun: str) -> str:
    """`1 step`, `8,760 steps`."""
    return f"{count:,.10g} {noun}{'' if count == 1 else 's'}"


def listed(items: Sequence[str], word: str = "and", most: int = 99) -> str:
    """`a, b and c`; with `most` 2, `a, b and 5 more`."""
    if len(items) > most + 1:
        items = [*items[:most], f"{len(items) - most:,} more"]
    return f" {word} ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))
