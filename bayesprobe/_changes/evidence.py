"""A file of evidence for an audit."""

import re

from bayesprobe._cases import files
from bayesprobe._cases.case import Case
from bayesprobe._changes.change import Change
from bayesprobe._errors import InputError
from bayesprobe._network.ledger import InputFile
from bayesprobe._work import events

LONGEST_NAME = 120


def check_size(name: str, size: int) -> None:
    if not 0 < size <= files.MAX_EVIDENCE_BYTES:
        fault = "is empty" if not size else f"is over the limit of {files.MAX_EVIDENCE_BYTES / 1e6:g} MB"
        raise InputError(f"{name} {fault}. Attach another file, or give a reference to where it is kept.")


def attach(case: Case, row: int, name: str, content: bytes) -> Change:
    name = safe_name(name)
    check_size(name, len(content))
    stored = files.named(content)
    event = events.Attached(row, InputFile("evidence", name, len(content), next(iter(stored))))
    case.after([event], stored)
    preview = (
        f"This attaches {name} ({len(content):,} bytes, SHA-256 {event.file.sha256}) to the audit of "
        f"{case.ledger.transaction_id(row)}. It stays in the case and in its case file for good."
    )
    return Change(case, [preview], [event], stored)


def safe_name(name: str) -> str:
    """The file's name with no path, and nothing that could break out of a header or hide its own ending."""
    last = re.split(r"[/\\]", name)[-1]
    plain = "".join(each if each.isprintable() and each not in '<>:"|?*' else "_" for each in last)
    return plain.strip(" .")[-LONGEST_NAME:] or "evidence"
