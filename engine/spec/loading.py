"""Reads a spec and finds every fault in its text."""

from engine.errors import InputError
from engine.spec.checked import Spec
from engine.spec.checks import check_meaning
from engine.spec.document import Document, Key
from engine.spec.file_kinds import SYSTEM, expecting, refuse_other_kinds
from engine.spec.merging import Overrides, Source, apply_overrides, read_layers
from engine.spec.messages import check_against_schema
from engine.spec.schema import Schema, load_schema


def read_spec(source: Source, overrides: Overrides = ()) -> Spec:
    """The spec, with its faults listed in `document.faults`."""
    with expecting(source, SYSTEM):
        document = read_layers(source, load_schema())
        apply_overrides(document, load_schema(), overrides)
        spec = resolve(document)
    if document.faults:
        refuse_other_kinds(source, SYSTEM)
    return spec


def resolve(document: Document) -> Spec:
    """Complete and check a merged document."""
    if document.tables.faults:  # without their rows, most other faults would be false ones
        raise InputError(*document.tables.faults)
    spec = Spec(document, check_keys(document, load_schema()))
    _derive_defaults(spec)
    return Spec(document, spec.broken | check_meaning(spec))


def check_keys(document: Document, schema: Schema) -> frozenset[Key]:
    """Fill in defaults, add a fault for each breach of the schema, and give the keys at fault."""
    schema.normalise(document)
    broken = check_against_schema(document, schema)
    unknown = {key for key in broken if _is_unknown(document, schema, key)}
    for key in unknown:
        del document.get(key[:-1])[key[-1]]
    return frozenset(broken - unknown)


def _is_unknown(document: Document, schema: Schema, key: Key) -> bool:
    """A stray key is a fault, but leaves the values beside it fit to be checked."""
    slot = schema.root(document.data)
    for depth, part in enumerate(key):
        slot = schema.child(slot, part, document.get(key[: depth + 1]))
    return bool(key) and not slot.rules and isinstance(document.get(key[:-1]), dict)


def _derive_defaults(spec: Spec) -> None:
    """Defaults that depend on other keys, which a schema can only describe."""
    for _, store in spec.components("storage"):
        store.setdefault("charge_power_mw", store["power_mw"])
        store.setdefault("discharge_power_mw", store["power_mw"])
        store.setdefault("initial_mwh", max(store["energy_mwh"] / 2, store["min_mwh"]))
        store.setdefault("final_mwh", store["initial_mwh"])
    for _, fleet in spec.components("fleets"):
        fleet.setdefault("charge_kw", fleet["charger_kw"])
        fleet.setdefault("discharge_kw", fleet["charger_kw"])
        if "connected" in (connections := fleet["connections"]):
            connections.setdefault("expected", connections["connected"])
