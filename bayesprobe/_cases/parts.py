"""A case's inputs as bytes. The database and the case file hold the very same bytes, so one digest covers both."""

import hashlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import msgspec
import numpy as np
import pandas as pd
import pyarrow as pa
from pyarrow import parquet

from bayesprobe._cases.log import damaged
from bayesprobe._errors import Problem
from bayesprobe._ingest.limits import MAX_BYTES, MAX_COLUMNS, MAX_ROWS
from bayesprobe._network.graph import MAX_PARTIES, Indices
from bayesprobe._network.ledger import InputFile, Ledger, graph_from_tables
from bayesprobe._network.notices import Kind, Notice
from bayesprobe._network.truth import Labels, Truth
from bayesprobe._work.footing import Shelf

Parts = Mapping[str, bytes]
REQUIRED = ("entities.parquet", "inputs.json", "transactions.parquet")
TRUTH, LABELS = OPTIONAL = "truth.parquet", "verdicts.parquet"
UNREADABLE = (KeyError, ValueError, TypeError, OverflowError, OSError, pa.ArrowException, msgspec.DecodeError)


@dataclass(frozen=True, eq=False)
class Inputs:
    ledger: Ledger
    truth: Truth | None = None  # only a practice case has one
    shelf: Shelf = field(default_factory=Shelf)


class Provenance(msgspec.Struct, omit_defaults=True):
    files: tuple[InputFile, ...]
    notices: tuple[str, ...]
    left_out: tuple[Problem, ...]
    currency: str
    further_roles: tuple[str, ...] = ()
    negative_rows: tuple[int, ...] = ()
    unscored: tuple[int, ...] = ()
    approval_limit: float | None = None
    settings: str = ""
    notice_kinds: tuple[Kind, ...] = ()  # one for each notice, since format 3
    cancelled_keys: tuple[str, ...] = ()
    id_header: str = ""
    score_header: str = ""

    def with_notices(self, notices: Sequence[Notice]) -> "Provenance":
        texts = tuple(notice.text for notice in notices)
        kinds = tuple(notice.kind for notice in notices)
        return msgspec.structs.replace(self, notices=texts, notice_kinds=kinds)

    def kinded_notices(self) -> tuple[Notice, ...]:
        kinds = self.notice_kinds or map(self._kind_before_format_3, self.notices)
        return tuple(Notice(text, kind) for text, kind in zip(self.notices, kinds, strict=True))

    def _kind_before_format_3(self, text: str) -> Kind:
        """A notice's kind, from its sentence as those releases wrote it, which is all that their cases kept."""
        if "there is no id column" in text:
            return Kind.NUMBERED
        marks_none = self.settings and not self.negative_rows  # format 1 kept neither
        return Kind.ALL_NEGATIVE if marks_none and "counted by size" in text else Kind.OTHER


def pack(inputs: Inputs) -> Parts:
    ledger = inputs.ledger
    truth = inputs.truth or Truth()
    about = Provenance(
        ledger.inputs,
        (),
        ledger.left_out,
        ledger.currency,
        tuple(ledger.graph.further),
        tuple(ledger.negative_rows.tolist()),
        tuple(ledger.unscored.tolist()),
        ledger.approval_limit,
        ledger.settings,
        cancelled_keys=ledger.cancelled_keys,
        id_header=ledger.id_header,
        score_header=ledger.score_header,
    ).with_notices(ledger.notices)
    parts = {
        "entities.parquet": as_parquet(ledger.entities),
        "inputs.json": msgspec.json.encode(about),
        "transactions.parquet": as_parquet(ledger.transactions),
    }
    if truth.corrupt is not None:
        parts[TRUTH] = as_parquet(pd.DataFrame({"corrupt": truth.corrupt}))
    if truth.labels is not None:
        parts[LABELS] = as_parquet(pd.DataFrame(vars(truth.labels)))
    return parts


def digest(parts: Parts) -> str:
    """The SHA-256 of what `sha256sum` prints for the parts, in name order."""
    listing = "".join(f"{hashlib.sha256(parts[name]).hexdigest()}  {name}\n" for name in sorted(parts))
    return hashlib.sha256(listing.encode()).hexdigest()


def unpack(parts: Parts) -> Inputs:
    try:
        transactions = frame(parts["transactions.parquet"])
        entities = frame(parts["entities.parquet"])
        about = msgspec.json.decode(parts["inputs.json"], type=Provenance)
        notices = about.kinded_notices()
        truth = _truth(parts)
        graph = graph_from_tables(transactions, entities, about.further_roles)
        marked = positions(about.negative_rows, graph.row_count), positions(about.unscored, graph.entity_count)
    except UNREADABLE as error:
        raise damaged("its network cannot be read") from error
    ledger = Ledger(
        transactions,
        entities,
        graph,
        notices,
        about.files,
        about.left_out,
        about.currency,
        *marked,
        about.approval_limit,
        about.settings,
        about.cancelled_keys,
        id_header=about.id_header,
        score_header=about.score_header,
    )
    return Inputs(ledger, truth)


def _truth(parts: Parts) -> Truth | None:
    corrupt = frame(parts[TRUTH])["corrupt"].to_numpy(bool) if TRUTH in parts else None
    if LABELS not in parts:
        return None if corrupt is None else Truth(corrupt)
    table = frame(parts[LABELS])
    flags = table["labelled"].to_numpy(bool), table["improper"].to_numpy(bool)
    return Truth(corrupt, Labels(*flags, table["amount"].to_numpy(float)))


def positions(listed: tuple[int, ...], count: int) -> Indices:
    found = np.array(listed, np.intp)
    if np.any((found < 0) | (found >= count)):
        raise ValueError("a position is out of range")
    return found


def check_sound(ledger: Ledger, truth: Truth | None = None) -> None:
    """Refuses an imported network that the reader could not have made. Anyone can compute a digest for one."""
    graph = ledger.graph
    truth = truth or Truth()
    dates = ledger.transactions.get("date")
    must_hold = [
        graph.row_count > 0,
        _are_ids(ledger.transactions.get("transaction_id")) and _are_ids(ledger.entities["entity"]),
        dates is None or dates.dtype.kind == "M",
        np.all(np.isfinite(graph.amount) & (graph.amount >= 0) & np.isfinite(graph.cost) & (graph.cost > 0)),
        np.all((graph.prior >= 0) & (graph.prior <= 1)),
        len(set(graph.roles)) == len(graph.roles) <= MAX_PARTIES,
        truth.corrupt is None or len(truth.corrupt) == graph.entity_count,
        truth.labels is None or len(truth.labels.amount) == graph.row_count,
    ]
    if not all(must_hold):
        raise damaged("its network holds values that no input file could give")


def _are_ids(column: pd.Series | None) -> bool:
    if column is None or column.dtype != "str":
        return False
    return column.is_unique and not column.hasnans


def as_parquet(rows: pd.DataFrame) -> bytes:
    sink = pa.BufferOutputStream()
    table = pa.Table.from_pandas(rows, preserve_index=False).replace_schema_metadata()
    parquet.write_table(table, sink, compression="zstd")
    return sink.getvalue().to_pybytes()


def frame(content: bytes) -> pd.DataFrame:
    file = parquet.ParquetFile(pa.BufferReader(content), arrow_extensions_enabled=False)
    about = file.metadata
    size = sum(about.row_group(group).total_byte_size for group in range(about.num_row_groups))
    if about.num_rows > 2 * MAX_ROWS or about.num_columns > 2 * MAX_COLUMNS or size > 4 * MAX_BYTES:
        raise damaged("its network is larger than the limits allow")
    return file.read().replace_schema_metadata().combine_chunks().to_pandas()
