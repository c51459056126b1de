"""Tells what a file or a folder is, so that the wrong command can name the right one."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from os import PathLike
from pathlib import Path

from engine.errors import InputError
from engine.spec.checked import Spec
from engine.spec.extending import read_family
from forecasting.errors import DataError


@dataclass(frozen=True)
class FileKind:
    """`use` is what to do with one at `{}`. `function` is the one that takes it as a dict."""

    name: str
    use: str
    function: str = ""


SYSTEM = FileKind("a system's spec", "run it with: engine run {}", "engine.run")
STUDY = FileKind("a study", "run it with: engine study {}", "engine.study")
BID_SPEC = FileKind("a bid spec", "run it with: engine bid {}", "engine.bid")
MODEL = FileKind("a fitted model", "name it in a spec, as {{model: {}}}")
TABLE = FileKind(
    "a table of data", "name it in a spec or, if it is a charging log, try: engine forecast {}"
)
PGLIB = FileKind("a pglib-uc case", "make a spec of it with: engine import {} --out DIR")
NETWORK = FileKind("a PyPSA network", PGLIB.use)
RESULTS = FileKind("a results folder", "check it with: engine validate {}")
BIDS = FileKind("a folder of bids", RESULTS.use)
STUDY_RESULTS = FileKind(
    "a study's folder", "open its study.html, or give one of the folders that its runs.csv lists"
)

_BY_KEYS = {
    PGLIB: {"thermal_generators", "time_periods"},
    MODEL: {"format", "kind"},
    STUDY: {"base", "cases"},
    BID_SPEC: {"market"},
    SYSTEM: {"time", "demand"},
}
_BY_SUFFIX = {".nc": NETWORK} | dict.fromkeys((".csv", ".tsv", ".xlsx", ".parquet"), TABLE)
_BY_MEMBER = {
    "schedule.csv": RESULTS,
    "bids.csv": BIDS,
    "study.csv": STUDY_RESULTS,
    "buses.csv": NETWORK,
}


@contextmanager
def expecting(source: object, *wanted: FileKind) -> Iterator[None]:
    """Where reading fails because the source is another kind of thing, say that instead."""
    try:
        yield
    except (InputError, DataError):
        refuse_other_kinds(source, *wanted)
        raise


def refuse_other_kinds(source: object, *wanted: FileKind) -> None:
    if kind := other_kind(source, *wanted):
        mistake = f"is {kind.name}, not {wanted[0].name}"
        if isinstance(source, str | PathLike):
            raise InputError(f"{source}: {mistake}; {kind.use.format(source)}") from None
        advice = f"give it to {kind.function}" if kind.function else "save it as a file first"
        raise InputError(f"this {mistake}; {advice}") from None


def other_kind(source: object, *wanted: FileKind) -> FileKind | None:
    """What a path, a dict or a `Spec` is, unless it may be one of the kinds wanted."""
    given = source.data if isinstance(source, Spec) else source
    found = _kinds_by_keys(given) if isinstance(given, Mapping) else _kinds_of_path(given)
    return found[0] if found and not set(found) & set(wanted) else None


def _kinds_of_path(source: object) -> list[FileKind]:
    if not isinstance(source, str | PathLike):
        return []
    path = Path(source)
    try:
        if path.is_dir():
            return [kind for name, kind in _BY_MEMBER.items() if (path / name).is_file()]
        if path.is_file() and (kind := _BY_SUFFIX.get(path.suffix.lower())):
            return [kind]
        family = read_family(path)
    except (InputError, OSError):
        return []
    return next(filter(None, (_kinds_by_keys(layer.data) for layer in reversed(family))), [])


def _kinds_by_keys(data: Mapping[str, object]) -> list[FileKind]:
    """Those with the most of their own keys, so that one stray key does not mislead."""
    counts = {kind: len(keys & data.keys()) for kind, keys in _BY_KEYS.items()}
    if counts[MODEL] < len(_BY_KEYS[MODEL]):  # either word alone could be anyone's slip
        del counts[MODEL]
    return [kind for kind, count in counts.items() if count == max(counts.values()) > 0]
