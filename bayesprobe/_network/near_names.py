"""Finding, for each of many names, the known names that are nearly the same."""

from collections.abc import Callable, Sequence

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from rapidfuzz import fuzz, process

from bayesprobe._network.graph import Indices
from bayesprobe._network.names import Pairs

MOST_COMPARED = 50_000_000  # pairs; beyond this, only names that sort near each other, and only as written
_NEIGHBOURS = 6  # on each side, in each order
_CELLS_AT_ONCE = 10_000_000


def in_word_order(name: str) -> str:
    """The name with its words sorted, so that "smith john" meets "john smith"."""
    return " ".join(sorted(name.split()))


def near(wanted: Sequence[str], known: Sequence[str], least: int) -> Pairs:
    """Positions in the two lists, and likeness, of the pairs that are at least this alike. One may come twice."""
    if len(wanted) * len(known) <= MOST_COMPARED:
        in_any_order = _of_all(list(map(in_word_order, wanted)), list(map(in_word_order, known)), least)
        return Pairs.joined([_of_all(wanted, known, least), in_any_order])
    names = pa.array([*known, *wanted], pa.large_string())
    keys = np.concatenate([_neighbours(order(names), len(known)) for order in _ORDERS])
    keys.sort()
    one, other = np.divmod(keys[np.r_[True, np.diff(keys) > 0]], len(known))
    sides = np.array(wanted, object)[one], np.array(known, object)[other]
    likeness = process.cpdist(*sides, scorer=fuzz.ratio, score_cutoff=least, workers=-1)
    return Pairs(one[likeness > 0], other[likeness > 0], likeness[likeness > 0])


def _of_all(wanted: Sequence[str], known: Sequence[str], least: int) -> Pairs:
    found = [Pairs(np.empty(0, np.intp), np.empty(0, np.intp), np.empty(0))]
    step = max(1, _CELLS_AT_ONCE // max(1, len(known)))
    for first in range(0, len(wanted), step):
        likeness = process.cdist(wanted[first : first + step], known, scorer=fuzz.ratio, score_cutoff=least)
        one, other = np.nonzero(likeness)
        found.append(Pairs(first + one, other, likeness[one, other]))
    return Pairs.joined(found)


def _from_second_word(names: pa.Array) -> pa.Array:
    return pc.replace_substring_regex(names, r"^(\S+) (.*)$", r"\2 \1", max_replacements=1)


# A slip spoils a name's place only in an order that reads it before the name is told apart from the others.
_ORDERS: tuple[Callable[[pa.Array], pa.Array], ...] = (lambda names: names, pc.utf8_reverse, _from_second_word)


def _neighbours(names: pa.Array, known_count: int) -> Indices:
    """Pairs that sort near each other, as `wanted * known_count + known`. `names` has the known ones first."""
    order = pc.sort_indices(names).to_numpy().astype(np.intp)
    is_known = order < known_count
    places = np.cumsum(is_known)[~is_known, None] + np.arange(-_NEIGHBOURS, _NEIGHBOURS)
    neighbours = order[is_known][np.clip(places, 0, known_count - 1)]
    return ((order[~is_known, None] - known_count) * known_count + neighbours).ravel()
