"""Makes the synthetic example networks in data/:  python -m bayesprobe._evaluation.synthetic data"""

import itertools
import sys
from pathlib import Path

import numpy as np
import pandas as pd

Tables = dict[str, pd.DataFrame]

_STARTS = ("Alder", "Bram", "Cal", "Dun", "Elm", "Fen", "Gar", "Hal", "Ivy", "Kes", "Lark", "Mar", "Nor", "Oak", "Pen")
_ENDS = ("brook", "combe", "crest", "field", "gate", "haven", "mere", "ridge", "stead", "vale", "wick", "worth")
# Each trade's usual description and payment, and how much likelier than average its firms are to be corrupt.
_TRADES = {
    "Construction": ("Site works", 14_000, 1.7),
    "Consulting": ("Advisory fees", 8_000, 1.9),
    "Freight": ("Haulage", 3_500, 1.0),
    "Facilities": ("Maintenance", 2_400, 0.8),
    "Catering": ("Event catering", 1_300, 0.6),
    "Systems": ("Licences and support", 6_000, 0.9),
    "Trading": ("Goods for resale", 5_500, 1.4),
    "Staffing": ("Agency staff", 4_200, 1.0),
}


def supplier_ledger(seed: int = 11, entities: int = 400, rows: int = 3000) -> Tables:
    """A year of payments among firms: a few busy hubs, repeat counterparties, and dearer audits of larger sums."""
    random = np.random.default_rng(seed)
    names = ["".join(parts) for parts in itertools.product(_STARTS, _ENDS)]
    name_of, trade_of = np.divmod(random.choice(len(names) * len(_TRADES), entities, replace=False), len(_TRADES))
    trades = np.array(list(_TRADES))[trade_of]
    description, usual, risk = (np.array(column)[trade_of] for column in zip(*_TRADES.values(), strict=True))
    forms = random.choice(["Ltd", "LLP", "Group", "& Co"], entities, p=[0.6, 0.1, 0.15, 0.15])
    prior = (random.beta(1.1, 8, entities) * risk).clip(0.01, 0.85).round(2)
    ids = np.array([f"E{number:03}" for number in range(1, entities + 1)])

    def skewed(count: int) -> np.ndarray:
        weight = random.pareto(1.6, count) + 1
        return weight / weight.sum()

    # Every firm is paid by someone; the other links favour the hubs.
    activity = skewed(entities)
    payees = np.r_[np.arange(entities), random.choice(entities, rows // 3 - entities, p=activity)]
    payers = random.choice(entities, len(payees), p=activity)
    payers = np.where(payers == payees, (payers + 1) % entities, payers)
    links = random.permutation(
        np.r_[np.arange(len(payees)), random.choice(len(payees), rows - len(payees), p=skewed(len(payees)))]
    )
    source, target = payers[links], payees[links]
    amount = (usual[target] * random.lognormal(0, 0.6, len(payees))[links] * random.lognormal(0, 0.45, rows)).round(2)
    transactions = {
        "transaction_id": [f"TX-{number:04}" for number in range(1, rows + 1)],
        "date": np.sort(random.choice(pd.bdate_range("2025-01-02", "2025-12-31"), rows)),
        "source": ids[source],
        "target": ids[target],
        "amount": amount,
        "cost": np.clip(np.round(np.log2(amount / 1500) / 2 + random.normal(1.5, 0.9, rows)), 1, 6).astype(int),
        "description": description[target],
    }
    firms = {
        "entity": ids,
        "name": [f"{names[name]} {trade} {form}" for name, trade, form in zip(name_of, trades, forms, strict=True)],
        "prior": prior,
        "sector": trades,
        "region": random.choice(["North", "South", "East", "West", "Overseas"], entities),
    }
    return _tables(transactions, firms, random.random(entities) < prior)


def star_example(seed: int = 2, size: int = 8) -> Tables:
    """The paper's example: `size` stars of `size` certain leaves, each centre corrupt with chance 1 / `size`."""
    hubs = [f"Hub {letter}" for letter in "ABCDEFGHIJKLMNOPQRSTUVWXYZ"[:size]]
    leaves = [f"Shell {hub[-1]}{number}" for hub in hubs for number in range(1, size + 1)]
    prior = np.r_[np.full(size, 1 / size), np.ones(len(leaves))]
    ids = [f"T{number}" for number in range(1, len(leaves) + 1)]
    transactions = {"transaction_id": ids, "source": np.repeat(hubs, size), "target": leaves, "amount": 1, "cost": 1}
    truth = np.random.default_rng(seed).random(len(prior)) < prior
    return _tables(transactions, {"entity": hubs + leaves, "prior": prior}, truth)


def _tables(transactions: dict, entities: dict, corrupt: np.ndarray) -> Tables:
    truth = {"entity": entities["entity"], "corrupt": corrupt.astype(int)}
    named = {"transactions": transactions, "entities": entities, "truth": truth}
    return {name: pd.DataFrame(columns) for name, columns in named.items()}


def write_examples(folder: Path) -> None:
    for example, tables in {"suppliers": supplier_ledger(), "stars": star_example()}.items():
        (folder / example).mkdir(parents=True, exist_ok=True)
        for name, table in tables.items():
            table.to_csv(folder / example / f"{name}.csv", index=False, lineterminator="\n")


if __name__ == "__main__":
    write_examples(Path(sys.argv[1]))
