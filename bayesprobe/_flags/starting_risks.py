"""How red flags move the starting risk of the entities that have no score."""

import numpy as np
from scipy import special

from bayesprobe._flags.registry import RedFlags, flags_found, flags_of
from bayesprobe._network.graph import Floats, Indices
from bayesprobe._network.ledger import Ledger
from bayesprobe._network.notices import Kind

# Published evidence for red flags is thin, so each counts for little, and alike. Learning then weighs them.
ODDS_FOR_EACH = 2.5
MOST_COUNTED = 3


def spread_priors(ledger: Ledger, average: float) -> Floats:
    """The ledger's priors, with those of the entities that have no score spread by their flags about `average`."""
    from scipy.optimize import brentq  # slow to load, and only needed here

    priors = ledger.graph.prior.copy()
    counts = _counts(ledger, flags_of(ledger))
    if counts.any() and 0 < average < 1:
        shares = np.bincount(counts) / len(counts)
        raised = special.logit(average) + np.log(ODDS_FOR_EACH) * np.arange(len(shares))
        level = brentq(lambda level: shares @ special.expit(raised + level) - average, -10, 1, xtol=1e-14)
        priors[ledger.unscored] = special.expit(raised + level)[counts]
    return priors


def without_dismissed(ledger: Ledger) -> Floats:
    """The priors of a ledger as it was read, less what each dismissed flag had added."""
    priors = ledger.graph.prior.copy()
    if ledger.has_notice(Kind.RED_FLAGS):
        lost = _counts(ledger, flags_found(ledger)) - _counts(ledger, flags_of(ledger))
        lowered = ledger.unscored[lost > 0]
        priors[lowered] = special.expit(special.logit(priors[lowered]) - np.log(ODDS_FOR_EACH) * lost[lost > 0])
    return priors


def _counts(ledger: Ledger, flags: RedFlags) -> Indices:
    return np.minimum(flags.telling[ledger.unscored].sum(axis=1), MOST_COUNTED)
