"""Bidding in a response market."""

from collections.abc import Mapping
from datetime import date
from os import PathLike
from typing import Any

from engine.api.common import folder_for, in_python_terms, warn
from engine.bids.case import prepare_bids
from engine.bids.folder import Bids, open_bids, save_verdict, write_bids
from engine.bids.spec import read_bid_spec
from engine.report.bids_page import write_bids_page
from engine.spec.file_kinds import BID_SPEC, expecting
from engine.spec.merging import Overrides, Source


def bid(
    spec: str | PathLike[str] | Mapping[str, Any],
    out: str | PathLike[str] | None = None,
    *,
    day: date | str | None = None,
    backtest_from: date | str | None = None,
    until: date | str | None = None,
    overrides: Overrides = (),
    report: bool = True,
) -> Bids:
    """Bid for a delivery `day` from a bid spec, recount the result and write it to `out`.

    The spec is a file or a dict, in which a log may be a DataFrame and a price a Series. Without
    `day` it is the first whose gate is not before the log's end. `backtest_from` replays every
    gate from that day on, and `until` cuts the logs. Dates may be text, as in "2019-07-01".
    Without `out` the files go to a new temporary folder. Raises `InputError` for bad input. A
    failed recount raises nothing: see `Bids.validation`.
    """
    with in_python_terms():
        bids = place_bids(spec, out, (day, backtest_from, until), overrides, report=report)
    warn(bids.summary["warnings"])
    return bids


def place_bids(
    spec: Source,
    out: str | PathLike[str] | None,
    dates: tuple[date | str | None, date | str | None, date | str | None],
    overrides: Overrides,
    *,
    report: bool = True,
) -> Bids:
    """`dates` are the day to bid for, the first of a backtest, and the end of the logs."""
    with expecting(spec, BID_SPEC):
        checked = read_bid_spec(spec, overrides)
    case = prepare_bids(checked, *dates)
    folder = folder_for(out)
    write_bids(case, folder)
    bids = open_bids(folder)
    save_verdict(bids)
    if report:
        write_bids_page(bids)
    return bids
