"""Which columns a model learns from, and which to warn of."""

from bayesprobe._beliefs.model import Model
from bayesprobe._network.columns import Column, entity_columns, transaction_columns
from bayesprobe._network.ledger import Ledger


def used_of_entities(ledger: Ledger, model: Model) -> list[Column]:
    columns = entity_columns(ledger) if model.learn else []
    return [column for column in columns if not column.unsuitable and column.header not in model.ignore]


def has_row_signals(model: Model) -> bool:
    """Whether transaction signals can move any chance. None moves a rate of exactly 0 or 1."""
    return model.transaction_signals and (model.hit_rate, model.background_rate) != (1, 0)


def used_of_transactions(ledger: Ledger, model: Model) -> list[Column]:
    columns = transaction_columns(ledger) if has_row_signals(model) else []
    allowed = [column for column in columns if not column.needs_permission or column.header in model.allow]
    return [column for column in allowed if not column.unsuitable and column.header not in model.ignore]


def column_warnings(ledger: Ledger, model: Model) -> list[str]:
    """Warnings of columns that would flatter the model or be unlawful, and of settings that have no effect."""
    used = [*used_of_entities(ledger, model), *used_of_transactions(ledger, model)]
    warnings = [
        f'Learning uses the column "{column.header}", which looks like the answer. If it was filled in after audits, '
        "results will flatter the model: ignore it (--ignore)."
        for column in used
        if column.looks_like_answer
    ]
    warnings += [
        f'The column "{column.header}" looks like a protected trait. Choosing audits by it may be unlawful.'
        for column in used
        if column.looks_protected
    ]
    if not model.transaction_signals:
        for header in filter(None, (ledger.score_header, *model.allow)):
            warnings.append(f'"{header}" counts only with transaction signals (--transaction-signals).')
        return warnings
    if not has_row_signals(model):
        warnings.append(
            "With a hit rate of 1 and a background rate of 0 the parties alone decide, so transaction signals move no "
            "chance. Give other rates (--hit-rate, --background-rate)."
        )
    refused = [each for each in transaction_columns(ledger) if each.unsuitable and each.header in model.allow]
    return warnings + [f'The column "{each.header}" is not used, because {each.unsuitable}.' for each in refused]


def held_back(ledger: Ledger, model: Model) -> list[str]:
    """Why each column of the transactions that was not asked about is unused."""
    reasons = []
    for column in transaction_columns(ledger) if has_row_signals(model) else ():
        if not column.unsuitable and column.needs_permission and column.header not in (*model.allow, *model.ignore):
            what = "the answer" if column.looks_like_answer else "a protected trait"
            reasons.append(f'"{column.header}" looks like {what}, so it is not used unless you allow it (--allow).')
    return reasons
