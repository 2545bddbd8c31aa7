"""Writing the report of a case with many verdicts, and of one with many transactions."""

import os
from collections.abc import Sequence
from decimal import Decimal
from functools import partial
from pathlib import Path

import numpy as np
import psutil

from bayesprobe._beliefs.model import PAPER, Model
from bayesprobe._cases.access import User
from bayesprobe._cases.database import Database
from bayesprobe._cases.parts import Inputs
from bayesprobe._cases.store import Store
from bayesprobe._ingest.network.ledger import read_ledger
from bayesprobe._reports.export import export
from bayesprobe._work.events import Audited, Finding, Verdict
from benchmarks.engine import files
from benchmarks.measuring import duration, heading, row, seconds

MODELS = {
    "the paper's": PAPER,
    "bad supplier, with learning and signals": Model("target", 0.7, 0.003, "verdict", True, transaction_signals=True),
}
IMPROPER, BUDGET_LEFT = 0.15, 500


def speed(folder: Path, sizes: Sequence[int]) -> None:
    heading("Reports", "Transactions", "Audits", "Model", "Opening the case", "PDF", "Then Excel", "Memory kept")
    user = User.local()
    process = psutil.Process(os.getpid())
    for rows, audits in ((20_000, 3_000), (max(sizes), 100)):
        for name, model in MODELS.items():
            case_id = _worked(folder, rows, audits, model)
            store = Store(Database("", folder / "reports"))  # it has worked nothing out yet
            opening = seconds(lambda: store.open(case_id, user)[0].advice)  # noqa: B023 (called at once)
            before = process.memory_info().rss
            pdf = seconds(partial(export, store, case_id, user, "pdf"))
            kept = f"{max(0, process.memory_info().rss - before) / 1e6:,.0f} MB"
            workbook = seconds(partial(export, store, case_id, user, "xlsx"))
            row(f"{rows:,}", f"{audits:,}", name, *map(duration, (opening, pdf, workbook)), kept)


def _worked(folder: Path, rows: int, audits: int, model: Model) -> str:
    store = Store(Database("", folder / "reports"))
    ledger = read_ledger(*files(folder, rows))
    case = store.create(store.free_name("Case"), Inputs(ledger), audits + BUDGET_LEFT, User.local(), model=model)
    random = np.random.default_rng(1)
    steps = []
    for audited in random.choice(rows, audits, replace=False).tolist():
        if model.audits_reveal == "verdict":
            verdict = Verdict.of(random.random() < IMPROPER)
            steps.append(Audited(audited, Finding.KNOWN, Finding.KNOWN, Decimal(1), "Checked", verdict=verdict))
        else:
            payer, payee = (Finding.of(party % 3 == 0) for party in ledger.graph.ends(audited))
            steps.append(Audited(audited, payer, payee, Decimal(1), "Checked"))
    return store.append_all(case.id, User.local(), steps, {}).id
