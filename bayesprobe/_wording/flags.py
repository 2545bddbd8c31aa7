"""Red flags, and what has been done about them. They are leads, never findings."""

from collections import defaultdict

import numpy as np

from bayesprobe._flags import FLAGS
from bayesprobe._network.ledger import Dismissal, Ledger
from bayesprobe._wording.lists import first_few, listed
from bayesprobe._wording.results import in_counts
from bayesprobe._work.casework import Casework
from bayesprobe._work.events import FlagDismissed
from bayesprobe._work.flag_review import Review


def extent(ledger: Ledger, dismissal: Dismissal | FlagDismissed) -> str:
    """Empty for the whole kind."""
    rows = first_few([ledger.transaction_id(row) for row in dismissal.rows], 50)
    parties = first_few([ledger.label_with_id(entity) for entity in dismissal.entities], 50)
    return " and ".join(filter(None, [rows and f"on {rows}", parties and f"for {parties}"]))


def dismissed(ledger: Ledger, dismissal: Dismissal | FlagDismissed) -> str:
    flag, where = f'the red flag "{FLAGS[dismissal.flag].headline}"', extent(ledger, dismissal)
    return f"Dismissed {flag} {where}." if where else f"Switched off {flag}."


def status(casework: Casework, review: Review, at: int) -> str:
    """One of a few fixed words, which programs read too."""
    row = int(review.hits.rows[at])
    if review.is_open[at]:
        return "open"
    if row in casework.results.by_row:
        return casework.results.by_row[row].value
    return "dismissed" if review.dismissed_in[at] else "cancelled" if casework.state.cancelled[row] else "left out"


def progress(review: Review) -> str:
    """Such as "1 fraud, 2 proper, 4 dismissed, 30 open"."""
    still_open, dismissed = int(review.is_open.sum()), int(np.count_nonzero(review.dismissed_in))
    others = len(review.is_open) - still_open - dismissed - review.results.total()
    if review.switched_off_in:
        return ", ".join(filter(None, [in_counts(review.results), "switched off"]))
    closed = [
        f"{count:,} {how}" for count, how in ((dismissed, "dismissed"), (others, "left out or cancelled")) if count
    ]
    return ", ".join(filter(None, [in_counts(review.results), *closed, f"{still_open:,} open"]))


def not_raised(ledger: Ledger, reviews: list[Review]) -> list[str]:
    """Which kinds found nothing, and which could not look."""
    by_cause = defaultdict(list)
    for flag in (each.flag for each in reviews if not len(each.hits.rows)):
        by_cause[None if flag.needs.is_met(ledger) else flag.needs].append(f'"{flag.headline}"')
    return [
        f"There was no test for {listed(names)}, since {need.value}."
        if need
        else f"Nothing was flagged as {listed(names, 'or')}."
        for need, names in by_cause.items()
    ]
