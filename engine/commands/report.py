"""`engine report`."""

from pathlib import Path
from typing import Annotated

import typer

from engine.commands.output import say


def report(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="A results folder.")],
) -> None:
    """Write report.html again, from a results folder's files alone."""
    from engine.bids.folder import holds_bids, open_bids
    from engine.report import write_report
    from engine.report.bids_page import write_bids_page
    from engine.spec.file_kinds import BIDS, RESULTS, expecting

    with expecting(folder, RESULTS, BIDS):
        page = write_bids_page(open_bids(folder)) if holds_bids(folder) else write_report(folder)
    say(f"Wrote {page}")
