"""Where a series comes from."""

from dataclasses import dataclass, field
from datetime import datetime
from pathlib import Path

from forecasting.tables import FileFormat


@dataclass(frozen=True)
class Rescale:
    """Either `min` and `max`, or `mean`, over the whole file or each calendar year of a model."""

    min: float | None = None
    max: float | None = None
    mean: float | None = None


@dataclass(frozen=True)
class Pricing:
    """The unit that a price is wanted in. `per` is MWh, MW/h, t, h, start or stop.

    Another currency, or a unit that is not understood, is refused if `strict` and else noted.
    """

    currency: str
    per: str
    strict: bool = False


@dataclass(frozen=True)
class SeriesFile:
    """The sum of some columns of a file, perhaps divided by another or by a number."""

    path: Path
    columns: tuple[str, ...]
    divide_by: str | float | None = None
    time_column: str | None = None
    rescale: Rescale | None = None
    format: FileFormat = field(default_factory=FileFormat)
    where: tuple[tuple[str, str], ...] = ()  # only rows in which each column has its value
    end_column: str | None = None
    stamps: str | None = None  # start or end
    unit: str | None = None
    pricing: Pricing | None = None  # for a series of prices


@dataclass(frozen=True)
class SeriesModel:
    """A sample from a fitted model."""

    path: Path
    seed: int = 0
    rescale: Rescale | None = None


@dataclass(frozen=True)
class Window:
    """A value between two instants."""

    since: datetime
    until: datetime
    value: float


@dataclass(frozen=True)
class SeriesWindows:
    """Windows that do not overlap, and the value outside them."""

    windows: tuple[Window, ...]
    otherwise: float
