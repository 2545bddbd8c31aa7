"""The card's controls. The usual outcome is one key, and every button says all that it records."""

from collections.abc import Callable
from functools import partial
from typing import Any

import streamlit as st

from bayesprobe._cases.log import MAX_EVIDENCE, MAX_NOTE
from bayesprobe._errors import ContradictionError
from bayesprobe._network.graph import NOBODY
from bayesprobe._ui import session
from bayesprobe._ui.investigate import outcome_dialogs, risk_details
from bayesprobe._ui.investigate.practice import true_outcome
from bayesprobe._ui.investigate.recording import Card, Draft, record
from bayesprobe._ui.text import literal
from bayesprobe._wording.models import role_title
from bayesprobe._work import events
from bayesprobe._work.events import Finding, Outcome, Verdict

PAIRS = {
    "Both corrupt": (True, True),
    "Only payer": (True, False),
    "Only payee": (False, True),
    "Neither": (False, False),
}
KEYS = {**{key: f"key{key}" for key in "12345"}, "a": "practice", "d": "defer", "o": "other"}
_OTHER_HELP = "Part of the amount, an error, another mix of verdict and findings, or another cost."
_CLAIM_HELP = "Reserve its cost while you work on it. The next best audit is then suggested."


class Controls:
    def __init__(self, view: session.View, card: Card) -> None:
        self._case = view.case
        self._card = card
        self._row = card.row
        self._name = view.case.ledger.transaction_id(card.row)
        self._parties = view.case.ledger.graph.parties(card.row)
        # Every key names the transaction, so a click that arrives late can only ever mean the one that was on screen.
        self._mark = f"{view.case.id}-{card.row}"
        self._claim = view.case.casework.claims.get(card.row)
        is_anothers = self._claim is not None and self._claim.author != view.user.name
        self._closed = card.row in view.case.casework.audits or is_anothers

    def show(self) -> None:
        state = self._case.state
        unsettled = [role for role, party in enumerate(self._parties) if party != NOBODY and not state.known[party]]
        in_reach = st.container(key="in-reach")
        if truth := true_outcome(self._case, self._row):
            with in_reach:
                label = "Run this practice audit `A`"
                self._button(label, "practice", partial(self._submit, truth), type="primary", width="stretch")
        with in_reach, st.container(horizontal=True, vertical_alignment="center", key="outcomes", gap="xsmall"):
            if state.model.audits_reveal == "verdict" or not unsettled or self._case.casework.is_sampled(self._row):
                self._verdicts_alone()
            elif len(self._parties) == 2 and state.beliefs.stated_rates == (1, 0):
                self._pairs()
            else:
                self._parties_then_verdict(unsettled)
        self._texts()

    def _verdicts_alone(self) -> None:
        def outcome(verdict: Verdict) -> Outcome:
            return Outcome((Finding.KNOWN,) * len(self._parties), verdict)

        improper = outcome(Verdict.IMPROPER)
        self._hotkey("1", "Improper (fraud)", partial(self._submit, improper))
        self._hotkey("2", "Proper", partial(self._submit, outcome(Verdict.PROPER)))
        self._hotkey("3", "Partly improper…", partial(self._ask, improper, is_partial=True))
        self._hotkey("4", "Inconclusive", partial(self._submit, outcome(Verdict.INCONCLUSIVE)))
        self._hotkey("5", "Error…", partial(self._ask, improper._replace(is_error=True)))

    def _pairs(self) -> None:
        for key, (label, flags) in enumerate(PAIRS.items(), 1):
            verdict = Verdict.of(self._case.state.beliefs.rule.holds_for(flags))
            agrees = all(status in (None, flag) for status, flag in zip(self._card.statuses, flags, strict=True))
            splits_one_party = self._parties[0] == self._parties[1] and flags[0] != flags[1]
            submit = partial(self._submit, Outcome(tuple(map(Finding.of, flags)), verdict))
            self._hotkey(str(key), label, submit, below=f"payment {verdict}", off=splits_one_party or not agrees)

    def _parties_then_verdict(self, unsettled: list[int]) -> None:
        roles = self._case.ledger.graph.roles
        key = f"corrupt-{self._mark}-{unsettled}"
        offered = [role for role in unsettled if self._parties.index(self._parties[role]) == role]
        ticked = st.pills(
            "Tick any party found corrupt",
            offered,
            format_func=lambda role: literal(role_title(roles[role])),
            selection_mode="multi",
            key=key,
            disabled=self._closed,
        )

        def submit(verdict: Verdict) -> None:
            corrupt = {self._parties[role] for role in st.session_state.get(key) or ()}
            findings = [Finding.KNOWN] * len(roles)
            for role in unsettled:
                findings[role] = Finding.of(self._parties[role] in corrupt)
            self._submit(Outcome(tuple(findings), verdict))

        others = "" if len(ticked) == len(offered) else "unticked are legitimate"
        self._hotkey("1", "Improper (fraud)", partial(submit, Verdict.IMPROPER), below=others)
        self._hotkey("2", "Proper", partial(submit, Verdict.PROPER), below=others)

    def _texts(self) -> None:
        note, evidence = (self._claim.note, self._claim.evidence) if self._claim else ("", "")
        box: dict[str, Any] = {"label_visibility": "collapsed", "autocomplete": "off", "persist_state": "session"}
        with st.container(horizontal=True):
            st.text_input("Note", note, MAX_NOTE, f"note-{self._mark}", placeholder="Note (optional)", **box)
            box |= {"placeholder": "Evidence reference", "width": 210}
            st.text_input("Evidence", evidence, MAX_EVIDENCE, f"evidence-{self._mark}", **box)

    def show_others(self) -> None:
        is_claimed = self._claim is not None
        self._button("Other outcome… `O`", "other", self._ask, help=_OTHER_HELP)
        self._button("Defer `D`", "defer", self._defer, off=is_claimed or self._row in self._case.casework.deferred)
        self._button("Claim", "claim", self._take_claim, off=is_claimed, help=_CLAIM_HELP)
        risk_details.button(self._case, self._row)

    def _hotkey(self, key: str, label: str, action: Callable[[], None], below: str = "", off: bool = False) -> None:
        second_line = f"  \n:small[{below}]" if below else ""
        self._button(f"{label} `{key}`{second_line}", KEYS[key], action, off=off, width="stretch")

    def _button(self, label: str, name: str, action: Callable[[], None], off: bool = False, **style: Any) -> None:
        # The label is in the key, so that a late click cannot mean what the same place offers after a change of model.
        key = f"act-{name}-{self._mark}-{sum(label.encode())}"
        st.button(label, key, on_click=action, disabled=self._closed or off, **style)

    def _typed(self) -> tuple[str, str]:
        return st.session_state.get(f"note-{self._mark}", ""), st.session_state.get(f"evidence-{self._mark}", "")

    def _submit(self, outcome: Outcome) -> None:
        error = record(self._case.id, self._card, outcome, Draft(*self._typed()))
        if isinstance(error, ContradictionError):
            session.take_message()  # the dialog explains it
            self._ask(outcome)

    def _ask(self, outcome: Outcome | None = None, is_partial: bool = False) -> None:
        outcome_dialogs.ask_outcome(self._case.id, self._card, Draft(*self._typed()), outcome, is_partial)

    def _defer(self) -> None:
        session.commit(self._case.id, events.Deferred(self._row, *self._typed()), f"Deferred {self._name}.")

    def _take_claim(self) -> None:
        success = f"Claimed {self._name}. Its cost is reserved; record it later under Pending."
        session.commit(self._case.id, events.Claimed(self._row, self._card.advice, *self._typed()), success)
