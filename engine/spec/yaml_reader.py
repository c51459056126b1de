"""Reads YAML by the 1.2 rules, keeping line numbers.

PyYAML's own constructor follows YAML 1.1, in which `1e-3` is text, `no` is false and `17:30` is
1050, and it lets a repeated key win. So only its parser is used.
"""

import math
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

import yaml

from engine.errors import InputError
from engine.spec.document import Document, Key, Place, dotted
from forecasting.tables.decoding import MARKS

MAX_BYTES = 10_000_000
MAX_DEPTH = 30
MAX_VALUES = 1_000_000
MAX_CHARACTERS = 2 * MAX_BYTES
"""Of all values, and of all keys in full, which is how a message spells them."""

_PARSER = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
_WORDS = {"": None, "~": None, "null": None, "true": True, "false": False}
_INTEGER = re.compile(r"[-+]?[0-9]+(_[0-9]+)*")
_FLOAT = re.compile(r"[-+]?(\.[0-9]+|[0-9]+(_[0-9]+)*(\.[0-9]*)?)([eE][-+]?[0-9]+)?")


def read_yaml(path: Path) -> Document:
    return parse_yaml(_read_text(path), Place(str(path), path.absolute().parent, 1))


def remarks_on(place: Place) -> Iterator[str]:
    """What a file's comments say of the value at a place, in lines such as `# VALUE: remark`."""
    if place.file and place.spelling:
        remark = re.compile(rf"\s*#\s*({re.escape(place.spelling)}: .*\S)")
        with suppress(InputError):  # a loaded spec can outlive its file
            for number, line in enumerate(_read_text(place.file).splitlines(), 1):
                if found := remark.match(line):
                    yield f"{replace(place, line=number)}: {found[1]}"


def _read_text(path: Path) -> str:
    try:
        if path.is_dir() or (path.exists() and not path.is_file()):
            raise InputError(f"{path}: is not a file; give the path of a YAML file")
        with path.open("rb") as file:
            raw = file.read(MAX_BYTES + 1)
    except (OSError, ValueError) as error:
        raise InputError(f"{path}: cannot be read: {getattr(error, 'strerror', error)}") from None
    if len(raw) > MAX_BYTES:
        raise InputError(f"{path}: is over {MAX_BYTES // 10**6} MB; move long series to CSV files")
    return _decode(raw, path)


def parse_yaml(text: str, place: Place) -> Document:
    """Faults that leave the rest readable are collected in the document; others are raised."""
    try:
        return _Builder(yaml.parse(text, Loader=_PARSER), place).document()
    except yaml.MarkedYAMLError as error:
        raise InputError(_syntax_fault(error, text, place)) from None
    except (yaml.YAMLError, UnicodeError) as error:
        reason = str(error).splitlines()[0]
        raise InputError(f"{place.label}: is not YAML text: {reason}") from None


def _decode(raw: bytes, path: Path) -> str:
    unmarked = "utf-16-be" if raw[:1] == b"\0" else "utf-16-le" if raw[1:2] == b"\0" else "utf-8"
    encoding = next((name for mark, name in MARKS if raw.startswith(mark)), unmarked)
    try:
        text = raw.decode(encoding).removeprefix("\ufeff")
    except UnicodeDecodeError as error:
        line = raw.count(b"\n", 0, error.start) + 1
        raise InputError(f"{path}:{line}: is not UTF-8 or UTF-16; save the file as UTF-8") from None
    # Text pasted from a web page or a word processor is often indented with no-break spaces.
    return re.sub(r"(?m)^[ \xa0]+|(?<=:)\xa0", lambda spaces: " " * len(spaces[0]), text)


def _syntax_fault(error: yaml.MarkedYAMLError, text: str, place: Place) -> str:
    line = error.problem_mark.line if error.problem_mark else 0
    source = "".join(text.splitlines()[line : line + 1])
    began = error.context_mark.line + 1 if error.context_mark else line + 1
    if "\t" in source:
        hint = "indent with spaces, not tabs"
    elif source.startswith("```"):
        hint = "remove the ``` lines, which belong to the page that this was copied from"
    elif "flow" in (error.context or "") and re.search(r"\w ?\[", source):
        hint = "inside { } or [ ], put a value that holds a bracket in 'single quotes'"
    elif "flow" in (error.context or "") or "quoted" in (error.context or ""):
        hint = f"check the brackets, commas and quotes from line {began} on"
    else:
        hint = "check the indentation here and just above, and that each key is followed by ': '"
    where = replace(place, line=line + 1) if place.line else place
    return f"{where}: not valid YAML: {error.problem}; {hint}"


class _Builder:
    def __init__(self, events: Iterator[yaml.Event], place: Place) -> None:
        self.events = events
        self.origin = place
        self.result = Document(None, {(): place})
        self.anchors: dict[str, Any] = {}
        self.values = self.characters = 0

    def document(self) -> Document:
        started = False
        for event in self.events:
            if isinstance(event, yaml.DocumentStartEvent):
                value = self.value(next(self.events), ())
                if started and value is not None:
                    raise self.error(event, "a second document starts here; remove the ---")
                if value is not None:
                    self.result.data, started = value, True
        return self.result

    def value(self, event: Any, key: Key) -> Any:
        self.count(event, key, getattr(event, "value", None))
        if isinstance(event, yaml.AliasEvent):
            if event.anchor not in self.anchors:
                raise self.error(event, f"*{event.anchor} names no complete anchor above it")
            return self.copy(self.anchors[event.anchor], event, key)
        if event.tag not in (None, "!", "tag:yaml.org,2002:str"):
            raise self.error(event, f"the tag {event.tag} is not supported; write a plain value")
        if isinstance(event, yaml.MappingStartEvent):
            value: Any = self.mapping(key)
        elif isinstance(event, yaml.SequenceStartEvent):
            value = self.sequence(key)
        else:
            value = event.value if event.style or event.tag else _plain(event.value)
        if event.anchor:
            self.anchors[event.anchor] = value
        return value

    def sequence(self, key: Key) -> list[Any]:
        items: list[Any] = []
        previous: Any = None
        split, spaced = None, False
        while not isinstance(event := next(self.events), yaml.SequenceEndEvent):
            self.result.places[*key, len(items)] = self.place(event, event)
            items.append(self.value(event, (*key, len(items))))
            if previous and all(isinstance(item, int | float) for item in items[-2:]):
                apart = event.start_mark.index - previous.end_mark.index  # type: ignore[union-attr]
                if apart == 1 and type(items[-2]) is int:
                    split = split or (previous, event)
                spaced |= apart == 2
            previous = event
        if split and spaced:
            number = ",".join(str(getattr(part, "value", "")) for part in split)
            self.result.faults.append(
                f"{self.place(split[0])}: {dotted(key) or 'the list'} has {number}, which YAML "
                "reads as two numbers; write a number without commas, and a space between numbers"
            )
        return items

    def mapping(self, key: Key) -> dict[str, Any]:
        mapping: dict[str, Any] = {}
        inherited: dict[str, Any] = {}
        while not isinstance(event := next(self.events), yaml.MappingEndEvent):
            if not isinstance(event, yaml.ScalarEvent):
                raise self.error(event, "a key must be plain text; check the brackets and colons")
            name, inner = event.value, (*key, event.value)
            if name == "<<" and not event.style:
                merged = self.value(next(self.events), key)
                for part in merged if isinstance(merged, list) else [merged]:
                    if not isinstance(part, dict):
                        raise self.error(event, "<< can merge only mappings")
                    inherited = part | inherited
                continue
            if name in mapping:
                first = self.result.place(inner).line
                self.result.faults.append(
                    f"{self.place(event)}: {dotted(inner)} is repeated from line {first}; keep one"
                )
            given = next(self.events)
            self.result.places[inner] = self.place(event, given)
            mapping[name] = self.value(given, inner)
        return inherited | mapping

    def copy(self, value: Any, event: yaml.Event, key: Key) -> Any:
        self.count(event, key, value)
        if isinstance(value, dict):
            return {name: self.copy(item, event, (*key, name)) for name, item in value.items()}
        if isinstance(value, list):
            return [self.copy(item, event, (*key, 0)) for item in value]
        return value

    def count(self, event: yaml.Event, key: Key, value: Any) -> None:
        self.values += 1
        spelt = (*key, value) if key and isinstance(key[-1], str) else (value,)
        self.characters += sum(len(text) for text in spelt if isinstance(text, str))
        if self.characters > MAX_CHARACTERS:
            message = f"more than {MAX_CHARACTERS:,} characters, with aliases and keys spelt out"
            raise self.error(event, message)
        if len(key) > MAX_DEPTH:
            raise self.error(event, f"nested more than {MAX_DEPTH} levels deep")
        if self.values > MAX_VALUES:
            raise self.error(event, f"more than {MAX_VALUES:,} values, with aliases expanded")

    def place(self, event: Any, value: yaml.Event | None = None) -> Place:
        line = self.origin.line and event.start_mark.line + 1
        return Place(self.origin.label, self.origin.folder, line, getattr(value, "value", None))

    def error(self, event: yaml.Event, message: str) -> InputError:
        return InputError(f"{self.place(event)}: {message}")


def _plain(text: str) -> Any:
    """Dates stay text here, as do `.nan` and `.inf`, which no key accepts as a number."""
    if text.lower() in _WORDS:
        return _WORDS[text.lower()]
    if len(text) < 100 and _INTEGER.fullmatch(text):
        return int(text)
    if len(text) < 100 and _FLOAT.fullmatch(text) and math.isfinite(float(text)):
        return float(text)
    return text
