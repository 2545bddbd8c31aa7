"""Reading a network from files."""

from collections.abc import Mapping, Sequence

from bayesprobe._api.network import Network
from bayesprobe._ingest.file.source import Readable
from bayesprobe._ingest.network.ledger import read_ledger
from bayesprobe._ingest.options import Choice, FileOptions, ReadOptions


def read_network(
    transactions: Readable,
    entities: Readable | None = None,
    *,
    columns: Mapping[str, Choice] | None = None,
    default_prior: float | None = None,
    default_cost: float | None = None,
    prior_scale: float | None = None,
    prior_labels: Mapping[str, float] | None = None,
    decimal: str | None = None,
    date_order: str | None = None,
    currency: str | None = None,
    skip_bad_rows: bool = False,
    encoding: str | None = None,
    sheet: str | None = None,
    entities_sheet: str | None = None,
    parties: Sequence[str] = (),
    red_flags: bool = False,
    approval_limit: float | None = None,
    payer: str | None = None,
    amount_scale: float | None = None,
    negatives: str | None = None,
    fill_down: bool = False,
    separate_ids: bool = False,
    unnamed: Sequence[str] = (),
    match_zeros: bool = False,
    money_in: str | None = None,
    drop_totals: bool = False,
) -> Network:
    """Read CSV, workbook or Parquet files, by path or open, or DataFrames. docs/input-formats.md explains each keyword.

    Raises InputError, naming the file, line, column and remedy, for anything that is wrong or ambiguous.
    """
    options = ReadOptions(
        columns=columns or {},
        default_prior=default_prior,
        default_cost=default_cost,
        prior_scale=prior_scale,
        prior_labels=prior_labels or {},
        decimal=decimal,
        date_order=date_order,
        currency=currency,
        skip_bad_rows=skip_bad_rows,
        parties=parties,
        red_flags=red_flags,
        approval_limit=approval_limit,
        payer=payer,
        amount_scale=amount_scale,
        negatives=negatives,
        fill_down=fill_down,
        separate_ids=separate_ids,
        unnamed=unnamed,
        match_zeros=match_zeros,
        money_in=money_in,
        drop_totals=drop_totals,
    )
    files = FileOptions(encoding, sheet=sheet), FileOptions(encoding, sheet=entities_sheet)
    return Network(read_ledger(transactions, entities, options, *files))
