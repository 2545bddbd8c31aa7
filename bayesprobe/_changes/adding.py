"""Next month's transactions."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from bayesprobe._cases import files
from bayesprobe._cases.case import Case
from bayesprobe._changes import overlap
from bayesprobe._changes.change import Change, effect_on_totals
from bayesprobe._changes.lookup import entities_named
from bayesprobe._errors import InputError, Problem
from bayesprobe._ingest import limits, settings
from bayesprobe._ingest.options import FileOptions, ReadOptions
from bayesprobe._network.graph import NOBODY, Flags, Indices
from bayesprobe._network.ledger import Ledger
from bayesprobe._network.notices import Kind, Notice
from bayesprobe._network.revising import Addition
from bayesprobe._numbers import counted, money
from bayesprobe._wording import estimates
from bayesprobe._wording.models import role_in_words
from bayesprobe._work import events, figures

_ENTITY_ROLES = ("entity", "prior", "name")


def how_to_read(case: Case, given: dict[str, Any], has_entities: bool) -> tuple[ReadOptions, FileOptions]:
    """The case's own settings, under any that are given now. Bad rows are left out only if that is asked for again."""
    kept = settings.recalled(case.ledger.settings)
    columns = {
        role: choice for role, choice in kept.options.columns.items() if has_entities or role not in _ENTITY_ROLES
    }
    columns |= given.get("columns", {})
    own = {"skip_bad_rows": False, **given, "columns": columns, "parties": tuple(case.ledger.graph.further)}
    return replace(kept.options, **own), kept.file


def add_transactions(case: Case, incoming: Ledger, has_default_prior: bool) -> Change:
    """`incoming` was read with some default prior, since most of its entities have their scores in the case."""
    ledger, file = case.casework.footing.as_written, incoming.inputs[0].name
    _check_fits(case, incoming)
    number_of = entities_named(ledger, incoming.entity_ids)
    is_new = number_of < 0
    number_of[is_new] = ledger.graph.entity_count + np.arange(is_new.sum())
    parties = np.append(number_of, NOBODY)[incoming.graph.parties_of(slice(None))]
    found = overlap.find_overlap(ledger, incoming, parties)
    if found.changed:
        problems = [_changed(ledger, incoming, parties, *pair) for pair in found.changed[:1000]]
        raise InputError(
            f"{counted(len(found.changed), 'known id has', 'known ids have')} other values now. Nothing was added.",
            problems,
        )
    rows, skipped = np.flatnonzero(~found.known), int(found.known.sum())
    if not len(rows):
        return Change(
            case, [f"All {counted(skipped, 'row')} of {file} are already in the case. There is nothing to add."]
        )

    is_unscored = np.isin(np.arange(len(is_new)), incoming.unscored)
    if not has_default_prior and (lacking := np.flatnonzero(is_new & is_unscored)).size:
        fault = (
            f"{counted(len(lacking), 'new entity has', 'new entities have')} no prior, such as "
            f'"{incoming.entity_id(lacking[0])}".'
        )
        raise limits.refusal(file, fault, "List them in an entities file, or set a default prior (--default-prior).")
    addition = _addition(ledger, incoming, rows, parties, is_new, is_unscored, found)
    packed = files.pack_addition(addition)
    event = events.TransactionsAdded(incoming.inputs, tuple(packed), len(rows), skipped)
    return Change(
        case,
        _preview(case, case.after([event], packed), skipped),
        [event],
        packed,
        [notice.text for notice in addition.notices],
    )


def _check_fits(case: Case, incoming: Ledger) -> None:
    file, currency = incoming.inputs[0].name, case.inputs.ledger.currency
    limits.check_rows(f"With {file}, the case", case.ledger.graph.row_count + incoming.graph.row_count)
    if incoming.currency and currency and incoming.currency not in (currency, case.ledger.currency):
        fault = f"The amounts are in {incoming.currency}, but the case's are in {currency}."
        raise limits.refusal(file, fault, "Convert them, or start another case.")


def _changed(ledger: Ledger, incoming: Ledger, parties: Indices, row: int, known: int) -> Problem:
    differing = [
        role for at, role in enumerate(ledger.graph.roles) if parties[at, row] != ledger.graph.parties(known)[at]
    ]
    differing += [
        h
        for h in ("amount", "date", "cost")
        if h in ledger.transactions
        and h in incoming.transactions
        and str(ledger.transactions[h].iat[known]) != str(incoming.transactions[h].iat[row])
    ]
    header = differing[0] if differing else "amount"
    was, now = (
        str(each.transactions[header].iat[at]).removesuffix(" 00:00:00")
        for each, at in ((ledger, known), (incoming, row))
    )
    change = f'{role_in_words(header)} "{was}", and here "{now}"' if differing else "the opposite sign"
    fault = f'Transaction "{ledger.transaction_id(known)}" is in the case with {change}.'
    remedy = (
        "Remove the row or give it a new id. If ids start again in each export, ignore them (--column transaction_id=)."
    )
    line = None if incoming.lines is None else int(incoming.lines[row])
    return Problem(incoming.inputs[0].name, line, header, now, fault, remedy)


def _addition(
    ledger: Ledger,
    incoming: Ledger,
    rows: Indices,
    parties: Indices,
    is_new: Flags,
    is_unscored: Flags,
    found: overlap.Overlap,
) -> Addition:
    file, entities = incoming.inputs[0].name, incoming.entities[is_new].reset_index(drop=True)
    all_ids = pa.array(pd.concat([ledger.entities["entity"], entities["entity"], pd.Series([""], dtype="str")]))
    transactions = incoming.transactions.iloc[rows].reset_index(drop=True)
    for role, line in zip(ledger.graph.roles, parties[:, rows], strict=True):  # spelled as the case spells them
        transactions[role] = pd.array(all_ids.take(line % len(all_ids)), "str")
    _make_ids_unique(ledger, incoming, transactions, rows)
    # What the reader says of default priors counts entities that the case has already.
    passed_over = {Kind.DEFAULT_PRIOR, Kind.RED_FLAGS} | (set() if overlap.is_numbered(ledger) else {Kind.NUMBERED})
    kept, notices = [notice for notice in incoming.notices if notice.kind not in passed_over], []
    if unscored := int(np.sum(is_new & is_unscored)):
        notices.append(
            f"{file}: {counted(unscored, 'new entity has', 'new entities have')} no score, and got the default."
        )
    if np.any(~is_new & ~is_unscored):
        notices.append(f"{file}: entities that were already in the case kept their scores.")
    if found.known.any() and overlap.is_numbered(incoming) and "date" not in transactions:
        notices.append(f"{file} has no ids and no dates, so a row just like one in the case was taken to be that one.")
    if found.look_alikes:
        notices.append(
            f"{file}: {counted(found.look_alikes, 'row')} added that match one in the case but for a further column."
        )
    marked = np.flatnonzero(np.isin(rows, incoming.negative_rows)), np.flatnonzero(is_unscored[is_new])
    return Addition(transactions, entities, incoming.inputs, (*kept, *map(Notice, notices)), incoming.left_out, *marked)


def _make_ids_unique(ledger: Ledger, incoming: Ledger, transactions: pd.DataFrame, rows: Indices) -> None:
    if overlap.is_numbered(incoming):
        transactions["transaction_id"] = pd.Series(ledger.graph.row_count + 1 + np.arange(len(rows))).astype("str")
    elif overlap.WRITTEN_ID in ledger.transactions or overlap.WRITTEN_ID in transactions:
        transactions[overlap.WRITTEN_ID] = overlap.written_ids(incoming).iloc[rows].to_numpy()
    ids = transactions["transaction_id"]
    while True:
        taken = ledger.transactions["transaction_id"]
        clashing = ids.isin(taken[np.asarray(pc.is_in(ledger.transaction_ids, pa.array(ids)))]) | ids.duplicated()
        if not clashing.any():
            return
        if overlap.WRITTEN_ID not in transactions:
            transactions[overlap.WRITTEN_ID] = ids
        ids = transactions["transaction_id"] = ids.where(~clashing, ids + "+")


def _preview(before: Case, after: Case, skipped: int) -> list[str]:
    old, new, currency = before.ledger.graph, after.ledger.graph, before.ledger.currency
    worth, expected = new.amount[old.row_count :].sum(), figures.expected_by_row(after.state)[old.row_count :].sum()
    of_corrupt = figures.unaudited_of_corrupt(after.state)
    of_corrupt = of_corrupt[of_corrupt >= old.row_count]
    sentences = [
        f"This adds {counted(new.row_count - old.row_count, 'transaction')} worth {money(worth, currency)}, and "
        f"{counted(new.entity_count - old.entity_count, 'entity', 'entities')}. "
        f"{counted(skipped, 'row is', 'rows are')} already in the case, and skipped.",
        f"Findings carry over: {len(of_corrupt):,} of the new transactions, worth "
        f"{money(new.amount[of_corrupt].sum(), currency)}, "
        f"have a party found corrupt. The model expects about {estimates.about(expected, currency)} of fraud in the "
        "new rows.",
        effect_on_totals(before, after),
    ]
    return [*sentences, "They lie outside the random sample."] if before.casework.sample else sentences
