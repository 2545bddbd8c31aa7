"""Who is connected to whom, and where is the risk?"""

import streamlit as st

from bayesprobe._ui import session
from bayesprobe._ui.network import explorer, side_panel

view = session.require_case()

filters = explorer.toolbar(view)
left, right = st.columns([13, 7])
with left:
    explorer.show(view.case, filters)
with right:
    side_panel.show(view)
session.follow_colleagues(view)
