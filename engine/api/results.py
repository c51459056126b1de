"""A run's results, with what only the report knows: its figures and its wording."""

from os import PathLike
from typing import TYPE_CHECKING

from engine import report
from engine.results import opening
from engine.spec.file_kinds import RESULTS, expecting

if TYPE_CHECKING:
    from plotly.graph_objects import Figure


class Results(opening.Results):
    __doc__ = opening.Results.__doc__

    @property
    def plots(self) -> list[str]:
        """The names that `plot` takes for this run."""
        return report.figure_names(self)

    def plot(self, name: str = "dispatch") -> "Figure":
        """One of the report's own charts, as a Plotly figure."""
        return report.figure(self, name)

    def __repr__(self) -> str:
        summary = self.summary
        parts = [f"{summary['steps']:,} steps"]
        if self.partial:
            parts = [f"partial, {summary['steps']:,} of {summary['planned_steps']:,} steps"]
        if summary["steps"]:
            parts.append(f"cost {summary['total_cost']:,.0f} {summary['currency']}")
        parts += [report.verdict(self).rstrip("."), f"warnings: {len(summary['warnings'])}"]
        return f"<Results {summary['name']!r}: {'; '.join(parts)}; in {self.folder}>"


def open_results(folder: str | PathLike[str]) -> Results:
    """Open a results folder, complete or partial. It may have been moved since it was written."""
    with expecting(folder, RESULTS):
        return Results(**vars(opening.open_results(folder)))
