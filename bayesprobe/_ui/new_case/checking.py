"""Step 2: what the files were taken to mean, and one question at a time for its doubts."""

import dataclasses
from collections.abc import Sequence

import numpy as np
import pandas as pd
import streamlit as st

from bayesprobe._errors import InputError, Problem
from bayesprobe._flags.base import Need
from bayesprobe._ingest.reading import Doubt, Reading
from bayesprobe._ingest.table.columns import recognised, required_count
from bayesprobe._ingest.table.table import Table
from bayesprobe._network.graph import sums, top
from bayesprobe._network.ledger import Ledger
from bayesprobe._network.notices import Kind
from bayesprobe._numbers import counted, money, percent
from bayesprobe._reports.csv_writer import problems_csv
from bayesprobe._ui import tables, text
from bayesprobe._ui.downloads import download_button
from bayesprobe._ui.new_case import mapping, value_settings
from bayesprobe._ui.new_case.draft import Draft
from bayesprobe._ui.text import tag
from bayesprobe._wording.messages import in_screen_words

SHOWN_ROWS = 4
SHOWN_PARTIES = 3
SHOWN_PROBLEMS = 1_000
_NO_DATES = 'No dates were read, so most red flags are off. If there are any, choose them under "Other columns".'


def show(draft: Draft) -> str | None:
    result, reading = draft.check()
    doubts = draft.open_doubts(reading)
    left, right = st.columns([13, 7], gap="medium")
    with right:
        mapping.show(draft, reading)
    with left:
        if doubts:
            _first_question(draft, doubts, may_stand=isinstance(result, Ledger) or not reading.blockers)
        if isinstance(result, Ledger):
            _as_read(result, is_the_question=not doubts)
        elif not doubts:
            _refusal(draft, result, reading)
        elif isinstance(table := draft.table("transactions"), Table):
            mapping.preview(table)
        if not doubts or not doubts[0].fixes:  # or else the question has its own answers
            value_settings.show(draft, reading)
            _problems(draft, result, reading)
        if isinstance(result, Ledger) and not doubts:
            # The default risk score is only a stand-in until the next step.
            notices([notice.text for notice in reading.notices if notice.kind is not Kind.DEFAULT_PRIOR])
    if doubts:
        return "Answer the question below."
    return None if isinstance(result, Ledger) else "Settle the problem below."


def _first_question(draft: Draft, doubts: list[Doubt], may_stand: bool) -> None:
    question(draft, doubts[0], 0, may_stand)
    remarks = []
    if doubts[0].fixes and not may_stand:
        remarks.append("Otherwise choose its column, on the right.")
    if len(doubts) > 1:
        remarks.append(f"{counted(len(doubts) - 1, 'more question')} after this one.")
    if remarks:
        text.paragraph(" ".join(remarks), "bp-small")


def question(draft: Draft, doubt: Doubt, number: int, may_stand: bool) -> None:
    with st.container(border=True):
        text.callout(doubt.text, "warning")
        with st.container(horizontal=True):
            for at, fix in enumerate(doubt.fixes):
                key = f"fix-{number}-{at}-{hash(doubt.text)}"
                st.button(text.literal(fix.label), key, on_click=draft.answer, args=(fix.settings,))
            if may_stand:
                key = f"keep-{hash(doubt.text)}"
                st.button("Keep it as it is", key, on_click=draft.accepted.add, args=(doubt.text,))


def _as_read(ledger: Ledger, is_the_question: bool) -> None:
    graph = ledger.graph
    total = money(graph.amount.sum(), ledger.currency)
    entities = counted(graph.entity_count, "entity", "entities")
    summary = f"Read {counted(graph.row_count, 'transaction')} worth {total} among {entities}."
    if is_the_question:
        text.callout(f"{summary} Do the payers, payees and total look right?", "good")
    else:
        text.callout(summary)
    lines = [
        tag("li", f"{tables.route(ledger, row)}, ", tag("strong", money(graph.amount[row], ledger.currency)))
        for row in range(min(SHOWN_ROWS, graph.row_count))
    ]
    text.show(tag("ul", *lines, css="bp-bullets"))
    for column, side, parties in zip(st.columns(2), ("payer", "payee"), (graph.source, graph.target), strict=True):
        counts = np.bincount(parties)
        worth = sums(parties, graph.amount, graph.entity_count)
        with column:
            text.paragraph(f"Busiest of {counted(int(np.count_nonzero(counts)), side)}", "bp-label")
            text.bullets(
                f"{ledger.label(party)}: {percent(counts[party] / graph.row_count)} of rows, "
                f"{money(worth[party], ledger.currency, whole=True)}"
                for party in top(counts.astype(float), SHOWN_PARTIES).tolist()
                if counts[party]
            )
    if not Need.DATES.is_met(ledger):
        text.paragraph(_NO_DATES, "bp-small")
    if 0 < len(ledger.unscored) < graph.entity_count:
        example = ledger.label(ledger.unscored[0])
        unscored = f"{len(ledger.unscored):,} of the entities have no risk score, such as {example}."
        text.paragraph(f"{unscored} The next step asks about them.", "bp-small")


def _refusal(draft: Draft, error: InputError, reading: Reading) -> None:
    table = draft.table("transactions")
    asked = {doubt.text for doubt in reading.doubts}
    problems = [problem for problem in error.problems if problem.fault not in asked]
    lacks_a_role = not {"source", "target", "amount"} <= set(reading.roles.get("transactions", ()))
    is_unmapped = isinstance(table, Table) and lacks_a_role
    if is_unmapped and _seem_swapped(draft):
        text.callout(
            "The first file looks like a list of entities. Are the two swapped? Go back to change them.", "warning"
        )
    elif is_unmapped and problems:
        faults = [problem.fault.partition(" The columns are")[0] for problem in problems]
        text.callout(in_screen_words(" ".join([*faults, "Choose on the right."])), "warning")
    elif len(problems) > 1:
        first = in_screen_words(str(problems[0]))
        text.callout(f"{counted(len(problems), 'problem')} must be settled. The first: {first}", "error")
    elif problems or not error.problems:
        text.callout(in_screen_words(str(problems[0] if problems else error)), "error")
    if isinstance(table, Table) and reading.blockers:
        mapping.preview(table)


def _seem_swapped(draft: Draft) -> bool:
    headers = draft.headers("transactions")
    return "entities" in draft.files and recognised(headers, "entities", {}) == required_count("entities")


def _problems(draft: Draft, result: Ledger | InputError, reading: Reading) -> None:
    problems = [*reading.row_problems, *reading.unwanted]
    if reading.row_problems:
        key = f"skip-{draft.key}"
        st.checkbox(
            "Leave out the rows with problems. The case will record which they were.",
            draft.answers.get("skip_bad_rows", False),
            key,
            on_change=lambda: draft.answer({"skip_bad_rows": st.session_state[key]}),
        )
    if isinstance(result, Ledger) and problems:
        with st.expander(f"{counted(len(problems), 'row')} left out"):
            problem_table(problems)
    elif len(reading.problems) > 1 and problems:
        problem_table(reading.problems)


def problem_table(problems: Sequence[Problem]) -> None:
    frame = pd.DataFrame(map(dataclasses.asdict, problems[:SHOWN_PROBLEMS])).astype({"line": "Int64"})
    frame[["fault", "remedy"]] = frame[["fault", "remedy"]].map(in_screen_words)
    tables.show(frame.rename(columns=str.capitalize), most_rows=5)
    download_button(f"Download {counted(len(problems), 'problem')}", lambda: problems_csv(problems), "problems.csv")


def notices(sentences: Sequence[str], expanded: bool = False) -> None:
    if sentences:
        with st.expander(f"What was assumed or passed over ({len(sentences)})", expanded):
            text.bullets(map(in_screen_words, sentences))
