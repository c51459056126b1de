"""How hard each loss presses on each limit, step by step."""

from dataclasses import dataclass
from itertools import compress
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from engine.results.summary import INSECURE_SHARE
from formulations.security.outcome import BINDS

LIMITS = {"rocof": "RoCoF", "nadir": "Nadir", "zenith": "Zenith", "steady_state": "Steady state"}
Floats = NDArray[np.float64]
Mask = NDArray[np.bool_]


@dataclass(frozen=True)
class Strain:
    """Arrays have a row for each loss and a column for each step.

    `used` is the share of a limit that a loss takes up; the steady state has none. `binds` is true
    where a limit is reached or passed. A loss is `uncovered` if it is a rise with no limit.
    `paid_per_h` is what the loss's part of the prices pays for inertia and response.
    """

    names: list[str]
    mw: Floats
    inertia_mws: Floats
    rocof_hz_per_s: Floats
    deviation_hz: Floats
    used: dict[str, Floats]
    binds: dict[str, Mask]
    broken: Mask
    uncovered: Mask
    assumed: Mask
    paid_per_h: Floats

    @classmethod
    def of(cls, limits: dict[str, Any], schedule: pd.DataFrame, losses: pd.DataFrame) -> "Strain":
        table = losses if len(losses) else _only_loss(limits, schedule)
        count = table["loss"].nunique()

        def grid(column: str, kind: type = float) -> NDArray[Any]:
            # Rows are repeated or cut only in a folder that was edited, and is said to be.
            return np.resize(table[column].to_numpy(kind), (len(schedule), count)).T

        mw, rocof, secured = grid("mw"), grid("rocof_hz_per_s"), grid("secured", bool)
        deviation = np.abs(grid("extreme_hz") - limits["nominal_hz"])
        deviation[np.isnan(deviation)] = np.inf
        uncovered = (mw < 0) & ~secured & ("max_rise_hz" not in limits)
        used = {
            "rocof": np.where(uncovered, 0, rocof / limits["max_rocof_hz_per_s"]),
            "nadir": np.where(mw > 0, deviation / limits["max_deviation_hz"], 0),
        }
        if "max_rise_hz" in limits:
            used["zenith"] = np.where(mw < 0, deviation / limits["max_rise_hz"], 0)
        # By way of objects: asked for `str`, pandas may cut each text to one character.
        words = grid("binds", object).astype(str)
        binds = {limit: np.char.find(words, limit) >= 0 for limit in (*used, "steady_state")}
        sold = {"inertia_price_per_mws_h": grid("inertia_mws")} | {
            f"price_per_mw_h.{name}": schedule[f"services.{name}.response_mw"].to_numpy()
            for name in limits["services"]
        }
        paid = (np.nan_to_num(grid(price) * sold[price]) for price in sold if price in table)
        return cls(
            list(table["loss"].iloc[:count]),
            mw,
            grid("inertia_mws"),
            rocof,
            deviation,
            used,
            binds,
            ~secured & ~uncovered,
            uncovered,
            grid("assumed", bool),
            sum(paid, np.zeros_like(mw)),
        )

    @property
    def most_used(self) -> Floats:
        return np.asarray(np.max(list(self.used.values()), axis=0))

    @property
    def binding(self) -> Mask:
        return np.asarray(np.any(list(self.binds.values()), axis=0))

    def steps_bound(self) -> dict[str, int]:
        """The limits that are ever reached, and in how many steps; the commonest first."""
        steps = {limit: int(cells.any(axis=0).sum()) for limit, cells in self.binds.items()}
        return {
            limit: steps[limit] for limit in sorted(steps, key=lambda k: -steps[k]) if steps[limit]
        }

    def culprit(self, limit: str) -> str:
        """The loss that reaches a limit most often."""
        return self.names[int(self.binds[limit].sum(axis=1).argmax())]

    def ranked(self) -> list[int]:
        """The losses, from the one that matters most."""
        keys = self.most_used.max(axis=1), self.binding.sum(axis=1), self.broken.sum(axis=1)
        return [int(row) for row in np.lexsort([-key for key in keys])]


def _only_loss(limits: dict[str, Any], schedule: pd.DataFrame) -> pd.DataFrame:
    """Version 1.0 had one loss, a fall, and kept its figures in the schedule."""
    mw, nadir = schedule["frequency.largest_loss_mw"], schedule["frequency.nadir_hz"]
    rocof = schedule["frequency.rocof_hz_per_s"]
    response = schedule[[f"services.{name}.response_mw" for name in limits["services"]]].sum(axis=1)
    reached = {
        "rocof": rocof >= (1 - BINDS) * limits["max_rocof_hz_per_s"],
        "nadir": ~(limits["nominal_hz"] - nadir < (1 - BINDS) * limits["max_deviation_hz"]),
        "steady_state": (mw > 0) & (mw >= (1 - BINDS) * response),
    }
    return pd.DataFrame(
        {
            "loss": "largest_loss",
            "mw": mw,
            "inertia_mws": schedule["frequency.inertia_mws"],
            "rocof_hz_per_s": rocof,
            "extreme_hz": nadir,
            "secured": schedule.get("frequency.shortfall_mw", 0) <= INSECURE_SHARE * mw,
            "binds": [
                " ".join(compress(reached, step)) for step in zip(*reached.values(), strict=True)
            ],
            "assumed": False,
        }
    )
