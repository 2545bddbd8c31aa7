"""What a case gains after it is opened: added rows, new scores and evidence. Each file is named by its SHA-256."""

import hashlib
from collections.abc import Callable, Iterable

import msgspec
import numpy as np
import pandas as pd

from bayesprobe._cases import parts
from bayesprobe._cases.log import Entry, damaged
from bayesprobe._network.revising import Addition
from bayesprobe._work import events
from bayesprobe._work.footing import Shelf
from bayesprobe._work.scores import Scores

Fetch = Callable[[str], bytes | None]
MAX_EVIDENCE_BYTES = 25_000_000
MAX_CASE_BYTES = 1_750_000_000  # so that with the longest log, its case file is still one that the app can upload


def named(*contents: bytes) -> dict[str, bytes]:
    return {hashlib.sha256(content).hexdigest(): content for content in contents}


def pack_addition(addition: Addition) -> dict[str, bytes]:
    positions = tuple(addition.negative_rows.tolist()), tuple(addition.unscored.tolist())
    about = parts.Provenance(
        addition.inputs, (), addition.left_out, "", (), *positions, cancelled_keys=addition.cancelled_keys
    ).with_notices(addition.notices)
    tables = map(parts.as_parquet, (addition.transactions, addition.entities))
    return named(*tables, msgspec.json.encode(about))


def pack_scores(scores: Scores) -> dict[str, bytes]:
    return named(parts.as_parquet(pd.DataFrame({"entity": scores.entities, "prior": scores.priors})))


def hashes_in(entries: Iterable[Entry]) -> dict[str, int]:
    """Every file that the entries refer to, with the first entry that does. An undone entry keeps its files."""
    found: dict[str, int] = {}
    for record, event in entries:
        for name in (event.file.sha256,) if isinstance(event, events.Attached) else getattr(event, "parts", ()):
            found.setdefault(name, record.number)
    return found


def checked(name: str, number: int, fetch: Fetch) -> bytes:
    content = fetch(name)
    if content is None or hashlib.sha256(content).hexdigest() != name:
        raise damaged(f"a file of log entry {number} is missing, or does not match its hash")
    return content


def stock(shelf: Shelf, entries: Iterable[Entry], fetch: Fetch) -> None:
    """Unpack what applying the entries will need. Evidence is left in the store until someone asks for it."""
    for record, event in entries:
        if isinstance(event, events.WithParts) and event.parts not in shelf.contents:
            contents = [checked(name, record.number, fetch) for name in event.parts]
            is_addition = isinstance(event, events.TransactionsAdded)
            try:
                shelf.contents[event.parts] = _addition(*contents) if is_addition else _scores(*contents)
            except parts.UNREADABLE as error:
                raise damaged(f"a file of log entry {record.number} cannot be read") from error


def _addition(transactions: bytes, entities: bytes, provenance: bytes) -> Addition:
    rows = parts.frame(transactions)
    listed = parts.frame(entities)
    about = msgspec.json.decode(provenance, type=parts.Provenance)
    marked = parts.positions(about.negative_rows, len(rows)), parts.positions(about.unscored, len(listed))
    return Addition(rows, listed, about.files, about.kinded_notices(), about.left_out, *marked, about.cancelled_keys)


def _scores(content: bytes) -> Scores:
    table = parts.frame(content)
    return Scores(table["entity"].to_numpy(np.intp), table["prior"].to_numpy(float))
