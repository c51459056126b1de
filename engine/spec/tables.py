"""`tables`: components as the rows of CSV files and workbooks."""

import hashlib
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from engine.spec.document import Data, Document, Key, Place, TablesRead, dotted, shortened
from engine.spec.messages import check_against_schema, suggestion
from engine.spec.schema import Schema, anchored
from engine.spec.table_columns import Cell, read_column
from engine.spec.table_headings import read_heading
from forecasting.errors import DataError
from forecasting.tables import FileFormat, Table, list_lines, read_table
from forecasting.tables.faults import quoted

TABLES = "tables"
NAME = "name"
_TOTALS = {"total", "totals", "grand total", "sum", "summe", "gesamt", "totaal", "totale"}


def read_tables(document: Document, schema: Schema) -> tuple[list[Document], TablesRead]:
    """The rows of each table that a document names, as a layer for the rest to merge over."""
    given = Document({TABLES: document.data.get(TABLES, {})}, document.places).copy()
    own = {"properties": {TABLES: schema.contents["properties"][TABLES]}}
    own_schema = Schema(own | {"$defs": schema.contents["$defs"]})
    own_schema.normalise(given)
    if check_against_schema(given, own_schema):
        return [], TablesRead(faults=tuple(given.faults))

    sections = _sections(schema)
    layers, hashes, conversions, moneys = [], {}, {}, {}
    for key, entry in _entries(given.data[TABLES]):
        if (section := str(key[1])) not in sections:
            hint = suggestion(section, sections)
            given.fault(key, f"{dotted(key[:2])} is not a section of components{hint}")
            continue
        path = shortened(Path(anchored(given, key, entry["file"])))
        try:
            rows = _Rows(_open(path, entry, section), section, schema, sections[section])
            layers.append(rows.layer(entry.get("ignore_columns", [])))
            hashes[dotted(key)] = hashlib.sha256(path.read_bytes()).hexdigest()
            moneys[dotted(key)] = rows.moneys - {""}
            if rows.converted:
                conversions[dotted(key)] = f"{path.name}: converted {', '.join(rows.converted)}"
        except DataError as error:
            for fault in error.faults:
                given.fault(key, f"{dotted(key)}: {fault}")
    named = (key for layer in layers for key in layer.places if len(key) == 2)
    return layers, TablesRead(hashes, frozenset(named), tuple(given.faults), conversions, moneys)


def _sections(schema: Schema) -> dict[str, Data]:
    """Each section of named entries, with the schema of one entry."""
    sections = schema.contents["properties"].items()
    return {name: n["additionalProperties"] for name, n in sections if "propertyNames" in n}


def _entries(tables: Data) -> Iterator[tuple[Key, Data]]:
    for section, given in tables.items():
        listed = isinstance(given, list)
        for index, entry in enumerate(given if listed else [given]):
            key: Key = (TABLES, section, index) if listed else (TABLES, section)
            yield key, entry if isinstance(entry, dict) else {"file": entry}


def _open(path: Path, entry: Data, section: str) -> Table:
    """Of a workbook's several tables, the one on the sheet named after the section."""
    format = FileFormat(**{key: entry.get(key) for key in ("encoding", "decimal", "sheet")})
    try:
        return read_table(path, format, NAME)
    except DataError as error:
        try:
            return read_table(path, replace(format, sheet=format.sheet or section), NAME)
        except DataError:
            raise error from None


class _Rows:
    def __init__(self, table: Table, section: str, schema: Schema, node: Data) -> None:
        self.table, self.section, self.schema, self.node = table, section, schema, node
        self.origin = Place(str(table.path), table.path.absolute().parent)
        self.document = Document({section: {}}, {(): self.origin})
        self.faults: list[str] = []
        self.converted: list[str] = []
        self.moneys: set[str] = set()

    def layer(self, ignored: list[str]) -> Document:
        table, heading = self.table, self.table.require(NAME)
        if table.short_lines:  # a lost cell moves its neighbours into the wrong columns
            self.faults.append(
                f"{table.path}: fewer cells than columns on {list_lines(table.short_lines)}; "
                "keep the separators of empty cells"
            )
        names = self.names(table.cells(heading))
        skipped = {heading, *(table.find(column) for column in ignored)}
        for column in dict.fromkeys(table.columns):
            if column not in skipped and any(table.cells(column)):
                try:
                    self.read(column, names)
                except DataError as error:
                    self.faults += error.faults
        self.refuse_total(names)
        if self.faults:
            raise DataError(*self.faults)
        return self.document

    def read(self, column: str, names: list[str]) -> None:
        heading = read_heading(self.table, column, self.schema, self.node)
        for cell in read_column(self.table, column, self.schema, heading):
            self.put((self.section, names[cell.row], *heading.key), cell)
        self.moneys.add(heading.money)
        if heading.exponent:
            self.converted.append(f"{quoted(column)} to {dotted(heading.key)}")

    def names(self, names: list[str]) -> list[str]:
        for name, line in zip(names, self.table.lines.tolist(), strict=True):
            key, place = (self.section, name), replace(self.origin, line=line)
            if not name:
                self.faults.append(f"{place}: the row has no {NAME}; give it one, or delete it")
            elif earlier := self.document.places.get(key):
                self.faults.append(f"{place}: {name!r} is repeated from line {earlier.line}")
            self.document.places.setdefault(key, place)
            self.document.data[self.section][name] = {}
        return names

    def refuse_total(self, names: list[str]) -> None:
        """A spreadsheet's last row of sums would otherwise double the system."""
        if len(names) > 1 and names[-1].lower().rstrip(":") in _TOTALS:
            self.faults.append(
                f"{self.table.path}:{self.table.lines[-1]}: {names[-1]!r} seems to add up the "
                "rows above; delete it or, if it is a component, move it up"
            )

    def put(self, key: tuple[str, ...], cell: Cell) -> None:
        if self.faults:  # rows may share a name, and would then seem to clash
            return
        places, parent = self.document.places, self.document.data
        for depth, part in enumerate(key[:-1], 1):
            places.setdefault(key[:depth], cell.value.place(()) if depth > 2 else self.origin)
            parent = parent.setdefault(part, {})
            if not isinstance(parent, dict):
                raise self.clash(key[:depth], cell)
        if key[-1] in parent:
            raise self.clash(key, cell)
        parent[key[-1]] = cell.value.data
        places.update({(*key, *inner): place for inner, place in cell.value.places.items()})

    def clash(self, key: Key, cell: Cell) -> DataError:
        return DataError(
            f"{cell.value.place(())}: {dotted(key)} is also given by "
            f"{self.document.place(key)}; empty one of the two cells"
        )
