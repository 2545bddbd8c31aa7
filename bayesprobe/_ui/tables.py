"""Sortable tables of transactions and entities, with a button on each row."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
import streamlit as st

from bayesprobe._cases.case import Case
from bayesprobe._flags import FLAGS, flags_of
from bayesprobe._network.graph import NOBODY, Indices
from bayesprobe._network.ledger import WRITTEN_ID, Ledger, own_headers
from bayesprobe._wording.models import role_title
from bayesprobe._work.events import Verdict

ROW_HEIGHT = 35
WRAPPED_ROW_HEIGHT = 66  # Streamlit wraps text only in rows taller than 4 rem
MONEY = st.column_config.NumberColumn(format="%,.2f")
WHOLE_MONEY = st.column_config.NumberColumn(format="%,.0f")
PERCENT = st.column_config.NumberColumn(format="%.1f%%")
_AUDITED = {
    Verdict.IMPROPER: "Fraud confirmed",
    Verdict.PROPER: "Audited, not fraud",
    Verdict.INCONCLUSIVE: "Audited, inconclusive",
}


def status_of(case: Case, row: int, unaudited: str = "Not audited") -> str:
    casework = case.casework
    if row in casework.audits:
        return "Error confirmed" if row in case.state.beliefs.errors else _AUDITED[case.verdicts[row]]
    if row in casework.claims:
        return f"Claimed by {casework.claims[row].author}"
    if row in casework.footing.cancelled:
        return f"Cancelled with its reversal in log entry {casework.footing.cancelled[row]}"
    if case.state.left_out[row]:
        return f"Left out in log entry {casework.footing.left_out_in[row]}"
    if row in casework.deferred:
        return "Deferred"
    is_implied, _ = case.state.beliefs.settled(np.array([row]))
    return "Fraud implied" if is_implied[0] else unaudited


def route(ledger: Ledger, row: int) -> str:
    """The transaction's payer and payee, with an arrow between them."""
    return " → ".join(map(ledger.label, ledger.graph.ends(row)))


def own_values(table: pd.DataFrame, position: int) -> dict[str, str]:
    """What one row has in the columns of the user's own file, without the blanks."""
    values = {header: table[header].iat[position] for header in own_headers(table) if header != WRITTEN_ID}
    return {
        header: value if isinstance(value, str) else str(value).removesuffix(" 00:00:00")
        for header, value in values.items()
        if not pd.isna(value) and value != ""
    }


def own_facts(ledger: Ledger, row: int) -> dict[str, str]:
    """A transaction's `own_values`, without those that name a further party."""
    values = own_values(ledger.transactions, row)
    return {header: value for header, value in values.items() if header not in ledger.graph.further}


def _labels(case: Case, entities: Indices) -> list[str]:
    return ["" if entity == NOBODY else case.ledger.label(entity) for entity in entities.tolist()]


def _flags(case: Case, rows: Indices) -> dict[str, list[str]]:
    """The column of red flags, or no column if none of the rows has one."""
    raised = {FLAGS[name].headline: np.isin(rows, hits.rows) for name, hits in flags_of(case.ledger).by_row.items()}
    cells = ["; ".join(headline for headline, has in raised.items() if has[at]) for at in range(len(rows))]
    return {"Red flags": cells} if any(cells) else {}


def transactions(case: Case, rows: Sequence[int] | Indices) -> pd.DataFrame:
    ledger = case.ledger
    graph = ledger.graph
    rows = np.asarray(rows, np.intp)
    return pd.DataFrame(
        {
            "Transaction": ledger.transaction_ids.take(rows).to_pylist(),
            "Payer": ledger.labels.take(graph.source[rows]).to_pylist(),
            "Payee": ledger.labels.take(graph.target[rows]).to_pylist(),
            **{role_title(role): _labels(case, parties[rows]) for role, parties in graph.further.items()},
            "Amount": graph.amount[rows],
            "Chance improper": np.where(case.state.pending(rows), 100 * case.state.chance(rows), np.nan),
            **({case.cost_heading("Cost"): graph.cost[rows]} if np.any(graph.cost != 1) else {}),
            **_flags(case, rows),
        }
    )


def show(
    frame: pd.DataFrame, formats: Mapping[str, Any] | None = None, most_rows: int = 8, row_height: int = ROW_HEIGHT
) -> None:
    config = {"Amount": MONEY, "Chance improper": PERCENT, **(formats or {})}
    height = ROW_HEIGHT + row_height * min(len(frame), most_rows) + 3
    st.dataframe(frame, hide_index=True, column_config=config, height=height, row_height=row_height, placeholder="")


def show_with_actions(
    frame: pd.DataFrame, key: str, items: Sequence[int], actions: Mapping[str, Callable[[int], None]]
) -> None:
    """Each action gets the item of its row. `key` must change with the rows, so that a late click finds no button."""

    def clicked(action: Callable[[int], None], button_key: str) -> None:
        action(items[st.session_state[button_key]["row"]])

    buttons = {}
    for label, action in reversed(list(actions.items())):
        button_key = f"{key}-{label}"
        frame.insert(0, label + " ", label)
        buttons[label + " "] = st.column_config.ButtonColumn(
            "", width=7 * len(label) + 36, pinned=True, key=button_key, on_click=clicked, args=(action, button_key)
        )
    show(frame, buttons)
