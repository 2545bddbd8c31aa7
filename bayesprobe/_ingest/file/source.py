"""A file's bytes, unzipped and within the limits."""

import gzip
import hashlib
import io
import os
import zlib
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import IO

from bayesprobe._errors import InputError
from bayesprobe._ingest import limits
from bayesprobe._network.ledger import InputFile

Readable = str | os.PathLike[str] | IO[bytes]
_WORKBOOK_MARK = b"PK\x03\x04"
_FOREIGN_MARKS = {b"\xd0\xcf\x11\xe0": "an old or password-protected Excel workbook", b"%PDF": "a PDF"}


@dataclass(frozen=True)
class Source:
    name: str
    role: str
    content: bytes
    file: Future[InputFile]  # hashed while the content is being split

    @property
    def is_workbook(self) -> bool:
        return self.content.startswith(_WORKBOOK_MARK)


def load(readable: Readable, role: str) -> Source:
    if isinstance(readable, str | os.PathLike):
        name, stored = _read_path(Path(readable))
    elif not hasattr(readable, "seekable"):
        raise InputError(f"Give the {role} as a path or an open file, not as a {type(readable).__name__}.")
    else:
        name = Path(str(getattr(readable, "name", role))).name
        if readable.seekable():
            readable.seek(0)
        stored = readable.read()
        stored = stored.encode() if isinstance(stored, str) else stored
    name = name.encode(errors="replace").decode()
    limits.check_size(name, len(stored))
    content = _unzip(name, stored) if stored.startswith(b"\x1f\x8b") else stored
    for mark, kind in _FOREIGN_MARKS.items():
        if content.startswith(mark):
            raise limits.refusal(name, f"This is {kind}.", "Save the table as .xlsx with no password, or as CSV.")
    pool = ThreadPoolExecutor(1)
    file = pool.submit(lambda: InputFile(role, name, len(stored), hashlib.sha256(stored).hexdigest()))
    pool.shutdown(wait=False)
    return Source(name, role, content, file)


def _read_path(path: Path) -> tuple[str, bytes]:
    try:
        limits.check_size(path.name, path.stat().st_size)
        return path.name, path.read_bytes()
    except OSError as error:
        fault = f"The file cannot be opened: {error.strerror}."
        raise limits.refusal(str(path), fault, "Check its name and that you may read it.") from error


def _unzip(name: str, stored: bytes) -> bytes:
    """Checks the limits piece by piece, so that a small file which swells hugely is refused early."""
    content, lines = io.BytesIO(), 0
    try:
        with gzip.open(io.BytesIO(stored)) as stream:
            while piece := stream.read(limits.MAX_LINE_BYTES):
                content.write(piece)
                limits.check_size(name, content.tell())
                ends = piece.count(b"\n") or piece.count(b"\r")
                if not ends and len(piece) == limits.MAX_LINE_BYTES:
                    raise limits.long_cell(name, lines + 1)
                lines += ends
                limits.check_rows(name, lines - 1)
    except (OSError, EOFError, zlib.error) as error:
        raise limits.refusal(name, "The compressed file is damaged or cut short.", "Export it again.") from error
    return content.getvalue()
