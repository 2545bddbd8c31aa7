"""Adding a later export's transactions to a case."""

from dataclasses import replace
from typing import Any

import numpy as np
from msgspec import structs

from bayesprobe._beliefs.columns import used_of_transactions
from bayesprobe._cases import files
from bayesprobe._cases.case import Case
from bayesprobe._changes.batch import Batch
from bayesprobe._changes.change import Change, effect_on_totals
from bayesprobe._errors import InputError
from bayesprobe._ingest import limits, settings
from bayesprobe._ingest.options import FileOptions, ReadOptions
from bayesprobe._ingest.table.columns import quoted
from bayesprobe._ingest.values.currencies import may_be_same
from bayesprobe._network.columns import entity_columns
from bayesprobe._network.ledger import WRITTEN_ID, Ledger
from bayesprobe._numbers import counted, money
from bayesprobe._wording import estimates
from bayesprobe._wording.lists import first_few
from bayesprobe._work import events, figures

_ENTITY_ROLES = ("entity", "prior", "name")


class IdsChanged(InputError):
    """Known ids have other values. The analyst may say that their rows are new transactions all the same."""


def how_to_read(case: Case, given: dict[str, Any], has_entities: bool) -> tuple[ReadOptions, FileOptions]:
    """The settings for a later file: the case's own, overridden by any that are `given` now."""
    kept = settings.recalled(case.ledger.settings)
    kept_columns = kept.options.columns.items()
    given_columns = given.get("columns", {})
    columns = {role: choice for role, choice in kept_columns if has_entities or role not in _ENTITY_ROLES}
    afresh: dict[str, Any] = {"skip_bad_rows": False, "drop_totals": False}  # leaving rows out must be asked for again
    if "sign" in given_columns:
        afresh["money_in"] = None
    overrides = {**afresh, **given, "columns": columns | given_columns, "parties": tuple(case.ledger.graph.further)}
    return replace(kept.options, **overrides), kept.file


def add_transactions(case: Case, incoming: Ledger, has_default_prior: bool, as_new: bool = False) -> Change:
    """The change that adds the rows which the case lacks. Raises IdsChanged for altered rows, unless `as_new`.

    `incoming` is always read with some default prior, since most of its entities have their scores in the case.
    `has_default_prior` says whether the analyst gave one.
    """
    _check_fits(case, incoming)
    batch = Batch(case, incoming)
    if batch.changed and not as_new:
        known_ids = counted(len(batch.changed), "known id has", "known ids have")
        raise IdsChanged(f"{known_ids} other values now. Nothing was added.", batch.changed_problems())
    warnings = batch.warnings()
    if not len(batch.rows) and not batch.reversals.within_file:
        return Change(case, [_nothing_to_add(batch)], notices=batch.own_notices(), warnings=warnings)
    if not has_default_prior:
        _check_all_scored(batch, incoming)

    addition = batch.addition()
    packed = files.pack_addition(addition)
    added = len(batch.rows) - len(batch.reversals.of_case)
    event = events.TransactionsAdded(incoming.inputs, tuple(packed), added, batch.skipped, batch.cancelled())
    after = case.after([event], packed)
    if columns := _new_columns(case, after):
        event = structs.replace(event, ignored=columns)
        after = case.after([event], packed)
    notices = [notice.text for notice in addition.notices if notice.text not in warnings]
    return Change(case, _preview(case, after, event), [event], packed, notices, warnings)


def _nothing_to_add(batch: Batch) -> str:
    if not batch.skipped:
        return f"{batch.file} has nothing to add."
    are = "is" if batch.skipped == 1 else "are"
    return f"{counted(batch.skipped, 'row')} of {batch.file} {are} already in the case. There is nothing to add."


def _check_all_scored(batch: Batch, incoming: Ledger) -> None:
    if lacking := np.flatnonzero(batch.is_new_entity & batch.is_unscored).tolist():
        entities_have = counted(len(lacking), "new entity has", "new entities have")
        fault = f'{entities_have} no prior, such as "{incoming.entity_id(lacking[0])}".'
        remedy = "List them in an entities file, or set a default prior (--default-prior)."
        raise limits.refusal(batch.file, fault, remedy)


def _check_fits(case: Case, incoming: Ledger) -> None:
    file = incoming.inputs[0].name
    currency = case.ledger.currency or case.inputs.ledger.currency
    limits.check_rows(f"With {file}, the case", case.ledger.graph.row_count + incoming.graph.row_count)
    if not may_be_same(incoming.currency, currency) and incoming.currency != case.inputs.ledger.currency:
        fault = f"The amounts are in {incoming.currency}, but the case's are in {currency}."
        raise limits.refusal(file, fault, "Convert them, or start another case.")
    if incoming.score_header and not case.ledger.score_header:
        fault = f'"{incoming.score_header}" cannot be the score, because this case was started without one.'
        raise limits.refusal(file, fault, "Add the file with no score column, or start another case.")


def _new_columns(before: Case, after: Case) -> tuple[str, ...]:
    """The columns that the model could now use, and about which the analyst has never been asked."""

    def usable(case: Case) -> list[str]:
        of_rows = used_of_transactions(case.ledger, case.casework.footing.model)
        return [column.header for column in [*entity_columns(case.ledger), *of_rows] if not column.unsuitable]

    decided = {*usable(before), *before.casework.footing.model.ignore}
    unseen = [header for header in after.ledger.transactions if header not in before.ledger.transactions]
    unseen = [header for header in unseen if header not in ("date", WRITTEN_ID)]
    return tuple(header for header in dict.fromkeys([*usable(after), *unseen]) if header not in decided)


def _preview(before: Case, after: Case, event: events.TransactionsAdded) -> list[str]:
    outside = "The new transactions lie outside the random sample. They can have one of their own."
    sentences = [
        _what_is_added(before, after, event),
        _cancelled(before, event),
        _carried_over(before, after) if event.added else "",
        effect_on_totals(before, after),
        _not_learned_from(event),
        _left_out(before, after),
        outside if before.casework.samples and event.added else "",
    ]
    return list(filter(None, sentences))


def _what_is_added(before: Case, after: Case, event: events.TransactionsAdded) -> str:
    old, new = before.ledger.graph, after.ledger.graph
    worth = money(new.amount[old.row_count :].sum(), before.ledger.currency)
    what = f"{counted(event.added, 'transaction')} worth {worth}" if event.added else "no payment"
    if entities := new.entity_count - old.entity_count:
        what += f", and {counted(entities, 'entity', 'entities')}"
    skips = f" {counted(event.skipped, 'row is', 'rows are')} already in the case, and skipped."
    return f"This adds {what}.{skips if event.skipped else ''}"


def _left_out(before: Case, after: Case) -> str:
    count = int(after.state.left_out[before.ledger.graph.row_count :].sum())
    return f"Earlier entries leave out {count:,} of the new transactions." if count else ""


def _cancelled(case: Case, event: events.TransactionsAdded) -> str:
    payments = [payment for payment, _ in event.cancelled]
    if not payments:
        return ""
    names = first_few([case.ledger.transaction_id(row) for row in payments])
    return (
        f"Its reversals cancel {counted(len(payments), 'payment')} in the case, worth "
        f"{money(case.ledger.graph.amount[payments].sum(), case.ledger.currency)}: {names}. A cancelled "
        "payment counts as nothing, and is no longer suggested."
    )


def _carried_over(before: Case, after: Case) -> str:
    first_new = before.ledger.graph.row_count
    currency = before.ledger.currency
    of_corrupt = figures.unaudited_of_corrupt(after.state)
    of_corrupt = of_corrupt[of_corrupt >= first_new]
    expected = estimates.about(figures.expected_by_row(after.state)[first_new:].sum(), currency)
    findings = (
        f"Findings carry over: {len(of_corrupt):,} of the new transactions, worth "
        f"{money(after.ledger.graph.amount[of_corrupt].sum(), currency)}, have a party found corrupt. "
    )
    return f"{findings if len(of_corrupt) else ''}The model expects about {expected} of fraud in the new rows."


def _not_learned_from(event: events.TransactionsAdded) -> str:
    if not event.ignored:
        return ""
    columns = "column" if len(event.ignored) == 1 else "columns"
    return (
        f"Learning will not use the new {columns} {quoted(event.ignored)}, unless you choose that in the model's "
        "settings (--learn-from, on the command model)."
    )
