"""What to leave out, from ids and values as a person gives them."""

from collections.abc import Iterable

from bayesprobe._changes.lookup import entity_named
from bayesprobe._errors import AuditError
from bayesprobe._network.ledger import Ledger
from bayesprobe._work import scope
from bayesprobe._work.events import LeftOut


def leaving_out(
    ledger: Ledger, entities: Iterable[str], transactions: Iterable[str], where: Iterable[tuple[str, str]], reason: str
) -> LeftOut:
    return LeftOut(
        reason.strip(),
        tuple(dict.fromkeys(_party(ledger, str(each)) for each in entities)),
        tuple(dict.fromkeys(map(ledger.row_of, transactions))),
        tuple(dict.fromkeys((scope.header_named(ledger, str(name)), str(value).strip()) for name, value in where)),
    )


def _party(ledger: Ledger, given: str) -> int:
    """The entity with this id, or else the only one with this name."""
    try:
        return entity_named(ledger, given.strip())
    except AuditError:
        named = [at for at, label in enumerate(ledger.labels.to_pylist()) if label.lower() == given.strip().lower()]
        if len(named) != 1:
            raise
        return named[0]
