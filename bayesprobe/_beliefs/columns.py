"""Which columns a model learns from, and which to warn of."""

from bayesprobe._beliefs.model import Model
from bayesprobe._network.columns import Column, entity_columns
from bayesprobe._network.ledger import Ledger


def used_of_entities(ledger: Ledger, model: Model) -> list[Column]:
    columns = entity_columns(ledger) if model.learn else []
    return [column for column in columns if not column.unsuitable and column.header not in model.ignore]


def answer_warnings(ledger: Ledger, model: Model) -> list[str]:
    return [
        f'Learning uses the column "{column.header}", which looks like the answer. If it was filled in after audits, '
        "results will flatter the model: ignore it (--ignore)."
        for column in used_of_entities(ledger, model)
        if column.looks_like_answer
    ]
