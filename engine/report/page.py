"""A page is plain data, which `write_page` turns into one HTML file that works offline.

    page = Page(
        title=name, kind="Study", lead="A charger is worth ...",
        headlines=[Headline("Value of a charger", number(6330), "GBP a year")],
        sections=[Section("Value", ["A paragraph.", Chart(...), Table(...)])],
    )
    write_page(page, folder / "study.html")

Pass every string as it is, users' names included: all are escaped here and in `charts`. A page
needs no template of its own.
"""

import math
import os
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from importlib import metadata, resources
from pathlib import Path
from typing import Literal

import jinja2
from markupsafe import Markup

from engine.errors import StorageError
from engine.report.charts import Chart
from engine.report.timeline import Timeline

Tone = Literal["plain", "good", "warning", "bad"]
UNKNOWN = "–"
_STATUS_TONES: dict[str, Tone] = {"pass": "good", "fail": "bad", "warning": "warning"}


@dataclass(frozen=True)
class Headline:
    """One large figure at the top of the page."""

    label: str
    value: str
    unit: str = ""
    note: str = ""
    tone: Tone = "plain"


@dataclass(frozen=True)
class Notice:
    """A coloured box for a verdict or a warning, with a list under its title."""

    tone: Tone
    title: str
    lines: Sequence[str] = ()


@dataclass(frozen=True)
class Cell:
    """A table cell shown as a badge (`tone`), or after a swatch of a component's `colour`."""

    text: str
    tone: Tone = "plain"
    colour: str = ""


@dataclass(frozen=True)
class Table:
    """Rows of formatted cells. The first `text_columns` align left and the others right.

    A table wider than the screen scrolls inside its own frame.
    """

    title: str
    columns: Sequence[str]
    rows: Sequence[Sequence[str | Cell]]
    caption: str = ""
    text_columns: int = 1


@dataclass(frozen=True)
class Facts:
    """Labelled values, one a line."""

    title: str
    values: Mapping[str, str]


@dataclass(frozen=True)
class Code:
    """Text shown verbatim, such as YAML or a command."""

    text: str


@dataclass(frozen=True)
class Fold:
    """Blocks under a heading that opens and closes them."""

    title: str
    blocks: Sequence["Block"]
    open: bool = False


Block = str | Chart | Table | Facts | Notice | Code | Fold
"""What a section is made of. A string is a paragraph."""


@dataclass(frozen=True)
class Section:
    """A heading, listed in the page's menu. A section without blocks is left out."""

    title: str
    blocks: Sequence[Block]


@dataclass(frozen=True)
class Page:
    """From the top: `kind`, `title`, `lead` (the answer), notices, headlines, then sections.

    `timeline` gives the times of every trace that has no `x` of its own.
    """

    title: str
    kind: str
    lead: str = ""
    notices: Sequence[Notice] = ()
    headlines: Sequence[Headline] = ()
    sections: Sequence[Section] = ()
    timeline: Timeline | None = None


def status_cell(status: str) -> Cell:
    """A check's status as a badge."""
    return Cell(status, _STATUS_TONES.get(status, "plain"))


def number(value: float | None, decimals: int | None = None) -> str:
    """`12,346`, `12.3` or `0.0123`: three figures at least, or `decimals`. A dash if unknown."""
    if value is None or not math.isfinite(value):
        return UNKNOWN
    if decimals is not None:
        return f"{value:z,.{decimals}f}".replace("-", "−")
    if abs(value) >= 100 or value == 0:
        return number(value, 0)
    return f"{value:.3g}".replace("-", "−")


def compact(value: float | None) -> str:
    """As `number`, but large amounts in words: `2.26 billion`."""
    for size, word in ((1e12, "trillion"), (1e9, "billion"), (1e6, "million")):
        if value is not None and math.isfinite(value) and abs(value) >= size:
            return f"{number(value / size)} {word}"
    return number(value)


def percent(share: float | None, decimals: int = 1) -> str:
    """A share from 0 to 1 as `99.7%`. A dash if unknown."""
    if share is None or not math.isfinite(share):
        return UNKNOWN
    return f"{number(100 * share, decimals)}%"


def write_page(page: Page, path: Path) -> Path:
    """Write the page, whole or not at all, and return its path."""
    draft = path.with_name(f".{path.name}.{os.getpid()}.tmp")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            with draft.open("w", encoding="utf-8", errors="replace", newline="\n") as file:
                file.writelines(_render(page))
            draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise StorageError(f"{path}: cannot be written: {error.strerror}") from error
    return path


def _render(page: Page) -> Iterator[str]:
    """Piece by piece, as a year's page takes much memory when it is joined."""
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("engine.report"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "allow_nan": False}
    environment.filters["kind"] = lambda block: type(block).__name__
    plotly_js = resources.files("plotly") / "package_data" / "plotly.min.js"
    return environment.get_template("page.html").generate(
        page=page,
        sections=[section for section in page.sections if section.blocks],
        windows=page.timeline.windows() if page.timeline else [],
        plotly_js=Markup(plotly_js.read_text(encoding="utf-8")),
        version=metadata.version("v2g-engine"),
    )
