"""A study's own folder: its tables and its page."""

import json
import os
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

from filelock import FileLock, Timeout

from engine.errors import InputError, StorageError
from engine.results.disk import remedy
from engine.results.ownership import Ownership
from engine.results.spreadsheets import as_text
from engine.spec.document import Data
from engine.study.findings import Findings

RUNS, TABLE, PAGE = "runs", "study.csv", "study.html"
_DAYS, _INDEX = "days.csv", "runs.csv"
_OUTPUTS = (TABLE, PAGE, _DAYS, _INDEX)
_LOCK, _MARK = ".lock", ".study"


@contextmanager
def claimed(folder: Path, store: Path) -> Iterator[None]:
    """Hold the folder, and clear it of earlier tables, which could be taken for this study's."""
    with ExitStack() as held:
        try:
            foreign = [folder / name for name in (*_OUTPUTS, "summary.json")]
            if not (folder / _MARK).exists() and any(path.exists() for path in foreign):
                raise InputError(
                    f"{folder}: holds files that no study wrote, so it is left alone; "
                    "choose another with --out"
                )
            for path in (folder, store):
                path.mkdir(parents=True, exist_ok=True)
            held.enter_context(FileLock(folder / _LOCK, blocking=False))
            (folder / _MARK).touch()
            for name in _OUTPUTS:
                _ownership(folder).set_aside(name)
            _ownership(folder).remove(_OUTPUTS)
        except Timeout:
            raise InputError(
                f"{folder}: another study is using this folder; choose another"
            ) from None
        except OSError as error:
            raise InputError(_unwritten(error, folder)) from None
        yield


def write_tables(findings: Findings, folder: Path) -> None:
    days, runs = findings.days, findings.runs
    tables = {
        TABLE: findings.table,
        _DAYS: days.assign(time=[time.isoformat() for time in days["time"]]),
        _INDEX: runs.assign(folder=[seen_from(folder, path) for path in runs["folder"]]),
    }
    try:
        with tempfile.TemporaryDirectory(prefix=".drafts-", dir=folder) as scratch:
            drafts = Path(scratch)
            for name, table in tables.items():
                # The byte-order mark is how spreadsheets know to read names as UTF-8.
                table.map(as_text).to_csv(
                    drafts / name, index=False, encoding="utf-8-sig", lineterminator="\n"
                )
            _ownership(folder).make_way(tables, drafts)
            for name in tables:
                (drafts / name).replace(folder / name)
    except OSError as error:
        raise StorageError(_unwritten(error, folder)) from None


def _ownership(folder: Path) -> Ownership:
    return Ownership(folder / _MARK, _OUTPUTS)


def _unwritten(error: OSError, folder: Path) -> str:
    path = error.filename2 or error.filename or folder
    return f"{path}: cannot be written: {error.strerror}. {remedy(error)}, then run the study again"


def as_json(findings: Findings) -> Data:
    return {
        "name": findings.study.name,
        "cases": json.loads(findings.table.to_json(orient="records", double_precision=15)),
        "problems": findings.problems,
        "warnings": list(findings.study.warnings),
    }


def seen_from(folder: Path, path: Path) -> str:
    try:
        return Path(os.path.relpath(path.resolve(), folder.resolve())).as_posix()
    except ValueError:  # on another drive
        return path.resolve().as_posix()
