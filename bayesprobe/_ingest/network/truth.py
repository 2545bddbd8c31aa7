"""A truth file: which entities really are corrupt, or which transactions improper. For practice and back-tests only."""

import numpy as np
import pyarrow.compute as pc

from bayesprobe._ingest.file.source import Readable, load
from bayesprobe._ingest.limits import refusal
from bayesprobe._ingest.options import FileOptions, ReadOptions
from bayesprobe._ingest.reading import Reading, Sheet
from bayesprobe._ingest.table.guessing import guess_columns
from bayesprobe._ingest.table.roles import TRANSACTION_ID
from bayesprobe._ingest.table.table import Table
from bayesprobe._ingest.table.tidy import open_sheet, read_table
from bayesprobe._ingest.values import verdicts
from bayesprobe._ingest.values.ids import canonical
from bayesprobe._network.graph import Flags
from bayesprobe._network.ledger import Ledger
from bayesprobe._network.truth import Labels, Truth

_ANSWERS = (
    "(is)?(verdict|improper)",
    "(is)?(fraud|fraudulent|laundering)|truth",
    "(is)?corrupt|outcome|label|status|flag",
)


def read_truth(readable: Readable, ledger: Ledger) -> Truth:
    table = read_table(load(readable, "truth"), FileOptions(), {})
    reading = Reading(ReadOptions())
    answer = next(filter(None, (verdicts.header_like(table, pattern) for pattern in _ANSWERS)), None)
    ids = _transaction_ids(table, ledger)
    is_the_ledger = table.file.sha256 in {file.sha256 for file in ledger.inputs if file.role == "transactions"}
    names_entities = "entity" in guess_columns(table, reading.options).found and not is_the_ledger
    if answer is None or (ids is None and names_entities):
        return Truth(corrupt=_corrupt(open_sheet(table, reading), ledger))
    reading.row_problems += table.broken
    roles = {"verdict": answer, "id": ids, "improper_amount": verdicts.header_like(table, verdicts.IMPROPER_AMOUNT)}
    sheet = Sheet(table, {role: header for role, header in roles.items() if header}, reading)
    if ids is None and not (is_the_ledger and len(table) == ledger.graph.row_count):
        fault = "No column names a transaction or an entity."
        raise refusal(table.name, fault, 'Add one headed "transaction_id", or "entity".', table.detected.header_line)
    return Truth(labels=_labels(sheet, ledger))


def _transaction_ids(table: Table, ledger: Ledger) -> str | None:
    """The header of the transactions' ids. One such as "id" could be the entities', so its values decide."""
    if plain := verdicts.header_like(table, TRANSACTION_ID):
        return plain
    header = verdicts.header_like(table, "id|ref|reference|(invoice|document|doc|voucher)(id|number|num|no|ref)")
    if header is None:
        return None
    as_transactions = pc.sum(pc.is_in(table.columns[header], ledger.transaction_ids)).as_py() or 0
    as_entities = pc.sum(pc.is_in(table.columns[header], ledger.entity_ids)).as_py() or 0
    return header if as_transactions > as_entities else None


def _labels(sheet: Sheet, ledger: Ledger) -> Labels:
    """The verdicts, by id or else by position. A transaction that is not listed, or has none, is unlabelled."""
    header = sheet.roles["verdict"]
    graph = ledger.graph
    yes, no, undecided = (verdicts.saying(sheet, header, words) for words in (verdicts.YES, verdicts.NO, verdicts.OPEN))
    decided = yes | no
    sheet.reject(~(decided | undecided), header, "{value} is not a verdict.", "Write improper or proper, or 1 or 0.")
    rows = np.arange(len(yes))
    if "id" in sheet.roles:
        rows = verdicts.rows_with_ids(sheet, sheet.roles["id"], ledger)
        remedy = "Check the id, with its letter case and any leading zeros."
        sheet.reject(decided & (rows < 0), sheet.roles["id"], "There is no transaction {value}.", remedy)
        times_decided = np.bincount(rows[decided] + 1, minlength=graph.row_count + 1)[rows + 1]
        repeated = decided & (rows >= 0) & (times_decided > 1)
        sheet.reject(repeated, sheet.roles["id"], "{value} is listed more than once.", "Keep one row.")
    parts = verdicts.improper_amounts(sheet, graph.amount[rows], ledger.currency)
    sheet.reading.stop_at_problems()
    labelled, improper = np.zeros((2, graph.row_count), bool)
    labels = Labels(labelled, improper, np.zeros(graph.row_count))
    labels.labelled[rows[decided]] = True
    labels.improper[rows[yes]] = True
    labels.amount[rows[yes]] = np.where(np.isnan(parts), graph.amount[rows], parts)[yes]
    return labels


def _corrupt(sheet: Sheet, ledger: Ledger) -> Flags:
    """One flag for each of the ledger's entities. Every entity that has a transaction must be listed."""
    sheet.reading.stop_at_problems()
    header = sheet.roles["corrupt"]
    yes, no = (verdicts.saying(sheet, header, words) for words in (verdicts.YES, verdicts.NO))
    sheet.reject(~yes & ~no, header, "{value} is neither yes nor no.", "Write 1 for corrupt and 0 for legitimate.")

    ids = canonical(sheet.column("entity"))
    in_any_case = pc.index_in(pc.utf8_lower(ids), value_set=pc.utf8_lower(ledger.entity_ids))
    entity_of = pc.coalesce(pc.index_in(ids, value_set=ledger.entity_ids), in_any_case, -1).to_numpy()
    corrupt, legitimate = (np.isin(np.arange(ledger.graph.entity_count), entity_of[rows]) for rows in (yes, no))
    torn = (entity_of >= 0) & (corrupt & legitimate)[entity_of]
    sheet.reject(torn, sheet.roles["entity"], "{value} is listed as both corrupt and legitimate.", "Keep one row.")
    sheet.reading.stop_at_problems()
    if len(missing := np.flatnonzero(~corrupt & ~legitimate & (ledger.graph.degree > 0))):
        fault = f'{len(missing):,} of the entities are not listed, such as "{ledger.entity_id(missing[0])}".'
        raise refusal(sheet.table.name, fault, "List every entity, with 1 for corrupt and 0 for legitimate.")
    return corrupt
