"""What is in this ledger, what looks odd, and what have we done about it?"""

from bayesprobe._ui import session, text
from bayesprobe._ui.flags import glance, review

view = session.require_case()

text.title("Red flags", f"{view.case.name} · {view.case.cost(view.case.state.remaining)} left")
glance.show(view.case)
review.show(view)
session.follow_colleagues(view)
