"""What do I audit next, why, and how are we doing?"""

import streamlit as st

from bayesprobe._ui import session
from bayesprobe._ui.investigate import audit_card, beside, drawers, headline, results

view = session.require_case()
card = audit_card.current(view)

headline.title_bar(view)
headline.figures(view.case)
headline.news(view.case)
left, right = st.container(key="workbench").columns([11, 9])
with left:
    audit_card.show(view, card)
with right:
    beside.show(view, card)
with st.container(key="below"):
    drawers.show(view)
    results.show(view)
