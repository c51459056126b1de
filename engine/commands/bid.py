"""`engine bid`."""

import json
import textwrap
from datetime import datetime
from pathlib import Path
from typing import Annotated

import typer

from engine.commands.options import Settings, SpecPath, date_option
from engine.commands.output import say, show


def bid(
    spec: SpecPath,
    day: Annotated[
        datetime | None,
        date_option(
            "The delivery day. Default: the first whose gate is not before the log's end.", "--for"
        ),
    ] = None,
    backtest_from: Annotated[
        datetime | None,
        date_option("Also replay every gate from this delivery day on."),
    ] = None,
    until: Annotated[
        datetime | None, date_option("Use the logs up to, not including, this date.")
    ] = None,
    out: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="The folder to write. Default: results/SPEC-bids."),
    ] = None,
    settings: Settings = None,
    as_json: Annotated[
        bool, typer.Option("--json", help="Print the summary alone on standard output.")
    ] = False,
) -> None:
    """Bid a day ahead in a response market, and test what such bids would have earned."""
    from engine.api.bids import place_bids
    from engine.report.bids_text import backtest_sentence, day_sentence, day_table
    from engine.report.forecast_text import WIDTH, aligned

    folder = out or Path("results") / f"{spec.stem}-bids"
    bids = place_bids(spec, folder, (day, backtest_from, until), settings or ())
    failed = [check for check in bids.validation["checks"] if check["status"] == "fail"]
    for check in failed:
        say(f"FAILED: {check['title']}. {check['message']}")
    if as_json:
        show(json.dumps(bids.summary, indent=2))
    else:
        text = textwrap.fill(
            f"{day_sentence(bids)} {backtest_sentence(bids)}", WIDTH, break_on_hyphens=False
        )
        show(f"{aligned(day_table(bids))}\n{text}")
    say(f"The recount {'FAILED' if failed else 'passed'}. Report: {folder / 'report.html'}")
    if failed:
        raise typer.Exit(1)
