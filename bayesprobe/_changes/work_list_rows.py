"""Which of the case's transactions each row of a work list is. An id alone could as well be another case's."""

import re
from collections import defaultdict

import networkx as nx
import numpy as np
import pandas as pd
import pyarrow.compute as pc

from bayesprobe._cases.case import Case
from bayesprobe._changes import overlap
from bayesprobe._changes.work_list_columns import is_saved_form
from bayesprobe._ingest.reading import Sheet
from bayesprobe._ingest.text_columns import is_blank, text_array
from bayesprobe._ingest.values import date_text, verdicts
from bayesprobe._ingest.values.numbers import NumberColumn
from bayesprobe._network import names
from bayesprobe._network.graph import ENDS, Flags, Indices
from bayesprobe._network.ledger import Ledger
from bayesprobe._numbers import counted, money
from bayesprobe._wording.lists import first_few
from bayesprobe._wording.models import role_in_words
from bayesprobe._work import events

_ROUNDED = re.compile(r"\d([.,]\d+)?E\+\d+", re.IGNORECASE)  # what a spreadsheet makes of a long number
_AS_TEXT = "Format the column as text"
_ANOTHER_CASE = "Check that the list is from this case."
_HALF_A_CENT = 0.005001
_TELLING_ROLES = {"target", "target_name", "amount"}  # a payer shows little, since many ledgers have only one


def rows_named(case: Case, sheet: Sheet, exact: Indices, wanted: Flags) -> Indices:
    """The case's row for each line, or -1. A wanted line is rejected unless its id, parties and amount all fit.

    `exact` are the rows that the ids name as they are written.
    """
    header = sheet.roles["transaction_id"]
    rows = _with_zeros_put_back(case, sheet, exact, wanted)
    for at in np.flatnonzero(wanted & (rows < 0) & ~sheet.bad).tolist():
        sheet.reject_row(at, header, *_why_unknown(sheet.table.cell(header, at)))

    _check_parties(case, sheet, rows, wanted)
    if "amount" in sheet.roles:
        _check_amounts(case, sheet, rows, wanted)
    if not sheet.roles.keys() & _TELLING_ROLES:
        sheet.notice("it has no payees or amounts, so only its ids could be checked against this case.")
    elif "date" in sheet.roles and "date" in case.ledger.transactions:  # without those, a date may be the audit's
        _check_dates(case, sheet, rows, wanted)
    if "rank" not in sheet.roles:
        _notice_shared_ids(case, sheet, rows, wanted)
    if len(mended := np.flatnonzero((rows != exact) & ~sheet.bad)):
        example = f'"{sheet.table.cell(header, mended[0])}" as "{case.ledger.transaction_id(rows[mended[0]])}"'
        sheet.notice(f"{counted(len(mended), 'id')} had lost leading zeros, but the rest of the row agrees: {example}.")
    return rows


def _why_unknown(cell: str) -> tuple[str, str]:
    """The fault and its remedy."""
    if not cell:
        return "The id is blank.", "Fill it in, or clear the row."
    if _ROUNDED.fullmatch(cell):
        return "A spreadsheet has rounded the id to {value}.", f"{_AS_TEXT}, and type it again."
    return "There is no transaction {value}.", f"Check that a spreadsheet has not changed the id. {_ANOTHER_CASE}"


def _with_zeros_put_back(case: Case, sheet: Sheet, exact: Indices, wanted: Flags) -> Indices:
    """`exact`, with the rows of ids that lost their zeros, where one id fits and the line has more to check it by."""
    rows = exact.copy()
    header = sheet.roles["transaction_id"]
    telling = [sheet.roles[role] for role in sheet.roles.keys() & _TELLING_ROLES]
    for at, candidates in _with_zeros_lost(case, sheet, wanted & (exact < 0)).items():
        if len(candidates) == 1 and any(sheet.table.cell(column, at) for column in telling):
            rows[at] = candidates[0]
        else:
            meant = " or ".join(f'"{case.ledger.transaction_id(row)}"' for row in candidates[:3])
            fault = f"There is no transaction {{value}}. It may be {meant}, with other leading zeros."
            sheet.reject_row(at, header, fault, f"{_AS_TEXT}, and type the id with its zeros.")
    return rows


def _with_zeros_lost(case: Case, sheet: Sheet, unknown: Flags) -> dict[int, list[int]]:
    """For each line, the case's rows whose ids are the same but for leading zeros."""
    ids = sheet.table.columns[sheet.roles["transaction_id"]]
    lines = np.flatnonzero(unknown & ~is_blank(ids))
    if not len(lines):
        return {}
    bare = pc.utf8_ltrim(ids.take(lines), "0")
    known = pc.utf8_ltrim(case.ledger.transaction_ids, "0")
    rows_of = defaultdict(list)
    for row in np.flatnonzero(np.asarray(pc.is_in(known, bare))).tolist():
        rows_of[known[row].as_py()].append(row)
    return {at: rows_of[text] for at, text in zip(lines.tolist(), bare.to_pylist(), strict=True) if text in rows_of}


def _check_parties(case: Case, sheet: Sheet, rows: Indices, wanted: Flags) -> None:
    ledger = case.casework.footing.as_written
    # The list may have been written during a merge that has since been taken apart.
    ever_merged = nx.Graph((each.entity, each.other) for _, each in case.entries if isinstance(each, events.Merged))
    for side, parties in zip(ENDS, (ledger.graph.source, ledger.graph.target), strict=True):
        for header in filter(None, map(sheet.roles.get, (side, f"{side}_name"))):
            cells = sheet.table.columns[header].to_pylist()
            for at in np.flatnonzero(wanted & ~sheet.bad).tolist():
                party = int(parties[rows[at]])
                ids = nx.node_connected_component(ever_merged, party) if party in ever_merged else {party}
                if not any(_is_called(case, entity, cells[at]) for entity in ids if entity < ledger.graph.entity_count):
                    fault = (
                        f"The {role_in_words(side)} is {{value}}, but that of transaction "
                        f'"{ledger.transaction_id(rows[at])}" is {ledger.label_with_id(party)}.'
                    )
                    sheet.reject_row(at, header, fault, f"{_what_to_check(case, rows[at])} Or clear the cell.")


def _is_called(case: Case, entity: int, cell: str) -> bool:
    ledger = case.ledger
    entity_id = ledger.entity_id(entity)
    if not cell or (_ROUNDED.fullmatch(cell) and entity_id.isdecimal()):
        return True
    if cell in (entity_id, ledger.label(entity)) or is_saved_form(cell, ledger.label(entity)):
        return True
    name = ledger.entities["name"].iat[entity] if "name" in ledger.entities else ""
    written, *known = names.plain(text_array([cell, entity_id, name, f"{name} ({entity_id})"])).to_pylist()
    return written.lstrip("0") in {each.lstrip("0") for each in known if each} or is_saved_form(cell, entity_id)


def _check_amounts(case: Case, sheet: Sheet, rows: Indices, wanted: Flags) -> None:
    """Rejects the lines whose amount is not their transaction's under either decimal mark."""
    header = sheet.roles["amount"]
    ledger = case.casework.footing.as_written
    column = NumberColumn(sheet, header)
    whole = ledger.graph.amount[rows]
    written = np.abs([column.values(mark) for mark in ".,"])
    # A spreadsheet saves a sum as it shows it, which may be without its cents.
    agrees = (np.abs(written - whole) <= np.where(written % 1 == 0, 0.5, _HALF_A_CENT)).any(axis=0)
    is_cancelled = np.isin(rows, list(case.casework.footing.cancelled))  # refused later, with the better reason
    for at in np.flatnonzero(wanted & ~sheet.bad & ~agrees & ~is_blank(column.text) & ~is_cancelled).tolist():
        amount = money(whole[at], case.ledger.currency)
        fault = f'The amount is {{value}}, but that of transaction "{ledger.transaction_id(rows[at])}" is {amount}.'
        remedy = f"{_what_to_check(case, rows[at])} If only a part was improper, write that under improper_amount."
        sheet.reject_row(at, header, fault, remedy)
    verdicts.check_currency(sheet, header, column.currencies(), case.ledger.currency, wanted)


def _check_dates(case: Case, sheet: Sheet, rows: Indices, wanted: Flags) -> None:
    header = sheet.roles["date"]
    lines = np.flatnonzero(wanted & ~sheet.bad)
    for at, paid in zip(lines.tolist(), case.ledger.transactions["date"].iloc[rows[lines]], strict=True):
        if not pd.isna(paid) and not date_text.could_be(sheet.table.cell(header, at), paid):
            name = case.ledger.transaction_id(rows[at])
            fault = f'The date is {{value}}, but that of transaction "{name}" is {paid:%Y-%m-%d}.'
            otherwise = "If it is not the payment's date, choose no such column (--column date=)."
            sheet.reject_row(at, header, fault, f"{_what_to_check(case, rows[at])} {otherwise}")


def _later_namesakes(ledger: Ledger) -> dict[str, list[str]]:
    """For each id that the files wrote on several rows, the ids that the later ones were given."""
    ids = ledger.transactions["transaction_id"]
    written = overlap.written_ids(ledger)
    return ids[ids != written].groupby(written[ids != written]).agg(list).to_dict()


def _what_to_check(case: Case, row: int) -> str:
    others = case.ledger.derived(_later_namesakes).get(case.ledger.transaction_id(row))
    return f"If you mean a later one with that number, write its id: {first_few(others)}." if others else _ANOTHER_CASE


def _notice_shared_ids(case: Case, sheet: Sheet, rows: Indices, wanted: Flags) -> None:
    namesakes = case.ledger.derived(_later_namesakes)
    ids = case.ledger.transaction_ids.take(rows[wanted & ~sheet.bad]).to_pylist()
    if shared := [each for each in ids if each in namesakes]:
        sheet.notice(
            f"several transactions were written with the number {first_few(shared)}. The first of them is taken; the "
            f"others have ids such as {namesakes[shared[0]][0]}."
        )
