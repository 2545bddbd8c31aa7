"""Replaying the policies against outcomes that are already known, such as last year's audits."""

from functools import partial

import pandas as pd
import streamlit as st

from bayesprobe._errors import InputError
from bayesprobe._evaluation.simulation import PLAYERS, compare
from bayesprobe._evaluation.studies import unfit_players
from bayesprobe._evaluation.worlds import World, for_back_test
from bayesprobe._ingest.network.truth import read_truth
from bayesprobe._ui import tables, text
from bayesprobe._ui.strategy.setup import Plan
from bayesprobe._wording.checks import back_test_remarks
from bayesprobe._wording.messages import in_screen_words
from bayesprobe._work.casework import opening_state


def show(plan: Plan) -> None:
    case = plan.case
    text.paragraph(
        "If this ledger has been audited before, see what each policy would have found with this case's whole budget. "
        "Give a file with a transaction id and a verdict on each row, or one that says which entities were corrupt. "
        "It is not stored, and changes nothing in the case."
    )
    file = st.file_uploader("Known outcomes", key=f"back-test-{case.id}")
    if file is None:
        return
    try:
        truth = plan.cached(("truth", file.file_id), lambda: read_truth(file, case.casework.footing.as_written))
    except InputError as error:
        text.callout(in_screen_words(str(error)), "error")
        return
    for remark in back_test_remarks(case.ledger, case.state.model, truth):
        text.callout(in_screen_words(remark))
    start = for_back_test(opening_state(case.ledger, case.state.budget, case.state.model), truth)
    players = [name for name in PLAYERS if name not in plan.cached("unfit at the start", lambda: unfit_players(start))]
    run = partial(compare, start, players, plan.runs, plan.seed, World(truth=truth))
    results = plan.study(f"back-test {file.file_id}", run, budgets_played=0.3)
    if results is None:
        return
    lines = [(PLAYERS[name].label, outcomes.mean, outcomes.spent.mean()) for name, outcomes in results.items()]
    heading = f"Would have found ({case.ledger.currency})".removesuffix(" ()")
    frame = pd.DataFrame(lines, columns=["Policy", heading, case.cost_heading("Spent")])
    formats = dict.fromkeys(frame.columns[1:], tables.WHOLE_MONEY)
    tables.show(frame.sort_values(heading, ascending=False), formats, most_rows=9)
    text.paragraph(f"Where chance plays a part, the figure is the mean of {plan.runs} runs.", "bp-small")
