"""Unpacking gzip and zip, within the limits."""

import gzip
import io
import shutil
import zipfile
import zlib
from pathlib import PurePosixPath
from typing import IO

from bayesprobe._errors import InputError
from bayesprobe._ingest import limits

ZIP_MARK = b"PK\x03\x04"
_GZIP_MARK = b"\x1f\x8b"
_WORKBOOK_MEMBERS = {"xl/workbook.xml": "xlsx", "xl/workbook.bin": "xlsb", "META-INF/manifest.xml": "ods"}
_TABLE_SUFFIXES = {".csv", ".tsv", ".tab", ".xlsx", ".xlsm", ".xls", ".ods", ".parquet"}
_KEPT_UNCHECKED = 200_000_000  # bytes
_FAULTS = (OSError, EOFError, ValueError, zlib.error, zipfile.BadZipFile, NotImplementedError)


def unpacked(name: str, stored: bytes) -> tuple[bytes, str | None]:
    """The table's own bytes, and its name if it came out of a zip. A workbook is a zip too, and is left whole."""
    try:
        if stored.startswith(_GZIP_MARK):
            with gzip.open(io.BytesIO(stored)) as stream:
                return _within_limits(name, stream), None  # type: ignore[arg-type]
        if not stored.startswith(ZIP_MARK) or workbook_kind(stored):
            return stored, None
        with zipfile.ZipFile(io.BytesIO(stored)) as archive:
            member = _only_table(name, archive)
            limits.check_size(name, member.file_size)
            with archive.open(member) as inner:
                return _within_limits(name, inner), member.filename
    except InputError:
        raise
    except _FAULTS as error:
        fault = "The compressed file or workbook is damaged or cut short."
        raise limits.refusal(name, fault, "Export it again.") from error


def workbook_kind(content: bytes) -> str | None:
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            return next(filter(None, map(_WORKBOOK_MEMBERS.get, archive.namelist())), None)
    except _FAULTS:
        return None


def _only_table(name: str, archive: zipfile.ZipFile) -> zipfile.ZipInfo:
    paths = {member: PurePosixPath(member.filename) for member in archive.infolist() if not member.is_dir()}
    files = [member for member, path in paths.items() if not path.name.startswith(".") and "__MACOSX" not in path.parts]
    tables = [member for member in files if paths[member].suffix.lower() in _TABLE_SUFFIXES] or files
    if len(tables) != 1:
        listed = ", ".join(member.filename[:60] for member in tables[:6]) or "it is empty"
        fault = f"This zip file does not hold just one table ({listed})."
        raise limits.refusal(name, fault, "Unzip it, and choose one.")
    if tables[0].flag_bits & 1:
        raise limits.refusal(name, "This zip file has a password.", "Unzip it, and choose the table.")
    return tables[0]


def _within_limits(name: str, stream: IO[bytes]) -> bytes:
    """Reads piece by piece. A large file is kept only once it is known to fit, so one that swells takes no memory."""
    content = io.BytesIO()
    size = lines = 0
    while piece := stream.read(limits.MAX_LINE_BYTES):
        if size == 0:
            is_text = not piece.startswith((ZIP_MARK, b"PAR1", b"\xd0\xcf"))  # a workbook, Parquet or old Excel
        size += len(piece)
        limits.check_size(name, size)
        if size <= _KEPT_UNCHECKED:
            content.write(piece)
        if is_text:
            ends = piece.count(b"\n") or piece.count(b"\r")
            if not ends and len(piece) == limits.MAX_LINE_BYTES:
                raise limits.long_line(name, lines + 1)
            lines += ends
            limits.check_rows(name, lines - 1)
    if size > _KEPT_UNCHECKED:
        stream.seek(content.tell())
        shutil.copyfileobj(stream, content)
    return content.getvalue()
