"""`engine bid`."""

import json
import textwrap
from datetime import datetime
from pathlib import Path
from typing import Annotated

import typer

from engine.commands.options import Settings, SpecPath, date_option
from engine.commands.output import printable, say, show

MOST_LINES = 20
FEWEST_FILES = 3  # are described even below a table that is too long itself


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
    text = textwrap.fill(
        f"{day_sentence(bids)} {backtest_sentence(bids)}", WIDTH, break_on_hyphens=False
    )
    answer = f"{aligned(day_table(bids))}\n{text}"
    show(json.dumps(bids.summary, indent=2) if as_json else answer)
    warnings = [f"warning: {warning}" for warning in bids.summary["warnings"]]
    room = MOST_LINES - len(failed) - len(answer.splitlines()) - len(warnings) - 1
    for line in (*warnings, *_files(bids.summary["files_read"], max(room, FEWEST_FILES))):
        say(printable(line))
    say(f"The recount {'FAILED' if failed else 'passed'}. Report: {folder / 'report.html'}")
    if failed:
        raise typer.Exit(1)


def _files(accounts: list[str], room: int) -> list[str]:
    lines = [f"Read {account}" for account in dict.fromkeys(accounts)]
    if len(lines) <= room:
        return lines
    return [
        *lines[: room - 1],
        f"The report says how {len(lines) - room + 1} more inputs were read.",
    ]
