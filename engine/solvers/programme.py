"""A mixed-integer second-order cone programme as arrays, and what a solver makes of it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Literal, Self

import numpy as np
from scipy import sparse

from formulations.tree import Floats, Ints, Mask


@dataclass(frozen=True)
class Programme:
    """Minimise cost·x + offset, within the bounds, where slack = limits − matrix·x.

    The slack is zero in the first `equalities` rows, lies in second-order cones of the sizes
    `cones` in the last rows, and is not negative in between. Marginal costs are wanted for the
    `priced` variables.
    """

    cost: Floats
    offset: float
    matrix: sparse.csr_array
    limits: Floats
    equalities: int
    cones: Ints
    lower: Floats
    upper: Floats
    whole: Mask
    priced: Mask

    @classmethod
    def unbounded(cls, cost: Floats, **rows: Any) -> Self:
        free, none = np.full(len(cost), np.inf), np.zeros(len(cost), dtype=bool)
        return cls(cost, **rows, lower=-free, upper=free, whole=none, priced=none.copy())

    @property
    def linear_rows(self) -> int:
        return len(self.limits) - int(self.cones.sum())

    @cached_property
    def heads(self) -> Ints:
        """The first row of each cone."""
        return self.linear_rows + np.cumsum(self.cones) - self.cones

    def fixed(self, which: Mask, values: Floats | float) -> Self:
        lower, upper = (np.where(which, values, bound) for bound in (self.lower, self.upper))
        return replace(self, lower=lower, upper=upper)

    def only(self, rows: Mask, cones: Mask) -> Self:
        """With just these of its linear rows and its cones."""
        kept = np.concatenate([rows, np.repeat(cones, self.cones)])
        return replace(
            self,
            matrix=self.matrix[kept],
            limits=self.limits[kept],
            equalities=int(rows[: self.equalities].sum()),
            cones=self.cones[cones],
        )

    def eased(self, share: float) -> Self:
        """With each inequality between variables moved out by a share of its largest term."""
        sizes = abs(self.matrix).max(axis=1).toarray().ravel()
        rows = np.arange(len(self.limits))
        joins = np.bincount(self.matrix.nonzero()[0], minlength=len(rows)) > 1
        loosened = joins & (rows >= self.equalities) & (rows < self.linear_rows)
        return replace(self, limits=self.limits + share * sizes * loosened)

    def objective(self, point: Floats) -> float:
        return float(self.cost @ point + self.offset)

    def violation(self, point: Floats) -> float:
        """The furthest that a point lies outside any row, cone or bound."""
        slack = self.limits - self.matrix @ point
        breaches = [
            np.abs(slack[: self.equalities]),
            -slack[self.equalities : self.linear_rows],
            self.lower - point,
            point - self.upper,
        ]
        if len(self.cones):
            squares = slack**2
            squares[self.heads] = 0
            breaches.append(np.sqrt(np.add.reduceat(squares, self.heads)) - slack[self.heads])
        return float(np.concatenate(breaches).max(initial=0))


@dataclass(frozen=True)
class Attempt:
    """One call of one solver. `bound` is a proven lower bound on the objective."""

    status: Literal["solved", "infeasible", "time_limit", "interrupted", "trouble"]
    point: Floats | None = None
    bound: float = -np.inf
    duals: Floats | None = None
    note: str = ""


@dataclass(frozen=True)
class Hints:
    """For a search: a feasible point to beat, and points near which the cones are likely to bind.

    `report` is told the best objective and the bound now and then. A `thorough` search takes no
    short cuts. A bound of `enough` proves the plan in hand, even if the solver rejects the start.
    An `easy` search has no cones and few integers, so branching is quicker than preparing for it.
    """

    start: Floats | None = None
    near: Sequence[Floats] = ()
    seed: int = 0
    thorough: bool = False
    report: Callable[[float, float], None] | None = None
    enough: float = np.inf
    easy: bool = False
