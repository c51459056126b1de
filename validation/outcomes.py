"""What each loss does in each step of a run. Arrays have a row a loss and a column a step."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from validation import swing
from validation.event import AT_THE_LOSS, Event, Service
from validation.files import Array, Mask
from validation.losses import Loss, secured_losses, shortfall_mw
from validation.response import (
    FALL,
    RISE,
    WAYS,
    Way,
    held,
    inertia_mws,
    providers,
    services_against,
    total_inertia_mws,
    total_response_mw,
)
from validation.run import Run, once_a_run
from validation.tolerances import INSECURE_SHARE, rounding


@dataclass(frozen=True)
class Outcomes:
    """`mw` is signed. `fleets_mw` is what fleets give in place of their promise, by their label."""

    run: Run
    losses: list[Loss]
    mw: Array
    tolerance_mw: float
    fleets_mw: dict[Way, dict[str, Array]] | None = None
    like: "Outcomes | None" = None  # which has already simulated the losses of the same size

    @classmethod
    def of(cls, run: Run, losses: list[Loss]) -> "Outcomes":
        mw = np.array([run.zeros() + loss.mw for loss in losses]).reshape(-1, run.table.rows)
        largest = np.abs(mw[np.isfinite(mw)]).max(initial=0)
        return cls(run, losses, mw, run.tolerance.power(largest))

    def moves(self, way: Way) -> Mask:
        """An unreadable loss counts as a fall, so that it fails."""
        return self.mw < 0 if way is RISE else ~(self.mw < 0)

    @property
    def short_mw(self) -> Array:
        """The priced shortfall that applies to each loss."""
        return np.where(
            self.moves(RISE), shortfall_mw(self.run, RISE), shortfall_mw(self.run, FALL)
        )

    @cached_property
    def inertia_mws(self) -> Array:
        left = np.zeros_like(self.mw) + total_inertia_mws(self.run)
        for row, loss in zip(left, self.losses, strict=True):
            row -= sum(loss.share(part) * inertia_mws(part) for part in loss.members)
        return np.maximum(left, 0)

    def event(self, way: Way, cells: Mask) -> Event:
        """The losses in these cells, against the services that act this way."""
        run, names = self.run, services_against(self.run, way)
        instead = (self.fleets_mw or {}).get(way, {})
        totals = {name: total_response_mw(run, name, way) for name in names}
        for fleet in (part for part in providers(run) if part.label in instead):
            for name, promised in held(fleet, way).items():
                totals[name] = totals[name] + instead[fleet.label] - promised
        response = [np.zeros((0, len(names)))]
        for loss, steps in zip(self.losses, cells, strict=True):
            left = dict(totals)
            for part in loss.members:
                for name, mw in held(part, way).items():
                    gone = loss.response_share(part, way) * instead.get(part.label, mw)
                    left[name] = left[name] - gone
            response.append(np.reshape(list(left.values()), (len(names), len(steps))).T[steps])
        return Event(
            nominal_hz=self.nominal_hz,
            services=tuple(Service.of(run.services[name]) for name in names),
            inertia_mws=self.inertia_mws[cells],
            loss_mw=np.abs(self.mw[cells]),
            response_mw=np.maximum(np.vstack(response), 0),
            damping_mw_per_hz=np.broadcast_to(damping_mw_per_hz(run), cells.shape)[cells],
            slack_mw=self.tolerance_mw,
        )

    @cached_property
    def _simulated(self) -> Array:
        found = self.like._simulated.copy() if self.like else np.zeros((4, *self.mw.shape))
        for way in WAYS:
            cells = self.moves(way) & (self.like is None or self.mw != self.like.mw)
            event = self.event(way, cells)
            deepest, steady = swing.nadir(event), event.steady_mw(steady_state_hz(self.run, way))
            found[:, cells] = deepest.fall_hz, deepest.time_s, steady, event.steady_mw(np.inf)
        return found

    @property
    def deviation_hz(self) -> Array:
        """The first swing's depth. It is finite even where frequency then drifts on."""
        return np.asarray(self._simulated[0])

    @property
    def steady_mw(self) -> Array:
        """What resists the loss at the deviation where frequency must be able to settle."""
        return np.asarray(self._simulated[2])

    @property
    def spare_mw(self) -> Array:
        """All that can ever resist the loss, less the loss."""
        return np.asarray(self._simulated[3] - np.abs(self.mw))

    @cached_property
    def unarrested(self) -> Mask:
        return self.spare_mw < -self.tolerance_mw - INSECURE_SHARE * np.abs(self.mw)

    @property
    def nominal_hz(self) -> float:
        return float(self.run.spec["frequency"]["nominal_hz"])

    @cached_property
    def extreme_hz(self) -> Array:
        return self.nominal_hz - np.sign(self.mw) * self.deviation_hz

    @cached_property
    def rocof_hz_per_s(self) -> Array:
        return self._in_hz(np.abs(self.mw))

    @cached_property
    def limit_hz(self) -> Array:
        """NaN for a rise that the spec does not secure."""
        return np.where(self.moves(RISE), limit_hz(self.run, RISE), limit_hz(self.run, FALL))

    @cached_property
    def covered(self) -> Mask:
        return ~np.isnan(self.limit_hz)

    @cached_property
    def rocof_tolerance(self) -> Array:
        return self._effect_of_tolerance(np.ones_like(self.mw))

    @cached_property
    def tolerance_hz(self) -> Array:
        damped = self.tolerance_mw / np.abs(damping_mw_per_hz(self.run))
        effect = np.fmin(self._effect_of_tolerance(self._simulated[1]), damped)
        return effect + swing.ACCURACY * np.nan_to_num(self.limit_hz) * feeds_back(self.run)

    def breaks(self, allowance: float = 0) -> dict[str, Mask]:
        """Where each limit is passed by more than its tolerance and this share of itself."""
        size, wider = np.abs(self.mw), 1 + allowance
        slack = 1 if allowance >= 0 else -1  # a negative allowance asks what comes near
        rocof = wider * self.run.spec["frequency"]["max_rocof_hz_per_s"]
        far = self.deviation_hz > wider * self.limit_hz + slack * self.tolerance_hz
        found = {
            "rocof": self.rocof_hz_per_s > rocof + slack * self.rocof_tolerance,
            **{way.extreme: (far | self.unarrested) & self.moves(way) for way in WAYS},
            "steady_state": size > wider * self.steady_mw + slack * self.tolerance_mw,
        }
        counts = self.covered & (size > slack * self.tolerance_mw)
        return {limit: cells & counts for limit, cells in found.items()}

    def _in_hz(self, deficit_mws: Array) -> Array:
        return np.where(deficit_mws == 0, 0, self.nominal_hz * deficit_mws / (2 * self.inertia_mws))

    def _effect_of_tolerance(self, seconds: Array) -> Array:
        """What the power tolerance on the loss does to frequency in this time."""
        hertz = self._in_hz(self.tolerance_mw * seconds)
        spinning = np.isfinite(hertz) & (self.inertia_mws > self.tolerance_mw)
        return np.where(spinning, hertz, 0) + rounding(self.nominal_hz)


def limit_hz(run: Run, way: Way) -> float:
    return float(run.spec["frequency"].get(way.limit_key, np.nan))


def steady_state_hz(run: Run, way: Way) -> float:
    return float(np.fmin(limit_hz(run, way), run.spec["frequency"].get("steady_state_hz", np.inf)))


def damping_mw_per_hz(run: Run) -> Array:
    percent = run.spec["frequency"].get("damping_percent_per_hz", 0)
    return percent / 100 * (run["demand.mw"] - run["demand.shed_mw"]) if percent else run.zeros()


def feeds_back(run: Run) -> bool:
    """Whether a service or demand depends on frequency, so that the plan had to iterate."""
    frequency = run.spec["frequency"]
    curves = (Service.of(keys).curve for keys in run.services.values())
    return bool(frequency.get("damping_percent_per_hz")) or any(c != AT_THE_LOSS for c in curves)


@once_a_run
def scheduled(run: Run) -> Outcomes:
    """The spec's losses, whole."""
    return Outcomes.of(run, secured_losses(run))


@once_a_run
def secured(run: Run) -> Outcomes:
    """The part of each loss that the plan claims to secure. A loss within tolerance is none."""
    whole = scheduled(run)
    size = np.abs(whole.mw) - whole.short_mw
    mw = np.where(size <= whole.tolerance_mw, 0, np.sign(whole.mw) * size)
    return replace(whole, mw=np.where(whole.covered, mw, 0), like=whole)
