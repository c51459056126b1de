"""What the functions of the API share."""

import logging
import re
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from os import PathLike
from pathlib import Path

from engine.errors import EngineError, InputError
from engine.spec.held import as_objects
from forecasting.errors import DataError

log = logging.getLogger("engine")

_ARGUMENTS = {
    "--set": "overrides",
    "--out": "the argument out",
    "--for": "the argument day",
    "--resume": "resume=True",
    "--jobs": "jobs",
    "--scheduler": "scheduler",
    "--backtest-from": "backtest_from",
    "--until": "until",
    "--risk": "risk",
    "--logged-chargers": "logged_chargers",
}
_OPTION = re.compile(rf"(?<!\S)({'|'.join(_ARGUMENTS)})(?![\w-])")


@contextmanager
def in_python_terms() -> Iterator[None]:
    """Errors name the caller's arguments and objects, not the command's options and files."""
    try:
        yield
    except (EngineError, DataError) as error:
        kind = type(error) if isinstance(error, EngineError) else InputError
        raise kind(*map(as_arguments, as_objects(error.faults))) from None


def as_arguments(message: str) -> str:
    return _OPTION.sub(lambda option: _ARGUMENTS[option[0]], message)


def folder_for(out: str | PathLike[str] | None) -> Path:
    return Path(tempfile.mkdtemp(prefix="v2g-engine-") if out is None else out)


def warn(warnings: Iterable[str]) -> None:
    for warning in warnings:
        log.warning(warning)
