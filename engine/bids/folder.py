"""Writes a folder of bids, checks it, and opens it again."""

import json
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path
from zoneinfo import ZoneInfo

import pandas as pd
import yaml
from filelock import FileLock, Timeout

from engine.bids.bidding import Bidder
from engine.bids.case import BidCase
from engine.bids.summary import FORMAT, summarise
from engine.bids.tables import BIDS, CHARGERS, DAY, PRICES, SESSIONS, bid_tables
from engine.errors import InputError, StorageError
from engine.results.disk import remedy, write_json
from engine.results.folder import LOCK, PAGE, SPEC, SUMMARY, VERDICT
from engine.results.held_inputs import copy_held, drop_unused
from engine.results.ownership import Ownership
from engine.results.publishing import saved_spec
from engine.spec.document import Data
from validation import FolderError
from validation.bids import validate_bids

RECORD = ".bids-written"
FILES = (SPEC, BIDS, DAY, SESSIONS, CHARGERS, PRICES, VERDICT, PAGE, SUMMARY)


@dataclass(frozen=True, eq=False)
class Bids:
    """Bids for a response market, as found in `folder`.

    `bids` has a row for each block and product: of the backtest if there was one, and else of the
    day bid for. `day` always holds that day's bids, beside what recent days had. `summary` and
    `spec` are the files of those names, and `validation` is what a recount of the folder found.
    """

    folder: Path
    bids: pd.DataFrame = field(repr=False)
    day: pd.DataFrame = field(repr=False)
    summary: Data = field(repr=False)
    spec: Data = field(repr=False)
    validation: Data = field(repr=False)

    def __repr__(self) -> str:
        summary, offered = self.summary, self.day["bid_mw"][self.day["bid_mw"] > 0]
        sizes = f"{len(offered)} of up to {offered.max():.3g} MW" if len(offered) else "none"
        parts = [f"{sizes} for {summary['day']} at {100 * summary['risk']:g}% risk"]
        if summary.get("kept_share") is not None:
            parts.append(
                f"backtest kept {summary['kept_share']:.1%} of {summary['blocks_offered']:,} "
                f"and earned {summary['earned']:,.0f} {summary['currency']}"
            )
        parts += ["sampled log"] * bool(summary["sampled"])
        parts += [
            f"warnings: {len(summary['warnings'])}",
            f"validation {self.validation['verdict']}",
        ]
        return f"<Bids: {'; '.join(parts)}; in {self.folder}>"


def holds_bids(folder: Path) -> bool:
    try:
        return (folder / RECORD).exists() or b'"bids_format"' in (folder / SUMMARY).read_bytes()
    except OSError:
        return False


def write_bids(case: BidCase, folder: Path) -> None:
    """Bid, and replace the folder's earlier bids. A file that the user changed is renamed."""
    _refuse_unless_free(case, folder)
    bidder = Bidder(case.fleets, case.market, case.prices, case.days, case.dates.known_until)
    outcome = bidder.outcome(case.spec.data["risk"])
    summary, tables = summarise(case, bidder, outcome), bid_tables(case, bidder, outcome)
    with _held(folder), tempfile.TemporaryDirectory(prefix=".draft-", dir=folder) as scratch:
        drafts = Path(scratch)
        (drafts / SPEC).write_bytes(saved_spec(case.spec.data))
        for name, table in tables.items():
            table.to_csv(drafts / name, index=False, encoding="utf-8", lineterminator="\n")
        write_json(drafts / SUMMARY, summary)
        copy_held(case.spec.data, folder)
        ownership(folder).make_way(FILES, drafts)
        for name in reversed(FILES):  # so that a failure never leaves a mix of old and new
            (folder / name).unlink(missing_ok=True)
        for name in FILES:
            if (drafts / name).exists():
                (drafts / name).replace(folder / name)
        drop_unused(case.spec.data, folder)


def open_bids(folder: str | PathLike[str]) -> Bids:
    """Open a folder that `engine bid` wrote, and recount it. Nothing is written."""
    path = Path(folder)
    if not holds_bids(path):
        raise InputError(f"{path}: is not a folder of bids")
    try:
        summary = json.loads((path / SUMMARY).read_text(encoding="utf-8-sig"))
        if summary["bids_format"] > FORMAT:
            raise InputError(f"{path}: was written by a later version; upgrade v2g-engine")
        verdict = validate_bids(path).to_dict()
        spec = yaml.safe_load((path / SPEC).read_text(encoding="utf-8"))
        bids, day = (_read(path / name, spec["zone"]) for name in (BIDS, DAY))
    except FolderError as error:
        raise InputError(str(error)) from None
    except (OSError, ValueError, KeyError, TypeError, yaml.YAMLError) as error:
        raise InputError(f"{path}: the bids are damaged: {error}") from None
    return Bids(path, bids, day, summary, spec, verdict)


def save_verdict(bids: Bids) -> None:
    with _held(bids.folder):
        ownership(bids.folder).set_aside(VERDICT)
        write_json(bids.folder / VERDICT, bids.validation)


def ownership(folder: Path) -> Ownership:
    return Ownership(folder / RECORD, presumed=())


def _read(path: Path, zone: str) -> pd.DataFrame:
    table = pd.read_csv(path, dtype={"product": str}, keep_default_na=False, na_values=[""])
    for name in ("start", "end"):
        table[name] = pd.to_datetime(table[name], utc=True, format="ISO8601").dt.tz_convert(
            ZoneInfo(zone)
        )
    return table


def _refuse_unless_free(case: BidCase, folder: Path) -> None:
    visible = folder.is_dir() and any(not path.name.startswith(".") for path in folder.iterdir())
    if (visible or folder.is_file()) and not holds_bids(folder):
        raise InputError(
            f"{folder}: exists and is not a folder of bids, so it is left alone; "
            "choose another with --out"
        )
    spec = case.spec
    inputs = {place.file for place in spec.document.places.values() if place.file}
    inputs |= {Path(slot.value) for slot in spec.files}
    for output in (folder / name for name in FILES):
        if output.exists() and any(each.exists() and output.samefile(each) for each in inputs):
            raise InputError(
                f"{output}: is an input of these bids, and they would replace it; "
                "choose another folder with --out"
            )


@contextmanager
def _held(folder: Path) -> Iterator[None]:
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with FileLock(folder / LOCK, blocking=False):
            yield
    except Timeout:
        raise InputError(f"{folder}: another run is using this folder; wait for it") from None
    except OSError as error:
        path = error.filename2 or error.filename or folder
        raise StorageError(
            f"{path}: cannot be written: {error.strerror}. {remedy(error)}, then try again"
        ) from None
