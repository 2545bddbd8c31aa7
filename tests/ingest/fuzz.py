"""Damages sample files at random. Each must then give a sound network or an InputError.

A longer run than the tests make: python -m tests.ingest.fuzz FIRST_SEED COUNT
"""

import io
import random
import re
import sys
import traceback
import warnings
import zipfile

import numpy as np
import pandas as pd

from bayesprobe import InputError, read_network
from tests.ingest.test_containers import zipped
from tests.ingest.test_reading_files import CLEAN, workbook
from tests.support import FIXTURES, file

SAMPLES = [path.read_bytes() for path in sorted(FIXTURES.glob("exports/*/transactions.csv"))]
SAMPLES += [
    b"Payee,Amount,D/K,Tag,Devise\nB,10,D,16.03.2026,\nC,20,D,3 mrt 26 1:05 pm,USD\nD,(9),K,20260317,\n",
    b"id,payer,payee,amount,Paid on,cost\n1,A,B,5,03/04/2026,1\n2,A,C,5,2026-03-04T01:02:03+02:00,2\n3,A,D,10,,1\n",
    workbook(S=[["source", "target", "amount", "date"], ["A", "B", 1.5, 46097], ["A", "=A1", 2, "x"]], T=[["y"]]),
    pd.read_csv(io.StringIO(CLEAN)).to_parquet(),
    (FIXTURES / "ledger.xls").read_bytes(),
]
PIECES = [
    *(each.encode() for each in ',;\t|"\n\r\0 -+().:/%$€²٣９İß\ufeff<>&'),
    *(each.encode() for each in ("", "0", "-1", "99999999999999999999", "1e999", "nan", "Total", "K", "CR", "USD")),
    *(each.encode() for each in ("31/02/2026", "0000-00-00", "9999-12-31 24:00", "12:61", "1 ² 2026", "(blank)")),
]
SETTINGS = [
    *({}, {"skip_bad_rows": True}, {"payer": "Us"}, {"fill_down": True}, {"negatives": "cancel"}, {"red_flags": True}),
    *({"unnamed": ["(blank)"]}, {"drop_totals": True}, {"date_order": "year-first"}, {"currency": "EUR"}),
    *({"decimal": "comma"}, {"separate_ids": True}, {"columns": {"sign": 3}}, {"columns": {"debit": 3, "credit": 4}}),
    *({"columns": {"sign": 3}, "money_in": "K", "payer": "Us"}, {"columns": {"source": 1, "target": 2, "amount": 3}}),
]


def damaged(content, luck):
    if zipfile.is_zipfile(io.BytesIO(content)) and luck.random() < 0.9:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            members = {name: archive.read(name) for name in archive.namelist()}
        name = luck.choice([name for name in members if re.search("content|sheet|styles|workbook|Strings", name)])
        return zipped(members | {name: damaged(members[name], luck)})
    for _ in range(luck.randint(1, 4)):
        token = luck.choice(list(re.finditer(rb"\d+|[A-Za-z]+|.|^$", content, re.DOTALL)))
        piece = luck.choice([luck.choice(PIECES), luck.choice(PIECES) + token[0], luck.randbytes(1), token[0] * 2])
        content = content[: token.start()] + piece + content[token.end() :]
    return content


def try_seed(seed):
    luck = random.Random(seed)
    content, settings = damaged(luck.choice(SAMPLES), luck), luck.choice(SETTINGS) | luck.choice(SETTINGS)
    try:
        with warnings.catch_warnings(action="error"):
            network = read_network(file(content), default_prior=0.1, **settings)
    except InputError:
        return
    table = network.transactions
    assert len(table) and table["transaction_id"].is_unique
    assert np.isfinite(table["amount"]).all() and (table["amount"] >= 0).all() and (table["cost"] > 0).all()
    assert {*table["source"], *table["target"]} <= set(network.entities["entity"]) - {""}


if __name__ == "__main__":
    first, count = map(int, sys.argv[1:])
    for seed in range(first, first + count):
        try:
            try_seed(seed)
        except Exception:
            print(f"Seed {seed}:", traceback.format_exc(-2), flush=True)
