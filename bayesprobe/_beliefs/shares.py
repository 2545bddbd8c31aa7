"""Learning how much of an improper transaction's amount is improper."""

from collections.abc import Collection, Mapping

import numpy as np
from scipy import sparse

from bayesprobe._beliefs.regression import Regression
from bayesprobe._network.graph import Floats
from bayesprobe._signals import RowSignals

LEVEL_SPREAD, ERROR_SPREAD = 0.7, 1.0  # of the log share; a slip says little about the size of a fraud
OF_SIGNAL_SPREADS = 0.5
SCATTER = 0.5  # a share's variance over its mean
POWER = 1.0
_STEPS, _SETTLED = 20, 0.01


def learned_shares(signals: RowSignals, shares: Mapping[int, float], errors: Collection[int]) -> tuple[float, Floats]:
    """The usual share, and the signals' weights on its log. The mean is what is fitted, since sums are wanted."""
    rows = sorted(shares)
    seen, is_error = np.array([shares[row] for row in rows]), np.array([row in errors for row in rows], float)
    lines = sparse.hstack([sparse.csr_array(np.c_[np.ones(len(rows)), is_error]), signals.matrix[rows]], "csr")
    spread = np.r_[LEVEL_SPREAD, ERROR_SPREAD, OF_SIGNAL_SPREADS * signals.spread]
    fit = Regression(lines, np.zeros(len(spread)), spread)
    for _ in range(_STEPS):
        mean = np.exp(fit.fitted)
        scatter = SCATTER * mean ** (POWER - 1)
        if fit.step((seen - mean) / scatter, np.maximum(mean, seen) / scatter) < _SETTLED:
            break
    weights = fit.weights
    return float(np.exp(weights[0] + weights[1] * is_error.sum() / (len(rows) + 2))), weights[2:]
