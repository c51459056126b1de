"""losses.csv, laid out as the simulation is: a row a loss and a column a step of the run."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from validation.audit.rules import sections_in_rules
from validation.files import Array, Table, read_table
from validation.outcomes import scheduled
from validation.run import Run, once_a_run

INERTIA = "inertia_price_per_mws_h"


@dataclass(frozen=True)
class LossTable:
    run: Run
    table: Table

    @property
    def in_order(self) -> bool:
        """Whether it has each loss of each reported step, once."""
        times = np.array(self.run.table.text("time"), dtype=object)[self.run.reported]
        names = [loss.cell for loss in scheduled(self.run).losses]
        listed = self.table.text("time"), self.table.text("loss")
        return listed == (np.repeat(times, len(names)).tolist(), names * len(times))

    def __getitem__(self, column: str) -> Array:
        """NaN in the warm-up, which the file leaves out."""
        cells = np.full(scheduled(self.run).mw.shape, np.nan)
        cells[:, self.run.reported] = self.table[column].reshape(self._shape).T
        return cells

    def text(self, column: str) -> NDArray[np.object_]:
        cells = np.full(scheduled(self.run).mw.shape, "", dtype=object)
        given = np.array(self.table.text(column), dtype=object)
        cells[:, self.run.reported] = given.reshape(self._shape).T
        return cells

    def says(self, column: str, answer: bool) -> NDArray[np.bool_]:
        """A spreadsheet saves True as TRUE."""
        cells = self.text(column)
        return np.asarray((cells == str(answer)) | (cells == str(answer).upper()))

    @property
    def _shape(self) -> tuple[int, int]:
        return int(self.run.reported.sum()), len(scheduled(self.run).losses)


def step_prices(run: Run) -> dict[str, Array]:
    """The schedule's prices, by the column of losses.csv that splits each."""
    services = {f"price_per_mw_h.{s}": run[f"services.{s}.price_per_mw_h"] for s in run.services}
    return {INERTIA: run["prices.inertia_per_mws_h"], **services}


def rules_set_prices(run: Run) -> bool:
    """Whether one of the user's rules may give response or inertia a worth that no loss does."""
    return not sections_in_rules(run).isdisjoint({"services", "frequency"})


@once_a_run
def loss_table(run: Run) -> LossTable | None:
    """None for results from before the file existed, or that stopped before it was written."""
    if "frequency" not in run.spec or not run.reported.any():
        return None
    path = run.folder / "losses.csv"
    due = run.complete and "frequency.worst_loss" in run.table.texts
    return LossTable(run, read_table(path)) if due or path.exists() else None


def price_parts(run: Run) -> dict[str, Array]:
    """Each loss's part of each price. A loss on its own has the whole; NaN is not known."""
    prices, table, shape = step_prices(run), loss_table(run), scheduled(run).mw.shape
    if table and table.in_order:
        return {column: table[column] for column in prices}
    whole = 1.0 if shape[0] == 1 else np.nan
    return {column: np.full(shape, whole) * price for column, price in prices.items()}
