"""Finding entities and transactions by whatever the analyst remembers of them."""

import contextlib
import datetime
import re

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from bayesprobe._flags import FLAGS, flags_of
from bayesprobe._network.graph import Flags, Indices, top
from bayesprobe._network.ledger import Ledger, own_headers
from bayesprobe._work.casework import Casework

_EXACT = 1e30  # outranks any sum of money
_SHORTEST_FLAG_WORD = 4
_ALSO_CALLED = {"duplicate": "double payment"}
_AMOUNT = re.compile(r"[^\w\s]?\s?(\d[\d.,' ]*)(\s?[A-Z]{3}|\s?[€$£])?")
_DAYS_IN_FIGURES = ("%Y-%m-%d", "%Y/%m/%d", "%d/%m/%Y", "%m/%d/%Y", "%d.%m.%Y", "%d-%m-%Y")
_DAYS_IN_WORDS = ("%d %b %Y", "%d %B %Y", "%b %d %Y", "%B %d %Y")
_MONTHS = ("%Y-%m", "%m/%Y", "%b %Y", "%B %Y")
_SHORTEST_HASH = 8  # a shorter query would match some file's SHA-256 by chance


def _contains(texts: pa.Array, query: str) -> Flags:
    return np.asarray(pc.fill_null(pc.match_substring(texts, query, ignore_case=True), False))


def _equals(texts: pa.Array, query: str) -> Flags:
    return np.asarray(pc.equal(texts, query))


def _named(ledger: Ledger, query: str) -> Flags:
    return _contains(ledger.labels, query) | _contains(ledger.entity_ids, query)


def find_entities(ledger: Ledger, query: str, count: int) -> tuple[Indices, int]:
    """The best matches, exact ones and then the busiest, and how many there are in all."""
    found = np.flatnonzero(_named(ledger, query))
    exact = _equals(ledger.labels.take(found), query) | _equals(ledger.entity_ids.take(found), query)
    return found[top(ledger.graph.degree[found] + _EXACT * exact, count)], len(found)


def find_transactions(casework: Casework, query: str, count: int) -> tuple[Indices, int]:
    """The best matches, and how many there are. An exact id or amount leads, and a mere red flag comes last."""
    ledger = casework.ledger
    graph = casework.ledger.graph
    named = np.append(_named(ledger, query), False)
    by_amount = _by_amount(ledger, query)
    matches = _contains(ledger.transaction_ids, query) | by_amount | _by_date(ledger, query)
    for parties in casework.footing.as_written.graph.by_role + (graph.by_role if casework.footing.merges.by_id else ()):
        matches |= named[parties]
    for header in own_headers(ledger.transactions):
        if ledger.transactions[header].dtype.kind != "M":
            matches |= _contains(pa.array(ledger.transactions[header]), query)
    matches[_by_what_was_written(casework, query.casefold())] = True
    found = np.flatnonzero(matches | _by_flag(ledger, query))
    exact = _equals(ledger.transaction_ids.take(found), query) + 0.5 * by_amount[found]
    expected = casework.state.expected(found)
    rank = expected + (expected.max(initial=0) + 1) * (matches[found] + 4 * exact)
    return found[top(rank, count)], len(found)


def _by_flag(ledger: Ledger, query: str) -> Flags:
    """The rows with a flag that goes by a word starting so. "Red flag" finds them all."""
    found = np.zeros(ledger.graph.row_count, bool)
    stem = query.casefold().removesuffix("s")
    if len(stem) < _SHORTEST_FLAG_WORD:
        return found
    for name, flag in FLAGS.items():
        if f" {stem}" in f" red flagged {name} {flag.label} {flag.headline} {_ALSO_CALLED.get(name, '')}".casefold():
            hits = flags_of(ledger).by_entity[name]
            found[hits.rows if flag.points_at_rows else ledger.graph.rows_at_each(hits.entities)] = True
    return found


def _by_amount(ledger: Ledger, query: str) -> Flags:
    """The rows of this amount, under either decimal mark. A whole number finds any cents after it."""
    amounts = ledger.graph.amount
    found = np.zeros(len(amounts), bool)
    written = _AMOUNT.fullmatch(query)
    digits = re.sub(r"[' ]", "", written[1]) if written else ""
    for mark, grouping in (".,", ",."):
        if re.fullmatch(rf"(\d+|\d{{1,3}}([{grouping}]\d{{2,3}})*[{grouping}]\d{{3}})([{mark}]\d+)?", digits):
            number = float(digits.replace(grouping, "").replace(mark, "."))
            found |= np.isclose(amounts, number, rtol=1e-12, atol=0) if mark in digits else np.floor(amounts) == number
    return found


def _by_date(ledger: Ledger, query: str) -> Flags:
    """The rows of this day or month. One that could be read either way round finds both."""
    found = np.zeros(ledger.graph.row_count, bool)
    if "date" not in ledger.transactions:
        return found
    for layout in (*_DAYS_IN_FIGURES, *_DAYS_IN_WORDS, *_MONTHS):
        with contextlib.suppress(ValueError):
            moment = np.datetime64(datetime.datetime.strptime(query.replace(",", ""), layout))
            unit = "datetime64[M]" if layout in _MONTHS else "datetime64[D]"
            found |= ledger.transactions["date"].to_numpy().astype(unit) == moment.astype(unit)
    return found


def _by_what_was_written(casework: Casework, query: str) -> list[int]:
    written = [(row, f"{each.note}\n{each.evidence}") for row, each in casework.audits.items()]
    written += [(row, f"{each.note}\n{each.evidence}") for row, each in casework.claims.items()]
    for each in casework.attachments.values():
        written.append((each.row, f"{each.file.name}\n{each.file.sha256 if len(query) >= _SHORTEST_HASH else ''}"))
    return [row for row, text in [*written, *casework.deferred.items()] if query in text.casefold()]
