"""Bringing back a long work list, opening a case with many merges, and matching a long watch list."""

import io
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import pandas as pd
import sqlalchemy as sa

from bayesprobe._beliefs.model import Model
from bayesprobe._cases.access import User
from bayesprobe._cases.case import Case
from bayesprobe._cases.database import Database
from bayesprobe._cases.parts import Inputs
from bayesprobe._cases.store import Store
from bayesprobe._changes.returned_work import record_outcomes
from bayesprobe._changes.watch_list_matching import find_matches
from bayesprobe._ingest.file.source import load
from bayesprobe._ingest.network.ledger import read_ledger
from bayesprobe._ingest.options import FileOptions, ReadOptions
from bayesprobe._ingest.reading import Reading
from bayesprobe._ingest.table.table import Table
from bayesprobe._ingest.table.tidy import read_table
from bayesprobe._ingest.watch_list import read_watch_list
from bayesprobe._work.events import Merged
from benchmarks.engine import files, reopening
from benchmarks.measuring import duration, heading, row, seconds

ROWS, VERDICTS, MERGES = 100_000, 1_000, 100
ENTITIES, LISTED, SAME, MISSPELT = 200_000, 20_000, 1_000, 1_000
MODELS = {"bad supplier": "target", "collusion": "all"}
_SYLLABLES = [consonant + vowel for consonant in "bcdfghklmnprstvw" for vowel in "aeiou"]
_TRADES = ["Supply", "Works", "Freight", "Paving", "Imports", "Care", "Foods", "Systems", "Holdings", "Services"]


class _TimedDatabase(Database):
    locked_for = 0.0

    @contextmanager
    def writing(self) -> Iterator[sa.Connection]:
        start = time.perf_counter()
        with super().writing() as connection:
            yield connection
        self.locked_for = time.perf_counter() - start


def speed(folder: Path, sizes: Sequence[int]) -> None:
    heading("Changes", "Work", "Time")
    database = _TimedDatabase("", folder / "changes")
    store = Store(database)
    inputs = Inputs(read_ledger(*files(folder, ROWS)))
    for name, rule in MODELS.items():
        case = store.create(name, inputs, 10 * VERDICTS, User.local(), model=Model(rule, 0.7, 0.003, "verdict", True))
        preview, saving = _work_list(store, case)
        locked = f"of which the database is locked for {duration(database.locked_for)}"
        row(
            f"{VERDICTS:,} verdicts come back, {name}",
            f"{duration(preview)} to preview; {duration(saving)} to save, {locked}",
        )
    case = store.create("Merged", inputs, 100, User.local(), model=Model(learn=True))
    store.append_all(case.id, User.local(), [Merged(2 * at, 2 * at + 1) for at in range(MERGES)], {})
    row(f"Reopen after {MERGES} merges", duration(reopening(folder / "changes", case.id)))
    _watch_list(store)


def _table(frame: pd.DataFrame, kind: str) -> Table:
    return read_table(load(io.BytesIO(frame.to_csv(index=False).encode()), kind), FileOptions(), {})


def _work_list(store: Store, case: Case) -> tuple[float, float]:
    """The rows that the case itself would send out. Saving is timed up to the next suggestion."""
    user = User.local()
    rows = [choice.row for choice in case.ranked(VERDICTS)]
    improper = np.random.default_rng(3).random(len(rows)) < case.state.chance(np.array(rows))
    listed = case.ledger.transactions.iloc[rows].assign(verdict=np.where(improper, "improper", "proper"))
    start = time.perf_counter()
    change = record_outcomes(case, _table(listed, "outcomes"), user.name)
    return time.perf_counter() - start, seconds(lambda: change.apply(store, user).advice)


def _watch_list(store: Store) -> None:
    random = np.random.default_rng(4)
    words = ["".join(random.choice(_SYLLABLES, 3)).title() for _ in range(5_000)]
    parts = (random.choice(each, 2 * ENTITIES) for each in (words, words, _TRADES))
    names = list(dict.fromkeys(map(" ".join, zip(*parts, strict=True))))
    places = random.integers(0, 13, MISSPELT)
    slips = [name[:at] + "x" + name[at + 1 :] for name, at in zip(names[SAME:], places, strict=False)]
    listed = [*names[:SAME], *slips, *names[ENTITIES:][: LISTED - SAME - MISSPELT]]
    payments = pd.DataFrame({"payee": [f"{name} Ltd" for name in names[:ENTITIES]], "amount": 1})
    content = io.BytesIO(payments.to_csv(index=False).encode())
    ledger = read_ledger(content, None, ReadOptions(payer="Us", default_prior=0.05))
    case = store.create("Listed", Inputs(ledger), 9, User.local())
    start = time.perf_counter()
    table = _table(pd.DataFrame({"name": listed}), "watch list")
    found = find_matches(case, read_watch_list(table, Reading(ReadOptions()))).found
    taken = time.perf_counter() - start
    entities = {match.entity - 1 for match in found}  # the payer is entity 0
    exact, near = (len(entities.intersection(each)) for each in (range(SAME), range(SAME, SAME + MISSPELT)))
    recall = f"finds {exact:,} of {SAME:,} equal names, and {near:,} of {MISSPELT:,} with one wrong letter"
    row(f"Match {LISTED:,} names against {ENTITIES:,} entities", f"{duration(taken)}; {recall}")
