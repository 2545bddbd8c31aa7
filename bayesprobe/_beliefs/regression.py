"""Newton steps for a regression with normal priors on many sparse signals."""

import numpy as np
from scipy import sparse
from scipy.sparse import linalg

from bayesprobe._network.graph import Floats

_TOLERANCE = 0.02  # of one step, which the next makes good
_MOST_ROUNDS = 200


class Regression:
    """Weights being fitted, each kept in spreads from its start. Only those that some line touches are moved."""

    def __init__(self, lines: sparse.csr_array, start: Floats, spread: Floats) -> None:
        self._start = start
        self._spread = spread
        self._touched, columns = np.unique(lines.indices, return_inverse=True)
        shape = lines.shape[0], len(self._touched)
        self._scaled = sparse.csr_array((lines.data * spread[lines.indices], columns, lines.indptr), shape)
        self._across = self._scaled.T.tocsr()
        self._at_start = lines @ start
        self._moved = np.zeros(len(self._touched))
        self._curvature = np.zeros(shape[0])

    @property
    def fitted(self) -> Floats:
        return self._at_start + self._scaled @ self._moved

    @property
    def weights(self) -> Floats:
        weights = self._start.copy()
        weights[self._touched] += self._moved * self._spread[self._touched]
        return weights

    def step(self, slope: Floats, curvature: Floats) -> float:
        """Takes one Newton step, from the derivatives of each line's log likelihood. Returns how far any line moved."""
        self._curvature = curvature
        step = self._solved(self._across @ slope - self._moved)
        self._moved = self._moved + step
        return float(np.abs(self._scaled @ step).max(initial=0))

    def error(self, column: int) -> float:
        """The standard deviation of one weight."""
        is_it = self._touched == column
        return float(self._spread[column] * (np.sqrt(self._solved(is_it * 1.0) @ is_it) if is_it.any() else 1))

    def _solved(self, right: Floats) -> Floats:
        def times(vector: Floats) -> Floats:
            return vector + self._across @ (self._curvature * (self._scaled @ vector))

        if not right.any():
            return right
        matrix = linalg.LinearOperator((len(right), len(right)), times, dtype=float)
        return linalg.cg(matrix, right, rtol=_TOLERANCE, maxiter=_MOST_ROUNDS)[0]
