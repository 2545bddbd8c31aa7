"""Learning how much of an improper transaction's amount is improper."""

from collections.abc import Collection, Mapping

import numpy as np
from scipy import sparse

from bayesprobe._beliefs.regression import Regression
from bayesprobe._beliefs.row_risk import FURTHEST
from bayesprobe._network.graph import Floats
from bayesprobe._signals import RowSignals

LEVEL_SPREAD = 0.7  # of the log share
FRAUDS_ASSUMED = 4
OF_SIGNAL_SPREADS = 0.5
PARTY_SPREAD = 1.0  # how much is skimmed is much a party's own habit
SCATTER, POWER = 0.5, 1.7  # a share's variance is this times its mean to that power
_STEPS = 20
_SETTLED = 0.01


def learned_shares(signals: RowSignals, shares: Mapping[int, float], errors: Collection[int]) -> tuple[float, Floats]:
    """The usual share, and the signals' weights on its log. The mean is what is fitted, since sums are wanted."""
    rows = sorted(shares)
    seen, is_error = np.array([shares[row] for row in rows]), np.array([row in errors for row in rows])
    # A slip says little about the size of a fraud, until slips are most of what is found.
    counts = np.where(is_error, (is_error.sum() / (len(rows) + FRAUDS_ASSUMED)) ** 2, 1) / SCATTER
    level = sparse.csr_array(np.ones((len(rows), 1)))
    lines = sparse.hstack([level, signals.of_audited(np.array(rows, np.intp))], "csr")
    spread = np.r_[LEVEL_SPREAD, np.where(signals.is_party, PARTY_SPREAD, OF_SIGNAL_SPREADS * signals.spread)]
    fit = Regression(lines, np.zeros(len(spread)), spread)
    for _ in range(_STEPS):
        mean = np.exp(fit.fitted.clip(-FURTHEST, FURTHEST))
        weights = counts / mean ** (POWER - 1)
        if fit.step(weights * (seen - mean), weights * np.maximum(mean, seen)) < _SETTLED:
            break
    return float(np.exp(fit.weights[0])), fit.weights[1:]
