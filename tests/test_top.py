import numpy as np
import pytest

from bayesprobe._network.graph import top


@pytest.mark.parametrize("seed", range(20))
def test_top_agrees_with_a_full_sort_however_many_tie(seed):
    random = np.random.default_rng(seed)
    score = random.integers(0, 2 ** (seed % 12 + 1), random.integers(1, 3000)) * (random.random() < 0.9)
    for count in (0, 1, 2, 7, 100, len(score), len(score) + 1):
        assert top(score, count).tolist() == sorted(range(len(score)), key=lambda at: -score[at])[:count]
