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


def without_dismissed(ledger: Ledger, priors: Floats) -> Floats:
    """An entity that has lost a flag starts no higher than its other flags put it. A score that was given stays."""
    if not ledger.dismissals or not ledger.has_notice(Kind.RED_FLAGS):
        return priors
    opening, unscored = ledger.graph.prior, ledger.unscored
    had, has = (found(ledger).telling[unscored].sum(axis=1) for found in (flags_found, flags_of))
    lost = (has < had) & (priors[unscored] == opening[unscored])
    ceiling = special.logit(opening[unscored].min()) + np.log(ODDS_FOR_EACH) * np.minimum(has[lost], MOST_COUNTED)
    lowered = priors.copy()
    lowered[unscored[lost]] = np.minimum(priors[unscored[lost]], special.expit(ceiling))
    return lowered
