"""How often each corrupt party cheats. Most do at the stated rate, and some far more seldom."""

import numpy as np
from scipy import special

from bayesprobe._network.graph import Floats

PACES = np.array([1, 0.5, 0.25, 0.12, 0.05])
HOW_COMMON = np.array([0.8, 0.07, 0.06, 0.04, 0.03])


def likely_paces(log_likelihoods: Floats) -> Floats:
    """Each party's expected pace, which is 1 with no evidence. A line is a party, and a column is one of PACES."""
    chances = special.softmax(log_likelihoods + np.log(HOW_COMMON), axis=1)
    return np.minimum(1, chances @ PACES / (HOW_COMMON @ PACES)).round(9)


def over_all_paces(log_likelihoods: Floats) -> Floats:
    """Each party's log likelihood, averaged over the paces by how common they are."""
    most = log_likelihoods.max(axis=1)
    return most + np.log(np.exp(log_likelihoods - most[:, None]) @ HOW_COMMON)
