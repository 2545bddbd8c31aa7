"""Adding to a large case."""

import io
from collections.abc import Sequence
from pathlib import Path

import pandas as pd

from bayesprobe._cases.access import User
from bayesprobe._cases.database import Database
from bayesprobe._cases.store import Store
from bayesprobe._changes.adding import add_transactions
from bayesprobe._ingest.network.ledger import read_ledger
from benchmarks.engine import files, worked_case
from benchmarks.measuring import duration, seconds


def _megabytes_in(home: Path) -> float:
    return sum(path.stat().st_size for path in home.glob("*.sqlite3")) / 1e6


def adding(folder: Path, sizes: Sequence[int]) -> None:
    rows = max(sizes)
    home = folder / "adding"
    user = User.local()
    paths = files(folder, rows)
    store = Store(Database("", home))
    case = worked_case(store, paths, 100)
    table = pd.read_csv(paths[0], dtype=str, nrows=rows // 10)
    later = io.BytesIO(table.assign(transaction_id="N" + table["transaction_id"]).to_csv(index=False).encode())
    store.database.close()  # so that all of it is in the one file
    before = _megabytes_in(home)
    taken = seconds(lambda: add_transactions(case, read_ledger(later, paths[1]), True).apply(store, user).advice)
    store.database.close()
    print(
        f"\nAdding {rows // 10:,} transactions to {rows:,} takes {duration(taken)}, from reading to the next "
        f"suggestion. The database grows from {before:.0f} MB to {_megabytes_in(home):.0f} MB."
    )
