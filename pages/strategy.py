"""What will this budget buy, and which policy should I trust?"""

from bayesprobe._ui import session, text, widgets
from bayesprobe._ui.strategy import back_test, guarantees, outlook, setup, studies

view = session.require_case()

text.title("Strategy", view.case.name)
plan = setup.controls(view)
parts = {
    "What budget buys": outlook.show,
    "Compare policies": studies.policies,
    "If the scores are wrong": studies.wrong_priors,
    "Back-test": back_test.show,
    "What is proved": guarantees.show,
}
widgets.tabs(parts, plan, key="study")
