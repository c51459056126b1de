"""The losses that a spec secures, and the single losses that it could."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from validation.files import Array
from validation.response import FALL, Way, lists_survivors
from validation.run import Part, Run

SINGLY = "units", "storage", "interconnectors"
FORMULA_MARKS = "=", "+", "-", "@"


@dataclass(frozen=True)
class Loss:
    """Its members go whole, or else one unit or part of its only member does."""

    name: str
    members: list[Part]
    whole: bool
    added_mw: Array | float = 0.0

    @property
    def cell(self) -> str:
        """The name as a results file holds it, which a spreadsheet must not run."""
        return "'" * self.name.lstrip("'").lstrip().startswith(FORMULA_MARKS) + self.name

    def share(self, part: Part) -> Array | float:
        """How much of a component's infeed and inertia goes."""
        if all(part.label != member.label for member in self.members):
            return 0.0
        if self.whole:
            return 1.0
        if part.section == "units":  # less than one unit online can lose no more than all it has
            return 1 / np.maximum(part["online"], 1)
        return 1 / pieces(part)

    def response_share(self, part: Part, way: Way) -> Array | float:
        return 0.0 if way is FALL and lists_survivors(part) else self.share(part)

    @property
    def mw(self) -> Array | float:
        return sum((self.share(part) * part.infeed_mw for part in self.members), self.added_mw)

    @property
    def switchable_unit(self) -> Part | None:
        """The cluster, if this is one of a number of units that the plan chooses."""
        if self.whole or self.members[0].section != "units" or self.members[0].spec["must_run"]:
            return None
        return self.members[0]


def pieces(part: Part) -> float:
    """How many units or parts of a component can fail on their own."""
    return float(part.spec.get("count" if part.section == "units" else "parts", 1))


def single_losses(run: Run) -> list[Loss]:
    return [Loss(part.label, [part], False) for section in SINGLY for part in run.parts(section)]


def secured_losses(run: Run) -> list[Loss]:
    """In the order of losses.csv."""
    frequency, losses = run.spec["frequency"], []
    if largest := frequency.get("largest_loss"):
        members = [f"units.{largest['unit']}"] if "unit" in largest else []
        losses.append(_loss(run, "largest_loss", "largest_loss", members, largest, not members))
    for name, keys in frequency.get("losses", {}).items():
        losses.append(_loss(run, name, f"losses.{name}", keys.get("of", []), keys, True))
    return losses + (single_losses(run) if frequency.get("n_minus_1") else [])


def _loss(run: Run, name: str, key: str, labels: list[str], keys: Any, whole: bool) -> Loss:
    places = (label.partition(".")[::2] for label in dict.fromkeys(labels))
    members = [Part(run, section, member, run.spec[section][member]) for section, member in places]
    return Loss(name, members, whole, run.series(f"frequency.{key}.mw", keys.get("mw", 0)))


def shortfall_mw(run: Run, way: Way) -> Array:
    """What is taken off every loss in this direction, at a price."""
    frequency = run.spec.get("frequency", {})
    priced = "shortfall_cost_per_mw" in frequency and way.limit_key in frequency
    return run[f"frequency.{way.prefix}shortfall_mw"] if priced else run.zeros()
