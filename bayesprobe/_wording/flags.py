"""Red flags, and what has been done about them. They are leads, never findings."""

from bayesprobe._flags import FLAGS
from bayesprobe._network.ledger import Dismissal, Ledger
from bayesprobe._wording.reasons import first_few
from bayesprobe._work.events import FlagDismissed


def extent(ledger: Ledger, dismissal: Dismissal | FlagDismissed) -> str:
    """Empty for the whole kind."""
    rows = first_few([ledger.transaction_id(row) for row in dismissal.rows], 50)
    parties = first_few([ledger.label_with_id(entity) for entity in dismissal.entities], 50)
    return " and ".join(filter(None, [rows and f"on {rows}", parties and f"for {parties}"]))


def dismissed(ledger: Ledger, dismissal: Dismissal | FlagDismissed) -> str:
    flag, where = f'the red flag "{FLAGS[dismissal.flag].headline}"', extent(ledger, dismissal)
    return f"Dismissed {flag} {where}." if where else f"Switched off {flag}."
