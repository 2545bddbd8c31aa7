"""A case's log: numbered entries, each hashed together with the one before it, back to the input files."""

import datetime
import hashlib
from collections.abc import Iterable
from decimal import Decimal
from typing import Annotated, NamedTuple

import msgspec

from bayesprobe._beliefs.model import PAPER, Model
from bayesprobe._errors import CaseError
from bayesprobe._network.ledger import InputFile
from bayesprobe._work.events import Event, Work

MAX_NOTE, MAX_EVIDENCE = 2_000, 500  # characters
MAX_EVENT_BYTES = 30_000  # so that every note fits one cell of a workbook


class Opened(Event, frozen=True, tag="opened"):
    name: str
    budget: Decimal
    policy: str
    seed: Annotated[int, msgspec.Meta(ge=0)]
    version: str
    model: Model = PAPER
    cost_unit: str = ""
    is_seed_given: bool = False  # before format 3, only a seed other than 0 shows that


class Described(Event, frozen=True, tag="described"):
    """What the report's first page says besides the figures."""

    author: str = ""
    currency: str = ""
    cost_unit: str = ""
    confidentiality: str = "Confidential"
    summary: str = ""


class Commented(Event, frozen=True, tag="commented"):
    """What the analyst says of one party in the report. It replaces what was said before."""

    party: str  # its id, and not its place in the ledger, which an undo can take away
    paragraph: str = ""
    recommendation: str = ""


class Renamed(Event, frozen=True, tag="renamed"):
    name: str


class Archived(Event, frozen=True, tag="archived"):
    archived: bool


class Shared(Event, frozen=True, tag="shared"):
    member: str
    role: str | None


Upkeep = Opened | Described | Commented | Renamed | Archived | Shared
AnyEvent = Work | Upkeep
_DECODER = msgspec.json.Decoder(AnyEvent)


class Record(NamedTuple):
    """An entry as it is stored. The hash covers this exact text, so it never depends on a serialiser."""

    number: int
    at: str
    author: str
    body: str
    hash: str


class Entry(NamedTuple):
    record: Record
    event: AnyEvent

    @property
    def at(self) -> datetime.datetime:
        return datetime.datetime.fromisoformat(self.record.at)


def files_of(event: AnyEvent) -> tuple[InputFile, ...]:
    """The files that the event brought into the case."""
    return getattr(event, "files", None) or tuple(filter(None, [getattr(event, "file", None)]))


def link(previous: str, number: int, at: str, author: str, body: str) -> str:
    return hashlib.sha256("\n".join([previous, str(number), at, author, body]).encode()).hexdigest()


def new_entry(previous: str, number: int, author: str, event: AnyEvent) -> Entry:
    at = datetime.datetime.now(datetime.UTC).isoformat(timespec="seconds")
    try:
        body = msgspec.json.encode(event).decode()
        event = _DECODER.decode(body)  # what cannot be read back is never stored
    except (UnicodeError, msgspec.DecodeError) as error:
        raise CaseError(f"That cannot be saved ({error}). Check the text and numbers that were entered.") from error
    return Entry(Record(number, at, author, body, link(previous, number, at, author, body)), event)


def checked_entries(records: Iterable[Record], previous: str, first_number: int = 1) -> list[Entry]:
    entries = []
    for number, record in enumerate(records, first_number):
        if record.number != number:
            raise damaged(f"log entry {number} is missing")
        if record.hash != link(previous, *record[:-1]):
            raise damaged(f"log entry {number} does not match its hash")
        try:
            datetime.datetime.fromisoformat(record.at)
            entries.append(Entry(record, _DECODER.decode(record.body)))
        except (ValueError, msgspec.DecodeError) as error:
            raise CaseError(f"Log entry {number} is not one that this version knows. Upgrade BayesProbe.") from error
        previous = record.hash
    return entries


def damaged(how: str) -> CaseError:
    return CaseError(f"This case is damaged or was altered: {how}. Restore it from a backup or a case file.")
