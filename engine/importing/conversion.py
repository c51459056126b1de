"""From another tool's file to a checked spec in a folder."""

import re
import tempfile
from collections.abc import Iterable
from pathlib import Path

from engine.errors import InputError
from engine.importing.draft import Draft
from engine.importing.pglib import read_pglib
from engine.importing.rendering import SPEC, render
from engine.inputs.case import prepare
from engine.spec.document import Place
from engine.spec.file_kinds import NETWORK, PGLIB, TABLE, expecting
from engine.spec.loading import read_spec
from engine.spec.yaml_reader import parse_yaml

_NETCDF = (b"CDF", b"\x89HDF")
_SHARE = re.compile(r"(\d+\.?\d*|\.\d+) *%")


def import_system(source: Path, folder: Path, every_unit: Iterable[str] = ()) -> Draft:
    """Writes all of the files or none, and never over one that holds something else."""
    with expecting(source, PGLIB, NETWORK, TABLE):  # for a table, its own message says more
        draft = _read(source)
    for setting in every_unit:
        _give_every_unit(draft, setting)
    title = source.resolve().name if source.is_dir() else source.stem
    files = {name: text.encode(errors="replace") for name, text in render(draft, title).items()}
    _check(source, files)
    _write(folder, files)
    return draft


def _read(source: Path) -> Draft:
    try:
        if not (source.is_dir() or source.is_file()):
            raise InputError(f"{source}: no such file or folder")
        if source.is_file():
            with source.open("rb") as file:
                start = file.read(1000)
            if start.lstrip(b"\xef\xbb\xbf\xff\xfe\0 \t\r\n").startswith(b"{"):
                return read_pglib(source)
            if not start.startswith(_NETCDF):
                raise InputError(
                    f"{source}: is neither a pglib-uc case (JSON) nor a PyPSA network (netCDF, "
                    "or a folder of CSV files). For a table of units, use tables in a spec"
                )
    except OSError as error:
        raise InputError(f"{source}: cannot be read: {error.strerror}") from None
    from engine.importing.networks.network import read_network

    return read_network(source)


def _give_every_unit(draft: Draft, setting: str) -> None:
    place = Place(f"--every-unit {setting}", Path.cwd())
    key, _, text = (part.strip() for part in setting.partition("="))
    *parents, last = parts = key.split(".")
    if not text or not all(parts) or key == "name":
        raise InputError(f"{place}: write key=value, such as inertia_s=5")
    parsed, share = parse_yaml(text, place), _SHARE.fullmatch(text)
    if parsed.faults:
        raise InputError(*parsed.faults)
    if share and not parts[0].endswith(("_mw", "_mw_per_h")):
        raise InputError(f"{place}: a percentage is of rated_mw, so it suits only a key in MW")
    for unit in draft.spec.get("units", {}).values():
        section = unit
        for part in parents:
            if not isinstance(section.get(part), dict):
                section[part] = {}
            section = section[part]
        section[last] = float(share[1]) / 100 * unit["rated_mw"] if share else parsed.data
    draft.note(f"Given to every unit, and not from the source: {key} = {text}")


def _check(source: Path, files: dict[str, bytes]) -> None:
    """Load the files as a run would. They are never kept, so faults name keys and not places."""
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch).resolve()
        _write(folder, files)
        try:
            prepare(read_spec(folder / SPEC))
        except InputError as error:
            place = re.compile(rf"^.*{re.escape(folder.name)}.*?: ")
            faults = dict.fromkeys(f"  {place.sub('', fault)}" for fault in error.faults)
            raise InputError(
                f"{source}: makes no valid spec, so nothing was written:", *faults
            ) from None


def _write(folder: Path, files: dict[str, bytes]) -> None:
    paths = {folder / name: contents for name, contents in files.items()}
    written = []
    try:
        present = [path for path in paths if path.is_symlink() or path.exists()]
        if others := [p for p in present if not (p.is_file() and p.read_bytes() == paths[p])]:
            faults = (f"{path}: exists and holds something else" for path in others)
            raise InputError(*faults, "Nothing was written; choose another folder with --out.")
        folder.mkdir(parents=True, exist_ok=True)
        for path in (path for path in paths if path not in present):
            with path.open("xb") as file:
                written.append(path)
                file.write(paths[path])
    except OSError as error:
        for path in written:
            path.unlink()
        raise InputError(f"{folder}: cannot be written: {error.strerror}") from None
