"""Which columns of a watch list hold its names and its ids, judged by their values."""

import re

from bayesprobe._ingest.table.columns import Chosen, ColumnMap
from bayesprobe._ingest.table.sampling import Sample, share
from bayesprobe._ingest.text_columns import text_array
from bayesprobe._network import names

_WORD = re.compile(r"[^\W\d_]{2}")
_CODE = re.compile(r"\S*\d\S*")
_LONGEST_NAME = 6  # words; more is usually a sentence


def guess_listed(mapping: ColumnMap, chosen: Chosen) -> None:
    """Finds the names and ids that no header gave. Serial numbers are never taken for ids while the list has names."""
    sample = Sample(mapping.table)
    found = mapping.found
    if "name" in found and "name" not in chosen and sample.is_numeric(found["name"]):
        numbers = found.pop("name")  # such as vendor numbers under "Supplier"
        if "entity" not in chosen:
            found.setdefault("entity", numbers)
    has_parts = bool(mapping.repeated.get("first_name") or mapping.repeated.get("last_name"))
    free = [header for header in mapping.free_headers if sample.values(header) and not sample.holds_dates(header)]
    codes = [header for header in free if share(map(_CODE.fullmatch, sample.values(header))) > 0.9]
    worded = [
        header for header in free if header not in codes and share(map(_WORD.search, sample.values(header))) > 0.5
    ]

    if worded and not has_parts and "name" not in {*found, *chosen, *mapping.undecided}:
        found["name"] = max(worded, key=lambda header: _likeness_to_names(sample, header))
        mapping.notice(f'the names were taken from "{found["name"]}" (--column name=HEADER).')
    if "entity" not in {*found, *chosen, *mapping.undecided}:
        codes = [header for header in codes if 2 * len(sample.values(header)) > len(sample.cells(header))]
        lettered = [header for header in codes if not sample.is_numeric(header)]
        if codes and not has_parts and "name" not in {*found, *mapping.undecided}:
            found["entity"] = (lettered or codes)[0]
        elif lettered and not mapping.table.detected.header_line:
            found["entity"] = lettered[0]


def _likeness_to_names(sample: Sample, header: str) -> float:
    """Names differ from row to row, are a few capitalised words long, and often end in a legal form."""
    values = sample.values(header)
    distinct = len(values) / len(sample.cells(header))
    name_like = share(1 < len(value.split()) <= _LONGEST_NAME and not value.split()[1].islower() for value in values)
    return distinct + name_like + 2 * share(names.legal_forms(text_array(values)))
