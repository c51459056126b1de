"""Fitted models on disk: small YAML files that a person can read."""

import textwrap
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import yaml

from forecasting.errors import DataError
from forecasting.tables.decoding import to_utf8
from forecasting.tables.opening import read_bytes

FORMAT = 1
MAX_BYTES = 2**20
MAX_DEPTH = 20
WIDTH = 100
REFIT = "make it again with `engine fit`"


def read_model(path: Path, kind: str) -> dict[str, Any]:
    """The contents of a model of this kind. The caller checks the keys that are its own."""
    model = _load(path)
    if type(model["format"]) is not int or model["format"] < 1:
        raise DataError(f"{path}: format is {model['format']!r}, not {FORMAT}; {REFIT}")
    if model["format"] > FORMAT:
        raise DataError(
            f"{path}: the model has format {model['format']}, and this version reads {FORMAT}; "
            f"upgrade v2g-engine, or {REFIT}"
        )
    if model["kind"] != kind:
        raise DataError(f"{path}: this is a {model['kind']} model, but a {kind} model is needed")
    return model


def write_model(path: Path, data: Mapping[str, Any], comment: str) -> None:
    """Write `data`, which names its `kind`, below a comment. Only a model is ever replaced."""
    lines = [part for line in comment.splitlines() for part in textwrap.wrap(line, WIDTH - 2)]
    heading = "".join(f"# {''.join(filter(str.isprintable, line))}\n" for line in lines)
    contents = yaml.safe_dump(
        _plain({"format": FORMAT, "kind": data["kind"], **data}),
        sort_keys=False,
        default_flow_style=None,
        allow_unicode=True,
        width=WIDTH - 8,
    )
    try:
        if path.exists() and not _replaceable(path):
            raise DataError(f"{path}: this exists and is not a model; choose another name")
        path.parent.mkdir(parents=True, exist_ok=True)
        draft = path.with_name(f".{path.name}.part")  # a full disk must not cost the old model
        try:
            draft.write_text(heading + contents, encoding="utf-8", newline="\n")
            draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise DataError(f"{path}: cannot be written: {error.strerror}") from None


def _replaceable(path: Path) -> bool:
    try:
        if not (path.is_file() and path.stat().st_size == 0):
            _load(path)
    except DataError:
        return False
    return True


def _load(path: Path) -> dict[str, Any]:
    text = to_utf8(path, read_bytes(path, MAX_BYTES)).decode("utf-8")
    loader = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
    try:
        depth = 0
        for event in yaml.parse(text, loader):
            depth += isinstance(event, yaml.CollectionStartEvent)
            depth -= isinstance(event, yaml.CollectionEndEvent)
            if depth > MAX_DEPTH or isinstance(event, yaml.AliasEvent):
                raise yaml.YAMLError
        model = yaml.load(text, loader)
    except (yaml.YAMLError, ValueError, KeyError, AttributeError) as error:
        mark = getattr(error, "problem_mark", None)
        place = f"{path}:{mark.line + 1}" if mark else path
        raise DataError(f"{place}: this is not a model, or it is damaged; {REFIT}") from None
    if not (isinstance(model, dict) and "format" in model and "kind" in model):
        raise DataError(
            f"{path}: this is not a model, for it lacks `format` or `kind`; "
            "make one from your data with `engine fit`"
        )
    return model


def _plain(value: Any) -> Any:
    """Built-in types only, and each a fresh copy, so that YAML needs no tags or aliases."""
    if isinstance(value, Mapping):
        return {_plain(key): _plain(item) for key, item in value.items()}
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    return value.isoformat() if hasattr(value, "isoformat") else value
