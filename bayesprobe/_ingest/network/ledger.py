"""Putting checked columns together as a Ledger."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from bayesprobe._errors import InputError
from bayesprobe._flags import flags_of, spread_priors
from bayesprobe._ingest import settings
from bayesprobe._ingest.file.source import Frame, Readable, Source, load
from bayesprobe._ingest.network.entities import Listed, Parties, match_parties, read_listed, without_total, written_ids
from bayesprobe._ingest.network.identities import with_own_identities
from bayesprobe._ingest.network.idle_settings import notice_idle_settings
from bayesprobe._ingest.options import FileOptions, ReadOptions
from bayesprobe._ingest.reading import Reading, Sheet
from bayesprobe._ingest.table.table import Table, unnamed
from bayesprobe._ingest.table.tidy import open_sheet, read_table
from bayesprobe._ingest.text_columns import is_blank
from bayesprobe._ingest.values.amounts import read_amounts, read_costs
from bayesprobe._ingest.values.dates import read_dates
from bayesprobe._ingest.values.ids import transaction_ids
from bayesprobe._ingest.values.negatives import as_the_case_signs, settle_negatives
from bayesprobe._ingest.values.reconciling import reconcile
from bayesprobe._ingest.values.row_scores import check_scores
from bayesprobe._network.graph import NOBODY, Flags, Floats, Graph, Indices
from bayesprobe._network.ledger import WRITTEN_ID, Ledger
from bayesprobe._network.notices import Kind, Notice
from bayesprobe._network.revising import row_keys
from bayesprobe._numbers import counted


def read_ledger(
    transactions: Readable,
    entities: Readable | None = None,
    options: ReadOptions | None = None,
    transactions_file: FileOptions | None = None,
    entities_file: FileOptions | None = None,
    earlier: Ledger | None = None,
) -> Ledger:
    options = options or ReadOptions()

    def table(source: Source | Frame, file_options: FileOptions | None) -> Table:
        return read_table(source, file_options or FileOptions(), options.columns)

    with ThreadPoolExecutor(1) as pool:
        # Both are loaded on this thread, because they may be one open workbook.
        listing = None if entities is None else pool.submit(table, load(entities, "entities"), entities_file)
        ledger = table(load(transactions, "transactions"), transactions_file)
    reading = Reading(options, earlier)
    if entities is None and entities_file and replace(entities_file, encoding=None) != FileOptions():
        reading.notices.append(Notice("The settings for the entities file changed nothing, since there is none."))
    return build_ledger(ledger, listing.result() if listing else None, reading)


def build_ledger(transactions: Table, entities: Table | None, reading: Reading) -> Ledger:
    """The ledger, or an InputError with every problem found. `reading` keeps the notices and questions either way."""
    _allow_for_lost_zeros(reading)
    sheet = open_sheet(transactions, reading)
    listing = open_sheet(entities, reading) if entities is not None else None
    if reading.blockers:
        reading.stop_at_problems()

    listing = listing and without_total(listing, sheet)
    sheet, listing = with_own_identities(sheet, listing)
    listed = read_listed(listing)
    with ThreadPoolExecutor(1) as pool:
        looked_up = pool.submit(written_ids, sheet, listed)  # the longest step, and it changes nothing
        written, currency = read_amounts(sheet)
        signed = as_the_case_signs(sheet, written)
        cost = read_costs(sheet)
        dates = read_dates(sheet)
        check_scores(sheet)
        ids, original_ids = transaction_ids(sheet)
    known, entity_of = looked_up.result()
    cancelled = settle_negatives(sheet, signed, known, entity_of.reshape(len(sheet.sides), -1)[:2])
    parties = match_parties(sheet, listed, known, entity_of)
    if not reading.blockers:
        reconcile(sheet, written)
    reading.stop_at_problems()
    if sheet.bad.all():
        raise InputError("No transaction is left once the bad rows are left out.", reading.problems)
    tables = [table for table in (transactions, entities) if table is not None]
    notice_idle_settings(reading, tables)

    columns = {
        "transaction_id": ids,
        "source": parties.names[0],
        "target": parties.names[1],
        "amount": np.abs(signed),
        "cost": cost,
        "date": dates,
        WRITTEN_ID: original_ids,
    }
    columns |= dict(zip(_further_headers(sheet), parties.names[2:], strict=True))
    rows = _frame(columns, _other_columns(sheet), ~sheet.bad)
    has_ids = "transaction_id" in sheet.roles
    cancelled_keys = row_keys(_frame(columns, {}, cancelled), signed[cancelled] < 0, has_ids) if cancelled.any() else ()
    entity_rows, kept = _entity_frame(sheet, listing, listed, parties)
    for part in filter(None, (sheet, listing)):
        if dropped := int(part.bad.sum()) + len(part.table.broken):
            part.notice(f"{counted(dropped, 'row')} left out. The list of rows left out gives the reasons.")
    ledger = Ledger(
        rows,
        entity_rows,
        _graph(sheet, rows, entity_rows, parties.by_side, kept),
        notices=tuple(reading.notices),
        inputs=tuple(table.file for table in tables),
        left_out=(*reading.problems, *reading.unwanted),
        currency=currency,
        negative_rows=_negative_rows(sheet, signed),
        unscored=np.flatnonzero(parties.unscored[kept]),
        approval_limit=reading.options.approval_limit and float(reading.options.approval_limit),
        settings=settings.written(reading, transactions),
        cancelled_keys=cancelled_keys,
        lines=sheet.table.lines[~sheet.bad],
        id_header=sheet.roles.get("transaction_id", ""),
        score_header=_header_kept(sheet.roles.get("score", ""), rows),
    )
    return _with_flagged_priors(ledger, reading) if reading.options.red_flags else ledger


def _further_headers(sheet: Sheet) -> list[str]:
    return [sheet.roles[side] for side in sheet.sides[2:]]


def _graph(sheet: Sheet, rows: pd.DataFrame, entities: pd.DataFrame, by_side: Indices, kept: Flags) -> Graph:
    """The tables as a graph. `by_side` still has the bad rows, and counts the entities that were not `kept`."""
    if sheet.bad.any() or not kept.all():
        by_side = np.where(kept, np.cumsum(kept) - 1, NOBODY)[by_side[:, ~sheet.bad]].copy("C")
    further = dict(zip(_further_headers(sheet), by_side[2:], strict=True))
    prior = entities["prior"].to_numpy()
    return Graph(prior, by_side[0], by_side[1], rows["amount"].to_numpy(), rows["cost"].to_numpy(), further)


def _negative_rows(sheet: Sheet, signed: Floats) -> Indices:
    """The rows with a minus sign. Where every amount has one, that is just how the file writes a payment."""
    negative = (signed < 0)[~sheet.bad]
    are_payments = negative.all() and not sheet.reading.leaves_reversals
    return np.flatnonzero(negative & (not are_payments))


def _allow_for_lost_zeros(reading: Reading) -> None:
    """Matches zeros for a case from before format 3, when an ods file's ids lost those that only a format showed."""
    if reading.earlier is None or settings.recalled(reading.earlier.settings).habits is not None:
        return
    if any(".ods" in file.name.lower() for file in reading.earlier.inputs):
        reading.options = replace(reading.options, match_zeros=True)


def _header_kept(header: str, rows: pd.DataFrame) -> str:
    return f"{header} (as written)" if header and f"{header} (as written)" in rows else header


def _with_flagged_priors(ledger: Ledger, reading: Reading) -> Ledger:
    average = reading.options.default_prior
    if average is None or not len(ledger.unscored):
        reading.notices.append(Notice("Every entity has a risk score, so red flags changed none.", Kind.RED_FLAGS))
        return ledger.with_priors(ledger.graph.prior, tuple(reading.notices))
    flagged = int(flags_of(ledger).telling[ledger.unscored].any(axis=1).sum())
    unscored = counted(len(ledger.unscored), "entity", "entities")
    raised = f"Red flags raised the starting risk of {flagged:,} of the {unscored} with no score"
    reading.notices.append(Notice(f"{raised}, keeping their average at {average:g}.", Kind.RED_FLAGS))
    return ledger.with_priors(spread_priors(ledger, float(average)), tuple(reading.notices))


def _entity_frame(sheet: Sheet, listing: Sheet | None, listed: Listed, parties: Parties) -> tuple[pd.DataFrame, Flags]:
    """The table of entities, and which of the parties it keeps: those that trade, or are listed with a prior."""
    trading = np.zeros(len(parties.ids), bool)
    good = ~sheet.bad if sheet.bad.any() else slice(None)
    for side in parties.by_side:
        trading[side[good]] = True
    trading &= ~is_blank(parties.ids)
    in_file = np.arange(len(trading)) < len(listed.ids)
    kept = trading | (in_file & ~np.isnan(parties.prior))
    columns = {"entity": parties.ids, "prior": parties.prior}
    others = {}
    if listing:
        rows = pa.array(np.r_[listed.rows, np.zeros(len(trading) - len(listed.rows), np.intp)], mask=~in_file)
        others = {header: pc.fill_null(column.take(rows), "") for header, column in _other_columns(listing).items()}
        if "name" in listing.roles:
            columns["name"] = pc.fill_null(listing.column("name").take(rows), "")
        if idle := int(np.sum(in_file & ~trading)):
            listing.notice(f"{counted(idle, 'entity has', 'entities have')} no transactions.")
    return _frame(columns, others, kept), kept


def _other_columns(sheet: Sheet) -> dict[str, pa.Array]:
    """The columns that go into the table as they were written."""
    kept = ["currency", "score"]
    if sheet.reading.habits.date_header:
        kept.append("date")  # found by its values, so what cannot be read of it is not a problem, and must not be lost
    used = {header for role, header in sheet.roles.items() if role not in kept}
    columns = sheet.table.columns
    used |= {header for at, header in enumerate(columns) if header == unnamed(at) and is_blank(columns[header]).all()}
    return {header: column for header, column in columns.items() if header not in used}


def _frame(columns: dict, others: dict[str, pa.Array], kept: Flags) -> pd.DataFrame:
    columns = {name: column for name, column in columns.items() if column is not None}
    reserved = "name" if "entity" in columns else "date"  # has a meaning even when it is absent
    for header, column in others.items():
        while header in columns or header == reserved:
            header += " (as written)"
        columns[header] = column
    texts = {name: pd.array(column, "str") for name, column in columns.items() if isinstance(column, pa.Array)}
    frame = pd.DataFrame(columns | texts, copy=False)
    return frame if kept.all() else frame[kept].reset_index(drop=True)
