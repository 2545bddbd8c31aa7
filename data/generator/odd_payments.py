"""For the payables example: payments that are wrong in themselves, and innocent ones that look like them."""

import numpy as np
import pandas as pd

CONTRACTORS = {
    "S901": "Ashwold Security Ltd",  # pads its monthly fee
    "S902": "Birchlea Cleaning Ltd",  # agreed a higher one
    "S903": "Corbeck Lifts Ltd",  # is paid for two months at once
}
_RETYPED = ("INV-{}", "INV-{}", "INV{}", "{}", "INV-0{}", "INV-{}A")


def odd_payments(ledger: pd.DataFrame, random: np.random.Generator) -> pd.DataFrame:
    """More rows for `ledger`, whose column `improper` holds the improper part of each amount."""
    early = ledger["date"] < ledger["date"].max() - pd.Timedelta(days=70)
    sizeable = ledger[early & (ledger["improper"] == 0) & ledger["amount"].between(4_000, 9_000)]
    picked = sizeable.drop_duplicates("payee").sample(len(_RETYPED) + 4, random_state=random)
    twice = picked[:-4]
    reordered = picked[-4:-2]
    split = picked[-2:]
    numbers = twice["invoice"].str.removeprefix("INV-")
    return pd.concat(
        [
            twice.assign(
                date=[date + pd.offsets.BDay(int(random.integers(1, 45))) for date in twice["date"]],
                invoice=list(map(str.format, _RETYPED, numbers)),
                improper=twice["amount"],
            ),
            reordered.assign(date=reordered["date"] + pd.offsets.BDay(1), invoice=_invoices(random, 2)),
            split,  # a second line of the same invoice, for the same amount
            split.assign(amount=85.0, description="Delivery"),
            *_contracts(picked.iloc[0], ledger["date"].min(), random),
        ]
    )


def _contracts(like: pd.Series, start: pd.Timestamp, random: np.random.Generator) -> list[pd.DataFrame]:
    months = np.arange(12)
    padding = np.where(np.isin(months, (6, 9, 11)), 2_400.0 + 95 * months, 0)
    fees = (
        {"amount": 4_240.5 + padding, "improper": padding, "description": "Site security"},
        {"amount": np.where(months < 9, 2_310.4, 3_465.6), "improper": 0.0, "description": "Office cleaning"},
        {"amount": 1_870.25 * (months != 7) * (1 + (months == 8)), "improper": 0.0, "description": "Lift maintenance"},
    )
    shared = {"date": pd.date_range(start, periods=12, freq="BME"), **like[["payer", "approver"]]}
    tables = [pd.DataFrame({**shared, "payee": payee, **fee}) for payee, fee in zip(CONTRACTORS, fees, strict=True)]
    return [table.assign(invoice=_invoices(random, 12)).query("amount > 0") for table in tables]


def _invoices(random: np.random.Generator, count: int) -> list[str]:
    return [f"INV-{number}" for number in np.sort(random.integers(10_000, 99_999, count))]
