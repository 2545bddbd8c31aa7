"""A small picture of each way that fraud can work, and of what an audit can tell."""

import base64
from collections.abc import Sequence

from bayesprobe._ui.charts import ACCENT, FRAUD, GREY
from bayesprobe._ui.text import Html, tag

Flow = tuple[bool | None, bool | None]  # whether the payer and the payee are corrupt; None where it does not matter


def picture(flows: Sequence[Flow], about: str, insider: bool = False) -> Html:
    """Draws each flow as a fraudulent payment, from a payer on the left to a payee on the right."""
    shapes = []
    for at, (payer, payee) in enumerate(flows):
        y = 34 if insider else 24 + 22 * at - 11 * (len(flows) - 1)
        shapes += [_party(25, y, payer), _party(125, y, payee)]
        shapes.append(f'<path d="M39 {y}H104" stroke="{FRAUD}" stroke-width="2.5"/>')
        shapes.append(f'<path d="M112 {y}l-10 -5v10z" fill="{FRAUD}"/>')
    if insider:
        shapes += [f'<path d="M72 18v16" stroke="{GREY}" stroke-dasharray="2 2"/>', _party(72, 11, True)]
    return _image(shapes, about)


def audit_picture(reveals: str, about: str) -> Html:
    """Draws a payment, with a lens on whatever the audit settles."""
    sees_parties = reveals == "parties"
    shapes = [_party(25, 24, False if sees_parties else None), _party(125, 24, sees_parties or None)]
    shapes.append(f'<path d="M43 24H100" stroke="{GREY}" stroke-width="2.5"/>')
    shapes.append(f'<path d="M108 24l-10 -5v10z" fill="{GREY}"/>')
    for x in (25, 72, 125) if sees_parties else (72,):
        lens = f'<circle cx="{x}" cy="24" r="14"/><path d="M{x + 10} 34l8 8"/>'
        shapes.append(f'<g fill="none" stroke="{ACCENT}" stroke-width="2.5">{lens}</g>')
    return _image(shapes, about)


def _image(shapes: list[str], about: str) -> Html:
    names = (
        f'<text x="{x}" y="58" text-anchor="middle" font-size="11" fill="{GREY}">{name}</text>'
        for x, name in ((25, "payer"), (125, "payee"))
    )
    content = "".join([*shapes, *names])
    svg = f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 150 62" font-family="sans-serif">{content}</svg>'
    source = "data:image/svg+xml;base64," + base64.b64encode(svg.encode()).decode()
    return tag("img", src=source, alt=about, css="bp-rule-picture")


def _party(x: int, y: int, corrupt: bool | None) -> str:
    if corrupt:
        return f'<path d="M{x} {y - 10}l10 10l-10 10l-10 -10z" fill="{FRAUD}"/>'
    circle = f'<circle cx="{x}" cy="{y}" r="8" fill="none" stroke="{GREY}" stroke-width="1.5"/>'
    query = f'<text x="{x}" y="{y + 4}" text-anchor="middle" font-size="11" fill="{GREY}">?</text>'
    return circle + (query if corrupt is None else "")
