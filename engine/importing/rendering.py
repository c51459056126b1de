"""A draft as the text of a spec, its tables and its series."""

import csv
import io
import textwrap
from collections.abc import Iterable, Iterator
from typing import Any

import yaml

from engine.importing.draft import Draft, rounded
from engine.results.spreadsheets import as_text
from engine.spec.document import Data
from formulations.components import SUPPLYING

SPEC = "spec.yaml"
WIDTH = 100


def render(draft: Draft, title: str) -> dict[str, str]:
    """The text of each file, by its name."""
    spec = _plain(draft.spec)
    tables = {section: rows for section in SUPPLYING if (rows := spec.pop(section, None))}
    files = {f"{section}.csv": _table(rows) for section, rows in tables.items()}
    stamps = draft.times.strftime("%Y-%m-%d %H:%M")
    for name, columns in draft.files.items():
        values = (map(rounded, column.tolist()) for column in columns.values())
        files[name] = _csv([["time", *columns], *zip(stamps, *values, strict=True)])
    time = {
        "start": f"{draft.times[0]:%Y-%m-%dT%H:%M}",
        "duration_h": rounded(len(draft.times) * draft.step_min / 60),
        "step_min": draft.step_min,
    }
    head = {"version": 1, "name": title, "currency": spec.pop("currency"), "time": time}
    head |= {"demand": spec.pop("demand"), "tables": {name: f"{name}.csv" for name in tables}}
    body = yaml.safe_dump(
        head | spec, sort_keys=False, allow_unicode=True, default_flow_style=None, width=WIDTH
    )
    lines = [*_comment(f"Imported from {draft.origin}: {title}.", "# ")]
    lines += [line for remark in remarks(draft) for line in _comment(remark, "# - ")]
    return files | {SPEC: "\n".join([*lines, "", body])}


def remarks(draft: Draft, most_names: int | None = None) -> Iterator[str]:
    """What was changed or left behind, in sentences."""
    for remark, given in draft.notes.items():
        names = list(dict.fromkeys(given))
        shown = names[:most_names]
        more = f" and {len(names) - len(shown)} more" if len(shown) < len(names) else ""
        yield f"{remark} ({', '.join(shown)}{more})." if names else f"{remark}."


def _comment(text: str, lead: str) -> list[str]:
    printable = "".join(each if each.isprintable() else ascii(each)[1:-1] for each in text)
    return textwrap.wrap(
        printable,
        WIDTH,
        initial_indent=lead,
        subsequent_indent="#".ljust(len(lead)),
        break_on_hyphens=False,
        break_long_words=False,
    )


def _plain(value: Any) -> Any:
    if isinstance(value, dict):
        return {name: _plain(item) for name, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    return rounded(value) if isinstance(value, float) else value


def _table(entries: Data) -> str:
    rows = [{"name": name, **dict(_cells(entry))} for name, entry in entries.items()]
    columns = list(dict.fromkeys(column for row in rows for column in row))
    families = list(dict.fromkeys(column.split(".")[0] for column in columns))
    lists = {column for row in rows for column, cell in row.items() if isinstance(cell, list)}
    columns.sort(key=lambda column: (column in lists, families.index(column.split(".")[0])))
    return _csv([columns, *([row.get(column, "") for column in columns] for row in rows)])


def _cells(entry: Data, prefix: str = "") -> Iterator[tuple[str, Any]]:
    for key, value in entry.items():
        if isinstance(value, dict):
            yield from _cells(value, f"{prefix}{key}.")
        else:
            yield f"{prefix}{key}", value


def _csv(rows: Iterable[Iterable[Any]]) -> str:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(map(_text, row) for row in rows)
    # Without the mark, Excel reads names in any other script as Western European.
    return text.getvalue() if text.getvalue().isascii() else f"\ufeff{text.getvalue()}"


def _text(value: Any) -> str:
    if isinstance(value, str):
        return str(as_text(value))
    if isinstance(value, list):
        dumper = getattr(yaml, "CSafeDumper", yaml.SafeDumper)
        text: str = yaml.dump(value, None, dumper, default_flow_style=True, width=2**30)
        return text.strip()
    return str(value).lower()
