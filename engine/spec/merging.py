"""Tables, `extends` and `--set`: later layers over earlier ones."""

import copy
from collections.abc import Iterable, Mapping
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any

from engine.errors import InputError
from engine.spec.checked import Spec
from engine.spec.document import Document, Key, Place, Setting, dotted
from engine.spec.extending import read_family
from engine.spec.messages import suggestion
from engine.spec.python_values import as_document, plain_data
from engine.spec.schema import Schema, Slot
from engine.spec.tables import TABLES, read_tables
from engine.spec.yaml_reader import parse_yaml

_WHOLE = {"series", "connections", "table"}
_NOT_OVERRIDES = 'overrides must be a dict, or a list of texts such as "key=value"'

FROM_DICT = "spec"
"""What messages and results call a spec that has no file."""

Overrides = Mapping[str, Any] | Iterable[str]
Source = str | PathLike[str] | Mapping[str, Any] | Spec


def read_layers(source: Source, schema: Schema) -> Document:
    """A spec merged over everything that it extends, and over the rows of its tables."""
    if isinstance(source, Spec):
        return _merged(source.document.layers, source.document.place(()), schema)
    if isinstance(source, Mapping):
        layers = read_family(Path(FROM_DICT), as_document(source, schema, FROM_DICT))
    elif isinstance(source, str | PathLike):
        layers = read_family(Path(source))
    else:
        raise InputError(f"the spec is of type {type(source).__name__}; give a path or a dict")
    return _merged(layers, layers[-1].place(()), schema)


def _merged(layers: Iterable[Document | Setting], place: Place, schema: Schema) -> Document:
    document = Document({}, {(): place}, layers=tuple(layers))
    _build(document, schema)
    return document


def apply_overrides(document: Document, schema: Schema, overrides: Overrides) -> None:
    apply_settings(document, schema, read_overrides(overrides))


def read_overrides(overrides: Overrides) -> list[Setting]:
    texts = [overrides] if isinstance(overrides, str) else overrides
    if not isinstance(texts, Iterable):
        raise InputError(_NOT_OVERRIDES)
    pairs = texts.items() if isinstance(texts, Mapping) else map(_assignment, texts)
    return [Setting(str(name), value, Place("--set", Path.cwd())) for name, value in pairs]


def apply_settings(document: Document, schema: Schema, given: Iterable[Setting]) -> None:
    """Set dotted keys. A key may reach inside a series; its value then merges as in `extends`."""
    settings = [replace(one, value=plain_data(one.value, _parts(one), schema)) for one in given]
    document.layers += tuple(settings)
    if any(_parts(setting)[0] == TABLES for setting in settings):
        _build(document, schema)
    else:
        _lay(document, schema, settings)


def _build(document: Document, schema: Schema) -> None:
    """Rows lie beneath all else, but only the merged layers can say which tables are meant."""

    def start_from(rows: Iterable[Document]) -> None:
        document.data, document.places, document.faults = {}, {(): document.place(())}, []
        _lay(document, schema, [*rows, *document.layers])

    start_from(())
    if TABLES in schema.contents["properties"]:
        rows, document.tables = read_tables(document, schema)
        if rows:
            start_from(rows)
        document.data.pop(TABLES, None)


def _lay(document: Document, schema: Schema, layers: Iterable[Document | Setting]) -> None:
    for layer in layers:
        if isinstance(layer, Setting):
            _set(document, schema, layer)
        else:
            document.faults += layer.faults
            _merge(document, schema, schema.root(document.data), layer)


def _parts(setting: Setting) -> tuple[str, ...]:
    key = tuple(part.strip() for part in setting.key.split("."))
    if not all(key) or key[0] == "extends":
        raise InputError(
            f"{setting.place}: cannot set {setting.key!r}; give a key such as ambiguity.risk"
        )
    return key


def _set(document: Document, schema: Schema, setting: Setting) -> None:
    *parents, last = key = _parts(setting)
    value, origin = setting.value, setting.place
    if value is None and not isinstance(document.get(tuple(parents)), dict):
        if not _could_exist(schema, document, key):
            document.faults.append(f"{origin}: there is no {setting.key} to remove")
        return
    if value is not None and parents == ["frequency", "largest_loss"]:  # one or the other
        parents, last, value = ["frequency"], "largest_loss", {last: value}
    slot = schema.root(document.data)
    for part in parents:
        if not isinstance(slot.value.get(part), dict):
            slot.value[part] = {}
            document.places[*slot.key, part] = origin
        slot = schema.child(slot, part, slot.value[part])
    layer: Any = {last: value}
    for part in reversed(parents):
        layer = {part: layer}
    _merge(document, schema, slot, Document(layer, {(): origin}))


def _merge(target: Document, schema: Schema, section: Slot, layer: Document) -> None:
    for name, value in layer.get(section.key).items():
        key = (*section.key, name)
        child = schema.child(section, name, section.value.get(name))
        whole = child.kinds & _WHOLE or key == ("frequency", "largest_loss")
        if value is None:
            if name not in section.value and name not in section.rules.get("properties", {}):
                target.faults.append(f"{layer.place(key)}: {_stray(key, section)}")
            section.value.pop(name, None)
            continue
        if whole or not (isinstance(value, dict) and isinstance(child.value, dict)):
            section.value[name] = {} if isinstance(value, dict) else copy.deepcopy(value)
            _move_places(target, layer, key, value)
        if isinstance(value, dict):
            _merge(target, schema, schema.child(section, name, section.value[name]), layer)


def _stray(key: Key, section: Slot) -> str:
    """A key with no value that removes nothing. In `{mw: 1,200}`, YAML finds such a key: 200."""
    if str(key[-1])[:1].isdigit():
        return (
            f"{dotted(key[:-1])} has a stray {key[-1]} after a comma; write numbers without "
            "thousands separators and with a decimal point"
        )
    hint = suggestion(str(key[-1]), [*section.value, *section.rules.get("properties", {})])
    advice = hint or "; check the indentation"
    return f"{dotted(key)} has no value, and there is none to remove{advice}"


def _move_places(target: Document, layer: Document, key: Key, value: Any) -> None:
    target.places[key] = layer.place(key)
    if isinstance(value, list | dict):
        for name, item in enumerate(value) if isinstance(value, list) else value.items():
            _move_places(target, layer, (*key, name), item)


def _could_exist(schema: Schema, document: Document, key: Key) -> bool:
    """Removing an optional key that is already absent is harmless; a misspelt one is not."""
    slot = schema.root(document.data)
    for depth, part in enumerate(key):
        if part not in slot.rules.get("properties", {}) and document.get(key[: depth + 1]) is None:
            return False
        slot = schema.child(slot, part, document.get(key[: depth + 1]) or {})
    return True


def _assignment(text: str) -> tuple[str, Any]:
    if not isinstance(text, str):
        raise InputError(_NOT_OVERRIDES)
    name, equals, value = text.partition("=")
    if not equals:
        raise InputError(f"--set {text}: write key=value, such as ambiguity.risk=0.05")
    parsed = parse_yaml(value, Place(f"--set {dotted((name,))}", Path.cwd()))
    if parsed.faults:
        raise InputError(*parsed.faults)
    return name, parsed.data
