"""How wide each column of a printed table should be, going by what it holds. All widths are in ems."""

import heapq
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from bayesprobe._network.graph import Floats

PADDING = 1.2
SHORT = 12.0  # a column with no longer line than this never wraps, and no word is given more
_BROKEN = 7.0  # the least for a column with a longer word, which must break in any case
_MEASURED = 12  # of the longest lines or words
_BOLD = 1.1


class Width(NamedTuple):
    ems: float
    wraps: bool
    breaks_words: bool
    gap: float  # room to spare on its right, which keeps a figure from the words after it


def fitted(labels: Sequence[str], columns: Sequence[Sequence[str]], room: float) -> list[Width]:
    """Each column gets its longest line if all can. Else short ones do, and the others share by how much they hold."""
    lines = [[line for cell in cells for line in cell.split("\n")] for cells in columns]
    heads = np.array([_BOLD * _widest(label.split()) for label in labels])
    words = np.maximum(heads, [_widest(" ".join(each).split()) for each in lines])
    whole = np.maximum(heads, [_widest(each) for each in lines])
    room -= PADDING * len(columns)
    if whole.sum() <= room:
        with_labels = np.maximum(whole, [_BOLD * _ems(label) for label in labels])
        widths = _grown(whole, with_labels, np.ones(len(whole)), room)
    else:
        least = np.where(whole <= SHORT, whole, np.where(words <= SHORT, words, _BROKEN))
        widths = _grown(least, whole, np.array([sum(map(len, each)) for each in lines]) + 1.0, room)
    spare = room - widths.sum()
    widths = widths + spare / len(widths) if spare > 0 else widths * room / widths.sum()
    gap = float(np.clip(spare / len(widths), 0, 1.5))
    return [
        Width(round(width + PADDING, 2), bool(line > width + 1e-6), bool(word > width + 1e-6), gap)
        for width, line, word in zip(widths.tolist(), whole, words, strict=True)
    ]


def _grown(least: Floats, most: Floats, weights: Floats, room: float) -> Floats:
    """Shares out the spare room by weight, and again whatever a column that is full does not need."""
    widths = least.copy()
    for _ in widths:
        wanting = weights * (widths < most)
        if wanting.any() and widths.sum() < room:
            widths = np.minimum(most, widths + (room - widths.sum()) * wanting / wanting.sum())
    return widths


def _widest(texts: Sequence[str]) -> float:
    return max(map(_ems, heapq.nlargest(_MEASURED, dict.fromkeys(texts), key=len)), default=0.5)


def _ems(text: str) -> float:
    """A little more than the report's font needs."""
    return sum(map(_em, text[:200]))


def _em(character: str) -> float:
    if character in " .,:;'ijl":
        return 0.28
    if character in "mwMW@%" or character > "\u2e7f":
        return 1.0
    return 0.72 if character.isupper() else 0.5
