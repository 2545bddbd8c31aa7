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
    """The rows and parties that a dismissal covers. It is empty if the whole kind was switched off."""
    rows = first_few([ledger.transaction_id(row) for row in dismissal.rows], 50)
    parties = first_few([ledger.label_with_id(entity) for entity in dismissal.entities], 50)
    return " and ".join(filter(None, [rows and f"on {rows}", parties and f"for {parties}"]))


def dismissed(ledger: Ledger, dismissal: Dismissal | FlagDismissed) -> str:
    flag = f'the red flag "{FLAGS[dismissal.flag].headline}"'
    where = extent(ledger, dismissal)
    return f"Dismissed {flag} {where}." if where else f"Switched off {flag}."


def status(casework: Casework, review: Review, at: int) -> str:
    """What became of one hit, as one of a few fixed words that programs read too."""
    row = int(review.hits.rows[at])
    if review.is_open[at]:
        return "open"
    if row in casework.results.by_row:
        return casework.results.by_row[row].value
    if review.dismissed_in[at]:
        return "dismissed"
    return "cancelled" if casework.state.cancelled[row] else "left out"


def progress(review: Review) -> str:
    """Such as "1 fraud, 2 proper, 4 dismissed, 30 open"."""
    if review.switched_off_in:
        return ", ".join(filter(None, [in_counts(review.results), "switched off"]))
    still_open = int(review.is_open.sum())
    counts = {"dismissed": int(np.count_nonzero(review.dismissed_in))}
    counts["left out or cancelled"] = len(review.is_open) - still_open - counts["dismissed"] - review.results.total()
    closed = [f"{count:,} {how}" for how, count in counts.items() if count]
    return ", ".join(filter(None, [in_counts(review.results), *closed, f"{still_open:,} open"]))


def not_raised(ledger: Ledger, reviews: list[Review]) -> list[str]:
    """Which kinds found nothing, and which could not look."""
    by_cause = defaultdict(list)
    for flag in (review.flag for review in reviews if not len(review.hits.rows)):
        by_cause[None if flag.needs.is_met(ledger) else flag.needs].append(f'"{flag.headline}"')
    return [
        f"There was no test for {listed(names)}, since {need.value}."
        if need
        else f"Nothing was flagged as {listed(names, 'or')}."
        for need, names in by_cause.items()
    ]
