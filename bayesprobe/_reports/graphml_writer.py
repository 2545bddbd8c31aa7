"""The network with its beliefs, as GraphML. Written line by line: a graph library would hold it all twice."""

import io
import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Any
from xml.sax.saxutils import escape

import numpy as np

from bayesprobe._cases.case import Case
from bayesprobe._flags import FLAGS, flags_of
from bayesprobe._network.graph import NOBODY
from bayesprobe._reports.findings import nature_of
from bayesprobe._work import figures

Attributes = Mapping[str, tuple[str, Sequence[Any]]]  # name -> GraphML's type, and a value or None for each
_UNWRITABLE = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")  # XML has no way to write these
# The schema wants an NMTOKEN for each id and name. These letters are in one under every edition of XML.
_LETTERS = (
    "A-Za-z\u00c0-\u00d6\u00d8-\u00f6\u00f8-\u0131\u0134-\u013e\u0141-\u0148\u014a-\u017e\u0391-\u03a1\u03a3-\u03ce"
    "\u0401-\u040c\u040e-\u044f\u0451-\u045c\u3041-\u3094\u30a1-\u30fa\u4e00-\u9fa5\uac00-\ud7a3"
)
_NOT_IN_A_TOKEN = re.compile(f"[^{_LETTERS}0-9._:-]|_(?=x[0-9A-F]{{4}})")


def write_graphml(case: Case) -> bytes:
    ids = list(map(_token, case.ledger.entity_ids.to_pylist()))
    nodes, edges = _entities(case), _transactions(case, ids)
    text = io.StringIO()
    text.write('<?xml version="1.0" encoding="UTF-8"?>\n<graphml xmlns="http://graphml.graphdrawing.org/xmlns">\n')
    for scope, attributes in (("node", nodes), ("edge", edges)):
        for at, (name, (kind, _)) in enumerate(attributes.items()):
            text.write(f'<key id="{scope[0]}{at}" for="{scope}" attr.name="{_token(name)}" attr.type="{kind}"/>\n')
    text.write('<graph edgedefault="directed">\n')
    for entity, data in enumerate(_data("n", nodes)):
        if entity not in case.casework.footing.merges.by_id:
            text.write(f'<node id="{ids[entity]}">{data}</node>\n')
    ends = zip(case.ledger.graph.source, case.ledger.graph.target, strict=True)
    for row, ((source, target), data) in enumerate(zip(ends, _data("e", edges), strict=True)):
        text.write(f'<edge id="e{row}" source="{ids[source]}" target="{ids[target]}">{data}</edge>\n')
    text.write("</graph>\n</graphml>\n")
    return text.getvalue().encode()


def _token(name: str) -> str:
    """Such as "Fox_x0020_Ltd" for "Fox Ltd". No two names give the same token."""
    return _NOT_IN_A_TOKEN.sub(lambda match: f"_x{ord(match[0]):04X}_", name)


def _data(scope: str, attributes: Attributes) -> Iterator[str]:
    for values in zip(*(column for _, column in attributes.values()), strict=True):
        written = (escape(_UNWRITABLE.sub(" ", value)) if isinstance(value, str) else value for value in values)
        yield "".join(
            f'<data key="{scope}{at}">{value}</data>' for at, value in enumerate(written) if value not in (None, "")
        )


def _entities(case: Case) -> Attributes:
    state = case.state
    names = np.array(list(FLAGS))
    findings = np.where(state.known, np.where(state.corrupt, "corrupt", "legitimate"), "")
    return {
        "label": ("string", case.ledger.labels.to_pylist()),
        "prior": ("double", state.beliefs.prior.tolist()),
        "belief": ("double", state.belief.tolist()),
        "finding": ("string", findings.tolist()),
        "red_flags": ("string", [" ".join(names[raised]) for raised in flags_of(case.ledger).matrix]),
        "entity": ("string", case.ledger.entity_ids.to_pylist()),
    }


def _transactions(case: Case, ids: list[str]) -> Attributes:
    ledger = case.ledger
    rows = range(ledger.graph.row_count)
    confirmed = figures.confirmed(case.state)
    chances = case.state.chance().astype(object)
    chances[case.state.audited | case.state.left_out] = None
    columns: dict[str, tuple[str, Sequence[Any]]] = {
        "transaction_id": ("string", ledger.transaction_ids.to_pylist()),
        "amount": ("double", ledger.graph.amount.tolist()),
        "chance": ("double", chances.tolist()),
        "outcome": ("string", [case.verdicts.get(row) for row in rows]),
        "confirmed": ("double", [confirmed.get(row) for row in rows]),
    }
    if "date" in ledger.transactions:
        columns["date"] = "string", ledger.transactions["date"].astype("str").fillna("").tolist()
    for role, parties in ledger.graph.further.items():
        columns[f"party:{role}"] = "string", ["" if party == NOBODY else ids[party] for party in parties.tolist()]
    kinds = {row: nature_of(case.casework.audits[row]) for row in confirmed}
    columns["kind"] = "string", list(map(kinds.get, rows))
    columns["weight"] = columns["amount"]  # Gephi merges the edges between two nodes, and adds up their weights
    return columns
