"""A later export set against its case: which of its rows and entities are new, and how the case will store them."""

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from bayesprobe._cases.case import Case
from bayesprobe._changes import overlap, reversals
from bayesprobe._changes.lookup import entities_named
from bayesprobe._errors import Problem
from bayesprobe._ingest import settings
from bayesprobe._network.graph import NOBODY, Indices
from bayesprobe._network.ledger import WRITTEN_ID, Ledger
from bayesprobe._network.notices import Kind, Notice
from bayesprobe._network.revising import Addition
from bayesprobe._numbers import counted
from bayesprobe._wording.lists import first_few
from bayesprobe._wording.models import role_in_words

PROBLEMS_LISTED = 1_000
_AS_NEW = "If it is another transaction, add it as new (--as-new)."


class Batch:
    """`rows` are the incoming rows to store, and `changed` pairs any of them with the case's row that has its id."""

    def __init__(self, case: Case, incoming: Ledger) -> None:
        self._ledger = case.casework.footing.as_written
        self._incoming = incoming
        self.file = incoming.inputs[0].name
        options = settings.recalled(incoming.settings).options
        number_of = entities_named(self._ledger, incoming.entity_ids, options.match_zeros)
        self.is_new_entity = number_of < 0
        self.is_unscored = np.isin(np.arange(len(number_of)), incoming.unscored)
        number_of[self.is_new_entity] = self._ledger.graph.entity_count + np.arange(self.is_new_entity.sum())
        self._parties = np.append(number_of, NOBODY)[incoming.graph.parties_of(slice(None))]  # by the case's numbers

        self._written_ids = overlap.written_ids(incoming)
        self._overlap = overlap.find_overlap(self._ledger, incoming, self._parties)
        known = self._overlap.known | reversals.cancelled_before(self._ledger, incoming, ~self._overlap.known)
        self.reversals = reversals.Reversals()
        if options.negatives == "cancel":
            self.reversals = reversals.cancel(case, incoming, self._parties, ~known)
        self.skipped = int(known.sum())
        self.rows = np.setdiff1d(np.flatnonzero(~known), list(self.reversals.left_out), assume_unique=True)
        to_add = set(self._added(np.array([row for row, _ in self._overlap.changed], np.intp)))
        self.changed = [(row, earlier) for row, earlier in self._overlap.changed if row in to_add]

    def changed_problems(self) -> list[Problem]:
        return [self._changed(row, known) for row, known in self.changed[:PROBLEMS_LISTED]]

    def _changed(self, row: int, known: int) -> Problem:
        ledger = self._ledger

        def cells(header: str) -> list[str]:
            both = ledger.transactions[header].iat[known], self._incoming.transactions[header].iat[row]
            return [str(cell).removesuffix(" 00:00:00") for cell in both]

        sides = zip(ledger.graph.roles, self._parties[:, row], ledger.graph.parties(known), strict=True)
        in_both = set(ledger.transactions) & set(self._incoming.transactions)
        shared = [header for header in ("amount", "date", "cost") if header in in_both]
        differing = [role for role, now, was in sides if now != was]
        differing += [header for header in shared if len(set(cells(header))) > 1]
        header = differing[0] if differing else "amount"
        was, now = cells(header)
        change = f'{role_in_words(header)} "{was}", and here "{now}"' if differing else "the opposite sign"
        fault = f'Transaction "{ledger.transaction_id(known)}" is in the case with {change}.'
        remedy = _AS_NEW if differing else f"If it is a reversal, cancel it (--negatives cancel). {_AS_NEW}"
        if header in ledger.graph.roles and was.lstrip("0") == now.lstrip("0"):
            remedy = f"If only leading zeros were lost, match them (--match-zeros). {remedy}"
        return Problem(self.file, self._incoming.line_of(row), role_in_words(header), now, fault, remedy)

    def cancelled(self) -> tuple[tuple[int, int], ...]:
        """Each cancelled payment's row in the case, with the row that its reversal will have."""
        first_new = self._ledger.graph.row_count
        pairs = self.reversals.of_case.items()
        return tuple((payment, first_new + int(np.searchsorted(self.rows, reversal))) for reversal, payment in pairs)

    def addition(self) -> Addition:
        ledger = self._ledger
        incoming = self._incoming
        entities = incoming.entities[self.is_new_entity].reset_index(drop=True)
        all_ids = pa.array(pd.concat([ledger.entities["entity"], entities["entity"], pd.Series([""], dtype="str")]))
        transactions = incoming.transactions.iloc[self.rows].reset_index(drop=True)
        for role, line in zip(ledger.graph.roles, self._parties[:, self.rows], strict=True):
            transactions[role] = pd.array(all_ids.take(line % len(all_ids)), "str")  # spelled as the case spells them
        if incoming.score_header and ledger.score_header not in transactions:
            transactions = transactions.rename(columns={incoming.score_header: ledger.score_header})
        self._make_ids_unique(transactions)
        return Addition(
            transactions,
            entities,
            incoming.inputs,
            notices=(*self._readers_notices(), *map(Notice, [*self.own_notices(), *self.warnings()])),
            left_out=(*incoming.left_out, *self.reversals.left_out.values()),
            negative_rows=np.flatnonzero(np.isin(self.rows, incoming.negative_rows)),
            cancelled_keys=reversals.keys_of(incoming, self.reversals.within_file),
            unscored=np.flatnonzero(self.is_unscored[self.is_new_entity]),
        )

    def _make_ids_unique(self, transactions: pd.DataFrame) -> None:
        ledger = self._ledger
        if overlap.is_numbered(self._incoming):
            numbers = ledger.graph.row_count + 1 + np.arange(len(self.rows))
            transactions["transaction_id"] = pd.Series(numbers).astype("str")
        elif WRITTEN_ID in ledger.transactions or WRITTEN_ID in transactions:
            transactions[WRITTEN_ID] = self._written_ids.iloc[self.rows].to_numpy()
        ids = transactions["transaction_id"]
        while True:
            taken = ledger.transactions["transaction_id"]
            clashing = ids.isin(taken[np.asarray(pc.is_in(ledger.transaction_ids, pa.array(ids)))]) | ids.duplicated()
            if not clashing.any():
                return
            if WRITTEN_ID not in transactions:
                transactions[WRITTEN_ID] = ids
            ids = transactions["transaction_id"] = ids.where(~clashing, ids + "+")

    def _readers_notices(self) -> list[Notice]:
        """The reader's notices, but for those on risk scores, which count entities that the case has already."""
        kept = [notice for notice in self._incoming.notices if notice.kind not in (Kind.DEFAULT_PRIOR, Kind.RED_FLAGS)]
        # A kind describes a whole case, so only its first file sets one.
        return [Notice(notice.text) for notice in kept]

    def own_notices(self) -> list[str]:
        found = self._overlap
        notices = []
        if unscored := int(np.sum(self.is_new_entity & self.is_unscored)):
            notices.append(f"{counted(unscored, 'new entity has', 'new entities have')} no score, and got the default.")
        if len(self.rows) and np.any(~self.is_new_entity & ~self.is_unscored):
            notices.append("entities that were already in the case kept their scores.")
        if found.is_guess and self.skipped:
            notices.append(
                "there are no dates and no transaction ids, so a row just like one in the case was taken to be that "
                "one. A payment that was really made twice cannot be told from it."
            )
        if found.look_alikes:
            notices.append(
                f"{counted(found.look_alikes, 'row')} added that match one in the case but for a further column."
            )
        if len(reused := self._added(found.reused)):
            notices.append(
                f"{counted(len(reused), 'row has', 'rows have')} a number that is in the case with other values, such "
                f'as {self._named(reused[0])}. Each is added as a transaction of its own, with "+" after its number.'
            )
        return [*(f"{self.file}: {notice}" for notice in notices), *self.reversals.notices]

    def warnings(self) -> list[str]:
        twice = [self._named(row) for row in self._added(self._overlap.paid_again)]
        again = "The case has a payment with the same number, payee and amount, so this may be paid twice"
        return [f"{again}: {first_few(twice)}.", *self.reversals.warnings] if twice else self.reversals.warnings

    def _added(self, rows: Indices) -> list[int]:
        """Those of the rows that will count as payments."""
        return np.setdiff1d(np.intersect1d(rows, self.rows), list(self.reversals.of_case)).tolist()

    def _named(self, row: int) -> str:
        line = self._incoming.line_of(row)
        number = self._written_ids.iat[row]
        return f'"{number}" on line {line}' if line else f'"{number}"'
