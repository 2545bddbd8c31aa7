"""How a line is drawn. It stands for many transactions, so it claims only what audits found, and counts the rest."""

from collections import Counter
from collections.abc import Collection
from typing import Any, NamedTuple

import numpy as np

from bayesprobe._cases.case import Case
from bayesprobe._network.graph import Indices
from bayesprobe._numbers import counted, money, percent
from bayesprobe._ui.charts import ACCENT, AMBER, CLEARED, ERROR, FRAUD, GREY, RING
from bayesprobe._ui.network.selection import Bundle
from bayesprobe._wording.results import in_counts
from bayesprobe._work import figures
from bayesprobe._work.results import Result


class Look(NamedTuple):
    colour: str
    dashes: tuple[int, ...] = ()


# The legend in graph.html has the same keys.
LOOKS = {
    "fraud": Look(FRAUD),
    "error": Look(ERROR, (16, 4)),
    "implied": Look(FRAUD + "b0", (9, 6)),
    "ring": Look(RING),
    "lead": Look(ACCENT + "b0"),
    "inconclusive": Look(AMBER + "a0", (12, 5, 2, 5)),
    "proper": Look(CLEARED + "90", (2, 5)),
    "unaudited": Look(GREY + "70"),
}
_FAINT = GREY + "1c"
CURVED = {"enabled": True, "type": "curvedCW", "roundness": 0.12}


class Pen:
    def __init__(self, case: Case, bundles: list[Bundle], is_crowded: bool, leads: Collection[int]) -> None:
        self._case = case
        self._is_crowded = is_crowded
        self._leads = set(leads)
        self._implied = set(figures.implied_rows(case.state).tolist())
        self._largest = max((case.ledger.graph.amount[each.rows].sum() for each in bundles), default=0) or 1
        self._most_fraud = float(max((self._fraud(each.rows) for each in bundles), default=0)) or 1

    def _fraud(self, rows: Indices) -> float:
        return float(self._case.casework.results.fraud_among(rows[self._case.state.audited[rows]].tolist()))

    def line(self, bundle: Bundle, chance: float, is_marked: bool, in_ring: bool, crosses: bool) -> dict[str, Any]:
        """The style of one bundle's line. `chance` is that of its first transaction."""
        rows = bundle.rows.tolist()
        amount = float(self._case.ledger.graph.amount[bundle.rows].sum())
        results = self._case.casework.results.among(rows)
        implied = len(self._implied.intersection(rows))
        kind = self._kind(results, rows, implied, in_ring)
        unaudited = len(rows) - results.total() - implied
        counts = ", ".join(filter(None, [in_counts(results, unaudited), f"{implied:,} implied" if implied else ""]))
        is_finding = kind in ("fraud", "error")
        is_mixed = bool(results) or 0 < implied < len(rows)
        has_room = not (self._is_crowded or is_marked)
        is_under_mark = is_marked and not is_finding
        colour = _FAINT if kind == "unaudited" and crosses and self._is_crowded else LOOKS[kind].colour
        width = 1 + (2 if self._is_crowded else 3) * np.sqrt(amount / self._largest)
        return {
            "row": rows[0],
            "kind": kind,
            "title": self._title(bundle, amount, counts, chance),
            "label": f"×{len(rows)}" if len(rows) > 1 and has_room and not is_mixed else " ",
            # These two are drawn over everything else, at a size that does not change with the zoom.
            "words": counts if is_finding or (is_mixed and not self._is_crowded) else "",
            "bold": round(2.5 + 3.5 * (self._fraud(bundle.rows) / self._most_fraud) ** 0.5, 1) if is_finding else 0,
            "color": {"color": ACCENT if is_under_mark else colour, "highlight": colour[:7], "hover": colour[:7]},
            "dashes": list(LOOKS[kind].dashes) or False,
            "width": 1.5 if is_finding or kind == "proper" else round(width + 1.5 * (in_ring or implied > 0), 1),
            "arrows": {"to": {"enabled": not (is_finding or is_marked), "scaleFactor": 1 if in_ring else 0.5}},
            "smooth": CURVED if is_finding or has_room else False,
        }

    def _kind(self, results: Counter[Result], rows: list[int], implied: int, in_ring: bool) -> str:
        holds = {
            "fraud": results[Result.FRAUD],
            "error": results[Result.ERROR],
            "implied": implied,
            "ring": in_ring,
            "lead": self._leads.intersection(rows),
            "proper": results[Result.PROPER] == len(rows),
            "inconclusive": results.total() == len(rows),
        }
        return next((kind for kind, is_so in holds.items() if is_so), "unaudited")

    def _title(self, bundle: Bundle, amount: float, counts: str, chance: float) -> str:
        ledger = self._case.ledger
        first = int(bundle.rows[0])
        name = ledger.transaction_id(first)
        what = name if len(bundle.rows) == 1 else counted(len(bundle.rows), "transaction")
        lines = [
            f"{ledger.label(bundle.source)} → {ledger.label(bundle.target)}",
            f"{what}, {money(amount, ledger.currency)}: {counts}",
        ]
        if fraud := self._fraud(bundle.rows):
            lines.append(f"Fraud confirmed: {money(fraud, ledger.currency)}")
        if not self._case.state.audited[first] and not self._case.state.left_out[first]:
            lines.append(f"Chance that {name} is improper: {percent(chance)}")
        return "\n".join(lines)
