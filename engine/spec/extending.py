"""The files that a spec extends, in the order in which they merge."""

import os
from pathlib import Path

from engine.errors import InputError
from engine.spec.document import Document, Key, Place, shortened
from engine.spec.messages import suggestion
from engine.spec.schema import anchored
from engine.spec.shipped_files import shipped_folder
from engine.spec.yaml_reader import read_yaml

MAX_EXTENDS = 50
PRESET_FOLDERS = "markets", "services"


def read_family(path: Path, given: Document | None = None) -> list[Document]:
    """A spec's parents, each after its own, and then the spec.

    An ancestor that two parents share comes once, so that it cannot undo the first one's changes.
    `given` is the spec itself, if it has no file.
    """
    files: dict[Path, Document] = {}
    orders: dict[Path, list[Path]] = {}

    def order_of(chain: list[Path]) -> list[Path]:
        file = chain[-1]
        if file not in orders:
            layer = files[file] = given if given and len(chain) == 1 else _read(file)
            order: list[Path] = []
            for parent in _parents(layer, chain):
                *ancestors, own = order_of([*chain, parent])
                order += [*(each for each in ancestors if each not in order), own]
            orders[file] = [*order, file]
        return orders[file]

    return [files[file] for file in order_of([path])]


def _read(path: Path) -> Document:
    layer = read_yaml(path)
    if not isinstance(layer.data, dict):
        raise InputError(f"{layer.place(())}: must hold keys and values, such as 'version: 1'")
    return layer


def _parents(layer: Document, chain: list[Path]) -> list[Path]:
    given = layer.data.pop("extends", None)
    if not isinstance(given, list):
        return [] if given is None else [_parent(layer, ("extends",), given, chain)]
    return [_parent(layer, ("extends", index), name, chain) for index, name in enumerate(given)]


def _parent(layer: Document, key: Key, name: object, chain: list[Path]) -> Path:
    place = layer.place(key)
    if not isinstance(name, str):
        raise InputError(f"{place}: extends must be the path of a spec, or a list of such paths")
    parent = Path(anchored(layer, key, name))
    if not os.path.lexists(parent):
        parent = _preset(name, place) or parent
    if any(parent == earlier.resolve() for earlier in chain) or len(chain) > MAX_EXTENDS:
        route = " -> ".join(path.name for path in (*chain, parent))
        raise InputError(f"{place}: extends goes round in a loop or too far: {route}")
    try:
        found = parent.is_file()
    except OSError:
        found = False
    if not found:
        raise InputError(f"{place}: extends names {parent}, which does not exist")
    return shortened(parent)


def _preset(name: str, place: Place) -> Path | None:
    """The shipped file of a market or a service, for a folder that has no copy of its own."""
    presets = {
        f"{folder}/{path.name}": path
        for folder in PRESET_FOLDERS
        for path in shipped_folder().glob(f"{folder}/*.yaml")
    }
    name = name.replace("\\", "/")
    if name.partition("/")[0] in PRESET_FOLDERS and name not in presets:
        hint = suggestion(name, sorted(presets))
        raise InputError(f"{place}: extends names {name}, which does not exist{hint}")
    return presets.get(name)
