"""A file's bytes, unzipped and within the limits."""

import hashlib
import os
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import IO, NamedTuple, TypeAlias

import pandas as pd

from bayesprobe._errors import InputError
from bayesprobe._ingest import limits
from bayesprobe._ingest.file.archives import ZIP_MARK, unpacked, workbook_kind
from bayesprobe._network.ledger import InputFile

Readable: TypeAlias = str | os.PathLike[str] | IO[bytes] | pd.DataFrame
_OLD_OFFICE_MARK = b"\xd0\xcf\x11\xe0"


@dataclass(frozen=True)
class Source:
    name: str
    role: str
    content: bytes
    file: Future[InputFile]  # hashed while the content is being split
    kind: str  # text, parquet, xlsx, xls or ods
    member: str | None = None  # its name inside a zip file


class Frame(NamedTuple):
    """A table that is in memory already."""

    role: str
    frame: pd.DataFrame


def load(readable: Readable, role: str) -> Source | Frame:
    if isinstance(readable, pd.DataFrame):
        return Frame(role, readable)
    if isinstance(readable, str | os.PathLike):
        name, stored = _read_path(Path(readable))
    elif not hasattr(readable, "seekable"):
        raise InputError(f"Give the {role} as a path, an open file or a DataFrame, not as a {type(readable).__name__}.")
    else:
        name = Path(str(getattr(readable, "name", role))).name
        if readable.seekable():
            readable.seek(0)
        stored = readable.read()
        stored = stored.encode() if isinstance(stored, str) else stored
    name = name.encode(errors="replace").decode()
    limits.check_size(name, len(stored))
    content, member = unpacked(name, stored)
    kind = _kind(name, content)
    pool = ThreadPoolExecutor(1)
    file = pool.submit(lambda: InputFile(role, name, len(stored), hashlib.sha256(stored).hexdigest()))
    pool.shutdown(wait=False)
    return Source(name, role, content, file, kind, member)


def _kind(name: str, content: bytes) -> str:
    """The kind of file, going by what it holds and not by its name."""
    if content.startswith(b"%PDF"):
        raise limits.refusal(name, "This is a PDF.", "Export the table as .xlsx or CSV from the program that made it.")
    if content.startswith(ZIP_MARK):
        if (kind := workbook_kind(content)) in ("xlsx", "ods"):
            return kind
        fault = "This is a binary workbook, or a zip file inside another."
        raise limits.refusal(name, fault, "Save the table as .xlsx.")
    if content.startswith(_OLD_OFFICE_MARK):
        if "EncryptedPackage".encode("utf-16-le") in content:
            raise limits.refusal(name, "This is a password-protected Excel workbook.", "Save it with no password.")
        return "xls"
    return "parquet" if content.startswith(b"PAR1") and b"\0" in content[:1000] else "text"


def _read_path(path: Path) -> tuple[str, bytes]:
    try:
        limits.check_size(path.name, path.stat().st_size)
        return path.name, path.read_bytes()
    except OSError as error:
        fault = f"The file cannot be opened: {error.strerror}."
        raise limits.refusal(str(path), fault, "Check its name and that you may read it.") from error
