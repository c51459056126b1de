"""From a path to its bytes, and from those to cells by the reader for that kind of file."""

from pathlib import Path

from forecasting.errors import DataError
from forecasting.tables.column import Cells
from forecasting.tables.decoding import to_utf8
from forecasting.tables.delimited import read_delimited
from forecasting.tables.format import FileFormat
from forecasting.tables.records import is_json, read_json, read_parquet
from forecasting.tables.workbook import read_workbook

Version = tuple[Path, int, int, int, int] | None

OTHER_FORMATS = {
    b"\xd0\xcf\x11\xe0": "an old (.xls) or password-protected workbook",
    b"\x1f\x8b": "a gzip archive",
    b"%PDF": "a PDF",
    b"<!DOCTYPE": "a web page",
    b"<html": "a web page",
    b"<?xml": "XML",
    b"version https://git-lfs": "a Git LFS pointer to the data",
}


def file_version(path: Path) -> Version:
    """What changes when a file does, for use as the key of a cache.

    Size and time of modification are not enough, as copying and unpacking can keep both.
    """
    try:
        status = path.stat()
    except OSError:
        return None  # reading it will say why
    return path.resolve(), status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns


def read_bytes(path: Path, limit: int) -> bytes:
    """The contents of an ordinary file of at most `limit` bytes."""
    try:
        if not path.exists():
            raise DataError(f"{path}: no such file; check the name and the folder")
        if not path.is_file():
            raise DataError(f"{path}: this is a folder or a device; name a file")
        if (size := path.stat().st_size) > limit:
            raise DataError(
                f"{path}: the file has {size / 2**20:,.1f} MB, past the limit of "
                f"{limit // 2**20:,} MB; check that it is the right one, or cut it down"
            )
        return path.read_bytes()
    except OSError as error:
        raise DataError(f"{path}: cannot be read: {error.strerror}") from None


def read_cells(path: Path, data: bytes, format: FileFormat, heading: str | None) -> Cells:
    """The kind of file is told by its contents."""
    if data.startswith(b"PK\x03\x04"):
        return read_workbook(path, data, format.sheet, heading)
    if data.startswith(b"PAR1") and b"\0" in data:
        return read_parquet(path, data)
    for start, what in OTHER_FORMATS.items():
        if data.startswith(start):
            raise DataError(f"{path}: this is {what}; give the table itself, as CSV or xlsx")
    data = to_utf8(path, data, format.encoding)
    if is_json(path, data):
        return read_json(path, data.decode())
    return read_delimited(path, data, heading)
