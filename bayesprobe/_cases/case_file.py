"""The portable .bayesprobe file: a zip of the case's stored parts, its log and a manifest."""

import io
import zipfile
import zlib
from typing import IO

import msgspec

from bayesprobe._cases import files, log, parts
from bayesprobe._cases.access import User
from bayesprobe._cases.case import Case
from bayesprobe._cases.store import Store, checked_name, new_id
from bayesprobe._errors import CaseError, PolicyError
from bayesprobe._ingest.limits import MAX_BYTES
from bayesprobe._policies import POLICIES

FORMAT = "bayesprobe-case"
VERSION = 3
MANIFEST, LOG, FILES = "manifest.json", "log.jsonl", "files/"
MAX_FILES_BYTES = 4 * MAX_BYTES
MAX_MEMBER_BYTES = {MANIFEST: 100_000, LOG: 200_000_000, "inputs.json": 200_000_000}
_FROM_A_DAMAGED_ZIP = (KeyError, EOFError, OSError, ValueError, RuntimeError, OverflowError)


class _Label(msgspec.Struct):
    """The part of the manifest that every version will keep."""

    format: str
    version: int


class _Manifest(_Label):
    name: str
    digest: str
    entries: int
    last_hash: str


class _Line(msgspec.Struct):
    number: int
    at: str
    author: str
    body: str
    hash: str


def export_case(store: Store, case_id: str, user: User) -> bytes:
    """The case file's bytes. Raises CaseError in place of writing one that could not be imported."""
    case, _ = store.open(case_id, user)
    manifest = _Manifest(FORMAT, VERSION, case.name, case.digest, case.head, case.last_hash)
    lines = msgspec.json.Encoder().encode_lines(_Line(*entry.record) for entry in case.entries)
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        members = {MANIFEST: msgspec.json.encode(manifest), LOG: lines, **store.stored_parts(case_id, user)}
        for name, member in members.items():
            archive.writestr(name, member)
        for name, number in files.hashes_in(case.entries).items():
            archive.writestr(FILES + name, store.stored_file(case_id, user, name, number))
        if excess := _excess(archive):
            raise CaseError(f"This case is too large for a case file: {excess}. Back up the database instead.")
    return content.getvalue()


def export_warnings(content: bytes) -> tuple[str, ...]:
    """Warns of a file too large to upload. A case cannot grow so, but one from an earlier release may have."""
    if len(content) <= MAX_BYTES:
        return ()
    return (
        f"This case file is over the {MAX_BYTES / 1e6:,g} MB that the app can upload. Open it with: bayesprobe import",
    )


def _excess(archive: zipfile.ZipFile) -> str:
    """The first limit that the archive is over, if any."""
    for member in archive.infolist():
        if member.file_size > (limit := MAX_MEMBER_BYTES.get(member.filename, MAX_BYTES)):
            return f"its {member.filename} is over the limit of {limit / 1e6:,g} MB"
    if sum(member.file_size for member in archive.infolist() if member.filename.startswith(FILES)) > MAX_FILES_BYTES:
        return f"its files are over the limit of {MAX_FILES_BYTES / 1e6:,g} MB"
    return ""


def import_case(store: Store, file: IO[bytes], user: User, name: str | None = None) -> Case:
    """Stores a case file's case, once all of it is checked. The log is kept as it is, so its last hash still holds."""
    try:
        with zipfile.ZipFile(file) as archive:
            if excess := _excess(archive):
                raise CaseError(f"This case file is too large: {excess}.")
            manifest = _manifest(archive)
            names = [*parts.REQUIRED, *set(parts.OPTIONAL).intersection(archive.namelist())]
            packed = {part: _member(archive, part) for part in names}
            lines = msgspec.json.Decoder(_Line).decode_lines(_member(archive, LOG))
            later = _files(archive)
    except (zipfile.BadZipFile, zlib.error, msgspec.DecodeError, *_FROM_A_DAMAGED_ZIP) as error:
        raise CaseError("This is not a BayesProbe case file, or it is damaged. Export it again.") from error
    if parts.digest(packed) != manifest.digest:
        raise log.damaged("its network does not match its hash")
    entries = log.checked_entries((log.Record(*msgspec.structs.astuple(line)) for line in lines), manifest.digest)
    if not entries or (len(entries), entries[-1].record.hash) != (manifest.entries, manifest.last_hash):
        raise log.damaged("its log does not end where its manifest says")
    inputs = parts.unpack(packed)
    parts.check_sound(inputs.ledger, inputs.truth)
    stored = {name: files.checked(name, number, later.get) for name, number in files.hashes_in(entries).items()}
    files.stock(inputs.shelf, entries, stored.get)
    case = Case.replay(new_id(), checked_name(name or manifest.name), manifest.digest, inputs, entries)
    if case.casework.footing.added:
        parts.check_sound(case.ledger)
    if case.casework.policy not in POLICIES:
        raise PolicyError("This case uses a policy that this version does not have. Upgrade BayesProbe.")
    return store.add(case, packed, user, stored)


def _manifest(archive: zipfile.ZipFile) -> _Manifest:
    content = _member(archive, MANIFEST)
    label = msgspec.json.decode(content, type=_Label)
    if label.format != FORMAT or label.version < 1:
        raise ValueError(label)
    if label.version > VERSION:
        raise CaseError(
            f"A newer version of BayesProbe wrote this case file (format {label.version}). Upgrade to open it."
        )
    return msgspec.json.decode(content, type=_Manifest)


def _files(archive: zipfile.ZipFile) -> dict[str, bytes]:
    return {name.removeprefix(FILES): _member(archive, name) for name in archive.namelist() if name.startswith(FILES)}


def _member(archive: zipfile.ZipFile, name: str) -> bytes:
    member = archive.getinfo(name)
    if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise ValueError(member.compress_type)
    with archive.open(member) as stream:
        return stream.read(member.file_size + 1)  # bounded, in case the stated size is untrue
