"""Choosing the size of the random sample, and drawing it."""

import pandas as pd
import streamlit as st

from bayesprobe._cases.case import Case
from bayesprobe._numbers import counted, money, percent, quantity
from bayesprobe._ui import session, tables, text
from bayesprobe._wording.estimates import about, outwards, written
from bayesprobe._work import sample
from bayesprobe._work.rules.sampling import MAX_DRAWS

SIZES = (15, 30, 59, 100, 299)


def ask_sample(case_id: str) -> None:
    session.open_dialog("Draw a random sample", _sample, case_id)


def _sample(case_id: str) -> None:
    case = session.view_of(case_id).case
    state, currency = case.state, case.ledger.currency
    value = float(state.graph.amount[state.pending()].sum())
    text.paragraph(
        f"Audits aimed at risk cannot say how much fraud there is in all. A random sample of the unaudited "
        f"{money(value, currency, whole=True)} can, whatever the risk scores are worth. Larger amounts are drawn "
        "more often."
    )
    offers = [sample.offer(state, size) for size in SIZES]
    tables.show(pd.DataFrame([_line(case, offer, value) for offer in offers]), "sample-sizes", [], {})
    fitting = [offer.size for offer in offers if offer.cost <= state.available / 2]
    size = st.number_input("Draws", 1, MAX_DRAWS, max(fitting, default=SIZES[0]), width=160)
    chosen = sample.offer(state, size)
    text.callout(
        f"{counted(size, 'draw')} will cost about {case.cost(round(chosen.cost))} of the {quantity(state.available)} "
        f"left. With no fraud found, they bound it at {percent(chosen.share_if_clean)}. A case has one sample. "
        "It cannot be undone or drawn again, and earlier steps can then be corrected but not undone.",
        "warning" if chosen.cost > state.available else "info",
    )
    if st.button("Draw the sample", type="primary"):
        said = f"Drew a random sample of {counted(size, 'draw')}. Its audits now come first; give each a verdict."
        session.finish_dialog(session.commit(case_id, case.sample_of(size), said))


def _line(case: Case, offer: sample.Offer, value: float) -> dict[str, object]:
    bound = written(outwards(0, offer.share_if_clean * value)[1], case.ledger.currency)
    over = " (over budget)" if offer.cost > case.state.available else ""
    return {
        "Draws": offer.size,
        "Cost, about": f"{about(offer.cost)} {case.details.cost_unit}".strip() + over,
        "If none is improper, fraud is at most (95% confidence)": f"{percent(offer.share_if_clean)}, or {bound}",
    }
