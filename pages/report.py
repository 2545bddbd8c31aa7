"""What do I hand to my manager or regulator?"""

import streamlit as st

from bayesprobe._ui import report, report_comments, report_details, session, text

view = session.require_case()

text.title("Report", view.case.name)
left, right = st.columns([6, 13])
with left:
    report.downloads(view)
    report_comments.show(view)
    report_details.show(view)
with right:
    session.show_message()
    report.preview(view)
