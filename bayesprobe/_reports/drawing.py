"""SVG that needs no browser to draw."""

import math
import re
from html import escape

WIDTH = 640
INK = "#374151"
GRID = "#e5e7eb"
FRAUD = "#c2410c"


def svg(height: int, shapes: list[str]) -> str:
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} {height}" font-size="12" fill="{INK}" '
        f'font-family="Libertinus Serif, Georgia, serif">{"".join(shapes)}</svg>'
    )


def text(x: float, y: float, words: str, anchor: str = "middle") -> str:
    legal = re.sub("[\x00-\x1f\ufffe\uffff]", " ", words)  # XML has no way to write these
    return f'<text x="{x:.1f}" y="{y:.1f}" text-anchor="{anchor}">{escape(legal)}</text>'


def line(x1: float, y1: float, x2: float, y2: float, style: str) -> str:
    return f'<line x1="{x1:.1f}" y1="{y1:.1f}" x2="{x2:.1f}" y2="{y2:.1f}" {style}/>'


def ticks(top: float, most: int = 5) -> list[float]:
    """Round numbers from 0 to at least `top`, in no more than `most` steps."""
    unit = 10.0 ** math.floor(math.log10(top / most))
    step = next(unit * multiple for multiple in (1, 2, 5, 10) if top / (unit * multiple) <= most * (1 + 1e-9))
    return [step * index for index in range(math.ceil(top / step - 1e-9) + 1)]
