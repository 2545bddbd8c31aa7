"""What do I hand to my manager or regulator?"""

import streamlit as st

from bayesprobe._ui import report, report_details, session, text

view = session.require_case()

text.title("Report", view.case.name)
left, right = st.columns([6, 13])
with left:
    with st.container(key="report-downloads"):
        report.downloads(view)
    report_details.show(view)
with right:
    report.preview(view)
