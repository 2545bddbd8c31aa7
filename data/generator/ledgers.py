"""Makes the synthetic examples that are in data/:  python -m data.generator.ledgers data"""

import itertools
import sys
from pathlib import Path

import numpy as np
import pandas as pd

from bayesprobe._beliefs.recommending import USUAL_RATES
from data.generator.odd_payments import CONTRACTORS, odd_payments
from data.generator.planting import WORKING_DAYS, Planter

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
_DEPARTMENTS = ("Estates", "Fleet", "IT", "Marketing", "Operations", "Projects", "Warehouse", "Head office")
_REGIONS = ("North", "South", "East", "West", "Overseas")
_CALENDAR = pd.bdate_range("2025-01-02", periods=WORKING_DAYS)


class _Firms:
    def __init__(self, random: np.random.Generator, count: int) -> None:
        stems = ["".join(parts) for parts in itertools.product(_STARTS, _ENDS)]
        stem_of, trade_of = np.divmod(random.choice(len(stems) * len(_TRADES), count, replace=False), len(_TRADES))
        self.trade = np.array(list(_TRADES))[trade_of]
        self.description, self.usual, self.risk = (np.array(c)[trade_of] for c in zip(*_TRADES.values(), strict=True))
        forms = random.choice(["Ltd", "LLP", "Group", "& Co"], count, p=[0.6, 0.1, 0.15, 0.15])
        self.names = [
            f"{stems[stem]} {trade} {form}" for stem, trade, form in zip(stem_of, self.trade, forms, strict=True)
        ]
        self.region = random.choice(_REGIONS, count)


def _numbered(letter: str, count: int) -> list[str]:
    return [f"{letter}{number:03}" for number in range(1, count + 1)]


def _skewed(random: np.random.Generator, count: int) -> np.ndarray:
    weight = random.pareto(1.6, count) + 1
    return weight / weight.sum()


def _with_planted(ordinary: dict[str, np.ndarray], planter: Planter) -> pd.DataFrame:
    together = pd.concat([pd.DataFrame(ordinary), pd.DataFrame(planter.payments)])
    return together.sort_values("day", kind="stable", ignore_index=True)


def supplier_ledger(seed: int = 11, entities: int = 400, rows: int = 3000) -> Tables:
    """A year of payments among firms: a few busy hubs, repeat counterparties, and dearer audits of larger sums."""
    random = np.random.default_rng(seed)
    firms = _Firms(random, entities)
    ids = np.array(_numbered("E", entities))
    prior = (random.beta(1.1, 8, entities) * firms.risk).clip(0.01, 0.85).round(2)
    corrupt = random.random(entities) < prior

    # Every firm is paid by someone; the other links favour the hubs.
    activity = _skewed(random, entities)
    payees = np.r_[np.arange(entities), random.choice(entities, rows // 3 - entities, p=activity)]
    payers = random.choice(entities, len(payees), p=activity)
    payers = np.where(payers == payees, (payers + 1) % entities, payers)

    planter = Planter(random)
    planter.scatter(np.arange(entities), corrupt, lambda payee: int(payers[payee]))
    for ring in random.choice(np.flatnonzero(corrupt), (2, 5), replace=False).tolist():
        for members in itertools.combinations(ring, 3):
            if random.random() < 0.5:
                planter.circle(*members)
    for payee in random.choice(entities, 4, replace=False).tolist():
        planter.refund(int(payers[payee]), payee)

    count = rows - len(planter.payments)
    repeats = random.choice(len(payees), count - len(payees), p=_skewed(random, len(payees)))
    links = np.r_[np.arange(len(payees)), repeats]
    usual_of_link = firms.usual[payees] * random.lognormal(0, 0.6, len(payees))
    amount = usual_of_link[links] * random.lognormal(0, 0.45, count)
    days = random.integers(0, WORKING_DAYS, count)
    ordinary = {"payer": payers[links], "payee": payees[links], "day": days, "amount": amount.round(2)}
    paid = _with_planted(ordinary, planter)
    transactions = {
        "transaction_id": [f"TX-{number:04}" for number in range(1, rows + 1)],
        "date": _CALENDAR[paid["day"]],
        "source": ids[paid["payer"]],
        "target": ids[paid["payee"]],
        "amount": paid["amount"],
        "cost": np.clip(np.round(np.log2(paid["amount"] / 1500) / 2 + random.normal(1.5, 0.9, rows)), 1, 6).astype(int),
        "description": firms.description[paid["payee"]],
    }
    listed = {"entity": ids, "name": firms.names, "prior": prior, "sector": firms.trade, "region": firms.region}
    return _tables(transactions, listed, corrupt)


def payables_ledger(seed: int = 5, suppliers: int = 260, staff: int = 24, rows: int = 2400) -> Tables:
    """One company's payables, with no risk scores. A kickback takes a corrupt supplier, and an insider to let it by."""
    random = np.random.default_rng(seed)
    firms = _Firms(random, suppliers)
    departments = len(_DEPARTMENTS)
    corrupt = np.r_[random.random(suppliers) < 0.06 * firms.risk**2, np.zeros(departments + staff, bool)]
    corrupt[suppliers + departments + random.choice(staff, 7, replace=False)] = True
    buyer = suppliers + random.integers(0, departments, suppliers)

    planter = Planter(random)
    planter.scatter(np.arange(suppliers), corrupt, lambda payee: int(buyer[payee]))
    count = rows - len(planter.payments)
    payees = np.r_[np.arange(suppliers), random.choice(suppliers, count - suppliers, p=_skewed(random, suppliers))]
    payers = np.where(random.random(count) < 0.9, buyer[payees], suppliers + random.integers(0, departments, count))
    amount = 0.4 * firms.usual[payees] * random.lognormal(0, 0.4, suppliers)[payees] * random.lognormal(0, 0.5, count)
    days = random.integers(0, WORKING_DAYS, count)
    paid = _with_planted({"payer": payers, "payee": payees, "day": days, "amount": amount.round(2)}, planter)

    # Each department has its own approvers, and each supplier mostly meets the same one. Small sums need none.
    team = staff // departments
    place = np.where(random.random(rows) < 0.8, paid["payee"] % team, random.integers(0, team, rows))
    approver = (suppliers + departments + team * (paid["payer"] - suppliers) + place).to_numpy()
    is_approved = paid["amount"].to_numpy() >= 250
    suspect = corrupt[paid["payee"]] & (corrupt[paid["payer"]] | (corrupt[approver] & is_approved))
    improper = random.random(rows) < np.where(suspect, *USUAL_RATES)
    padded = np.where(random.random(rows) < 0.3, random.uniform(0.1, 0.5, rows), 1)

    ids = np.array([*_numbered("S", suppliers), *_numbered("D", departments), *_numbered("A", staff)])
    accounts = [f"00-00-{random.integers(10, 99)} {random.integers(10**7, 10**8)}" for _ in range(suppliers)]
    for group in (np.flatnonzero(corrupt[:suppliers]), np.flatnonzero(~corrupt[:suppliers])):
        one, other = random.choice(group, 2, replace=False)
        accounts[one] = accounts[other]
    blank = [""] * (departments + staff)
    listed = {
        "entity": ids,
        "name": [*firms.names, *_DEPARTMENTS, *(f"Approver {number:02}" for number in range(1, staff + 1))],
        "sector": [*firms.trade, *blank],
        "region": [*firms.region, *blank],
        "bank_account": [*accounts, *blank],
    }
    transactions = {
        "date": _CALENDAR[paid["day"]],
        "payer": ids[paid["payer"]],
        "payee": ids[paid["payee"]],
        "approver": np.where(is_approved, ids[approver], ""),
        "amount": paid["amount"],
        "invoice": [f"INV-{number}" for number in random.choice(np.arange(10_000, 99_999), rows, replace=False)],
        "description": firms.description[paid["payee"]],
    }
    ledger = pd.DataFrame(transactions | {"improper": (paid["amount"] * padded * improper).round(2)})
    ledger = pd.concat([ledger, odd_payments(ledger, random)]).sort_values("date", kind="stable", ignore_index=True)
    ledger.insert(0, "transaction_id", [f"P-{number:04}" for number in range(1, len(ledger) + 1)])
    part = ledger.pop("improper")
    verdicts = {
        "transaction_id": ledger["transaction_id"],
        "verdict": np.where(part > 0, "improper", "proper"),
        "improper_amount": part.where((part > 0) & (part < ledger["amount"])),
    }
    contractors = pd.DataFrame({"entity": CONTRACTORS.keys(), "name": CONTRACTORS.values()})
    entities = pd.concat([pd.DataFrame(listed), contractors.assign(sector="Facilities", region="North")])
    return {"transactions": ledger, "entities": entities, "truth": pd.DataFrame(verdicts)}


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
    examples = {"payables": payables_ledger(), "suppliers": supplier_ledger(), "stars": star_example()}
    for example, tables in examples.items():
        (folder / example).mkdir(parents=True, exist_ok=True)
        for name, table in tables.items():
            table.to_csv(folder / example / f"{name}.csv", index=False, lineterminator="\n")


if __name__ == "__main__":
    write_examples(Path(sys.argv[1]))
