"""The New case screen: upload, check, and start."""

import dataclasses
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import streamlit as st
from streamlit.runtime.uploaded_file_manager import UploadedFile

from bayesprobe._cases import import_memory
from bayesprobe._cases.parts import Inputs
from bayesprobe._cases.store import MAX_NAME_LENGTH
from bayesprobe._errors import BayesProbeError, InputError, Problem
from bayesprobe._ingest.network.entities import NO_PRIORS
from bayesprobe._ingest.network.ledger import build_ledger
from bayesprobe._ingest.network.truth import read_truth
from bayesprobe._ingest.options import ReadOptions
from bayesprobe._ingest.reading import Reading
from bayesprobe._ingest.table.columns import recognised, required_count
from bayesprobe._ingest.table.tidy import guess_columns
from bayesprobe._network.ledger import Ledger
from bayesprobe._numbers import counted, quantity
from bayesprobe._policies import POLICIES
from bayesprobe._reports.csv_writer import csv_bytes, problems_csv
from bayesprobe._ui import session, tables, text
from bayesprobe._ui.cases.file_panel import Prepared, prepare, scratch
from bayesprobe._ui.cases.questions import value_settings
from bayesprobe._ui.downloads import download_button
from bayesprobe._wording.overview import overview

TEMPLATES: dict[str, tuple[tuple[str, ...], list[tuple]]] = {
    "transactions": (
        ("transaction_id", "date", "source", "target", "amount", "cost"),
        [("T1", "2026-03-04", "A-001", "B-002", "1200.50", 2), ("T2", "2026-03-11", "B-002", "C-003", "800.00", 1)],
    ),
    "entities": (
        ("entity", "name", "prior"),
        [
            ("A-001", "First Example Ltd", 0.3),
            ("B-002", "Second Example Ltd", 0.12),
            ("C-003", "Third Example Ltd", 0.05),
        ],
    ),
}
_ASKS = {
    "transactions": (
        "Transactions",
        "One row for each payment: payer, payee and amount. An id, date and audit cost are optional.",
    ),
    "entities": (
        "Entities",
        "One row for each entity, with its risk score. Not needed if the transactions carry both scores.",
    ),
}
SHOWN_PROBLEMS = 1_000


def upload() -> None:
    files = {}
    for column, (role, (label, about)) in zip(st.columns(2), _ASKS.items(), strict=True):
        with column:
            files[role] = st.file_uploader(f"{label} (CSV, TSV or xlsx)", key=f"file-{role}")
            with st.container(horizontal=True, vertical_alignment="center"):
                text.paragraph(about, "bp-small")
                download_button(
                    "Template",
                    partial(csv_bytes, *TEMPLATES[role]),
                    f"{role}.csv",
                    key=f"template-{role}",
                    type="tertiary",
                )
    uploaded = {role: file for role, file in files.items() if file}
    if "transactions" not in uploaded:
        text.callout("Choose a transactions file to begin. Your files stay on the computer that runs BayesProbe.")
        return

    outcome, panels = st.container(), st.container()
    prepared = {}
    for role, file in uploaded.items():
        with panels.container(border=True):
            text.paragraph(f"How {file.name} is read", "bp-strong")
            prepared[role] = prepare(file, role)
    ready = {role: file for role, file in prepared.items() if file}
    with outcome:
        if len(ready) < len(prepared):
            text.callout("A file cannot be read yet. The reason is shown with it below.", "error")
            return
        if undecided := [
            problem
            for file in ready.values()
            for problem in guess_columns(file.table, ReadOptions(file.columns)).problems
        ]:
            swapped = recognised(list(ready["transactions"].table.columns), "entities", {}) == required_count(
                "entities"
            )
            advice = (
                "The first file looks like a list of entities. Are the two swapped?"
                if swapped
                else "Choose the columns below."
            )
            text.callout("\n".join([*(f"{p.file}: {p.fault}" for p in undecided), advice]), "warning")
            return
        key = "-".join(file.file_id for file in uploaded.values())
        verdict = st.container()
        result, reading, values = _read(ready, key)
        with verdict:
            _verdict(result, reading, has_entities="entities" in ready)
        with st.container():
            if len(problems := [*reading.problems, *reading.unwanted]) > (0 if isinstance(result, Ledger) else 1):
                _problems(problems)
        with st.container():
            if reading.row_problems:
                st.checkbox(
                    "Leave out the rows with problems. The case will record which they were.", key=f"skip-{key}"
                )
        if isinstance(result, Ledger):
            _start(result, ready, values, uploaded["transactions"])
        if reading.notices:
            text.paragraph("Notices", "bp-strong")
            text.bullets(reading.notices)


def _read(files: dict[str, Prepared], key: str) -> tuple[Ledger | InputError, Reading, dict[str, Any]]:
    """Also draws a control for each question that the files have raised so far, and returns the answers."""
    asked: dict[str, tuple[str, ...]] = st.session_state["upload"].setdefault(f"asked-{key}", {})
    values = value_settings(asked, files["transactions"].recalled.get("values", {}), key)
    columns = {role: header for file in files.values() for role, header in file.columns.items()}
    options = ReadOptions(columns, skip_bad_rows=st.session_state.get(f"skip-{key}", False), **values)

    def build() -> tuple[Ledger | InputError, Reading]:
        reading, entities = Reading(options), files.get("entities")
        try:
            return build_ledger(files["transactions"].table, entities.table if entities else None, reading), reading
        except InputError as error:
            return error.with_traceback(None), reading

    with st.spinner("Checking every row…", show_time=True):
        result, reading = scratch("ledger", 1).get((key, repr(options), *(f.options for f in files.values())), build)
    if any(asked.get(option) != choices for option, choices in reading.questions.items()):
        asked.update(reading.questions)
        st.rerun()
    return result, reading, values


def _verdict(result: Ledger | InputError, reading: Reading, has_entities: bool) -> None:
    if isinstance(result, Ledger):
        more = f" See the {counted(len(reading.notices), 'notice')} below." if reading.notices else ""
        text.callout(f"Read {overview(result)}{more}", "good")
    elif len(result.problems) > 1:
        first = text.without_flags(str(result.problems[0]))
        text.callout(f"{counted(len(result.problems), 'problem')} must be settled. The first: {first}", "error")
    elif not has_entities and reading.blockers and reading.blockers[0].fault.endswith(NO_PRIORS):
        text.callout("Now add the entities file with the risk scores, or give every entity the same prior below.")
    else:
        text.callout(text.without_flags(str(result)), "error")


def _problems(problems: Sequence[Problem]) -> None:
    frame = pd.DataFrame(map(dataclasses.asdict, problems[:SHOWN_PROBLEMS])).astype({"line": "Int64"})
    frame["remedy"] = frame["remedy"].map(text.without_flags)
    tables.show(frame.rename(columns=str.capitalize), "problems", [], {}, 6)
    download_button(f"Download {counted(len(problems), 'problem')}", lambda: problems_csv(problems), "problems.csv")


def _start(ledger: Ledger, files: dict[str, Prepared], values: dict[str, Any], file: UploadedFile) -> None:
    store, user = session.store(), session.user()
    typical = float(np.median(ledger.graph.cost))
    with st.form("start"):
        with st.container(horizontal=True, vertical_alignment="bottom"):
            name = st.text_input(
                "Case name", store.free_name(Path(file.name).stem), MAX_NAME_LENGTH, key=f"name-{file.file_id}"
            )
            label = f"Budget (a typical audit costs {quantity(typical)})"
            suggested = float(f"{typical * min(50, ledger.graph.row_count):.2g}")
            budget = st.number_input(label, 0.0, value=suggested, step=typical, format="%.12g", width=280)
            policy = st.selectbox("Policy", list(POLICIES), format_func=lambda name: POLICIES[name].label, width=250)
            started = st.form_submit_button("Start the case", type="primary")
        with st.expander("Practise with a truth file"):
            truth = st.file_uploader("A table of entity and corrupt (1 or 0). Each outcome is then filled in for you.")
    if not started:
        return
    try:
        with st.spinner("Saving the case…", show_time=True):
            inputs = Inputs(ledger, read_truth(truth, ledger) if truth else None)
            for role, prepared in files.items():
                changed = {
                    field: value for field, value in dataclasses.asdict(prepared.options).items() if value is not None
                }
                # Leaving rows out, by currency or otherwise, is chosen afresh for each file.
                kept = {
                    option: value
                    for option, value in values.items()
                    if value not in (None, {}) and option != "currency"
                }
                settings = {
                    "file": changed,
                    "columns": prepared.columns,
                    "values": kept if role == "transactions" else {},
                }
                import_memory.remember(store.database, user, prepared.headers, settings)
            case = store.create(name, inputs, budget, user, policy)
    except BayesProbeError as error:
        text.callout(str(error), "error")
    else:
        session.go_to_case(case.id)
