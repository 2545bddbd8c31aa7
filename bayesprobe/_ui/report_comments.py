"""The paragraph and the recommendation that the analyst writes on each party with findings."""

import streamlit as st

from bayesprobe._cases.case import Case
from bayesprobe._cases.log import Commented
from bayesprobe._reports import findings
from bayesprobe._ui import session, text

LONGEST_PARAGRAPH = 4_000  # characters
LONGEST_RECOMMENDATION = 2_000  # together they fit one log entry


def show(view: session.View) -> None:
    parties = _parties(view.case)
    if not parties or not view.can_edit:
        return
    with st.container(horizontal=True, vertical_alignment="bottom"):
        party = st.selectbox(
            "Comment on a party", list(parties), format_func=parties.__getitem__, key=f"commented-{view.case.id}"
        )
        st.button("Write…", on_click=_ask_comment, args=(view.case.id, parties[party], [_comment_on(view.case, party)]))


def _parties(case: Case) -> dict[str, str]:
    """Ids and their labels, in the report's order. Any other with a comment follows, so that it can be changed."""
    ledger = case.ledger
    labels = {}
    for party in findings.by_party(case):
        for entity in case.casework.footing.merges.ids_with(party.entity):
            if entity == party.entity or ledger.entity_id(entity) in case.comments:
                labels[ledger.entity_id(entity)] = ledger.label_with_id(entity)
    return labels | {party: f"{party} (no findings, so not printed)" for party in case.comments if party not in labels}


def _comment_on(case: Case, party: str) -> Commented:
    return case.comments.get(party, Commented(party))


@session.case_dialog("Comment for the report")
def _ask_comment(case: Case, label: str, seen: list[Commented]) -> None:
    """`seen` holds each saved version that the analyst has been shown. No other is overwritten."""
    shown = seen[0]
    text.paragraph(label, "bp-lead")
    paragraph = st.text_area("What you found", shown.paragraph, height=190, max_chars=LONGEST_PARAGRAPH)
    advice = st.text_area("What you recommend", shown.recommendation, height=100, max_chars=LONGEST_RECOMMENDATION)
    typed = Commented(shown.party, paragraph.strip(), advice.strip())
    latest = _comment_on(case, shown.party)
    if st.button("Save the comment", type="primary"):
        if latest in (typed, *seen):
            session.finish_dialog(typed == latest or session.commit(case.id, typed, "Saved."))
        else:
            seen.append(latest)
            theirs = f"{latest.paragraph} {latest.recommendation}".strip()
            text.callout(f'Not saved: it was changed elsewhere, to "{theirs}". Save again to use yours.', "warning")
