"""How red flags move the starting risk of the entities that have no score."""

import numpy as np
from scipy import special

from bayesprobe._flags.registry import flags_found, flags_of
from bayesprobe._network.graph import Floats
from bayesprobe._network.ledger import Ledger
from bayesprobe._network.notices import Kind

# Published evidence for red flags is thin, so each counts for little, and alike. Learning then weighs them.
ODDS_FOR_EACH, MOST_COUNTED = 2.5, 3


def spread_priors(ledger: Ledger, average: float) -> Floats:
    """The ledger's priors, with those of the entities that have no score spread by their flags about `average`."""
    from scipy.optimize import brentq  # slow to load, and only needed here

    priors, counts = ledger.graph.prior.copy(), flags_of(ledger).telling[ledger.unscored].sum(axis=1)
    if counts.any() and 0 < average < 1:
        counts = np.minimum(counts, MOST_COUNTED)
        shares = np.bincount(counts) / len(counts)
        raised = special.logit(average) + np.log(ODDS_FOR_EACH) * np.arange(len(shares))
        level = brentq(lambda level: shares @ special.expit(raised + level) - average, -10, 1, xtol=1e-14)
        priors[ledger.unscored] = special.expit(raised + level)[counts]
    return priors


def without_dismissed(ledger: Ledger) -> Floats:
    """The priors of a ledger as it was read, less what each dismissed flag had added."""
    priors, unscored = ledger.graph.prior.copy(), ledger.unscored
    if ledger.has_notice(Kind.RED_FLAGS):
        had, has = (
            found(ledger).telling[unscored].sum(axis=1).clip(0, MOST_COUNTED) for found in (flags_found, flags_of)
        )
        lost = unscored[has < had]
        priors[lost] = special.expit(special.logit(priors[lost]) - np.log(ODDS_FOR_EACH) * (had - has)[has < had])
    return priors
