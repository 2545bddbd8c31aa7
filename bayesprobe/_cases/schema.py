"""The tables as the newest migration leaves them."""

from sqlalchemy import Boolean, Column, ForeignKey, Integer, LargeBinary, MetaData, Table, Text, UniqueConstraint

metadata = MetaData()


def _case_id() -> Column[str]:
    return Column("case_id", Text, ForeignKey("cases.id", ondelete="CASCADE"), primary_key=True)


cases = Table(
    "cases",
    metadata,
    Column("id", Text, primary_key=True),
    Column("name", Text, nullable=False),
    Column("digest", Text, nullable=False),
    Column("archived", Boolean, nullable=False),
    # The end of the log and its totals, written with each event: a list needs no replay, and a cut log shows.
    Column("head", Integer, nullable=False),
    Column("head_hash", Text, nullable=False),
    Column("updated_at", Text, nullable=False),
    Column("tally", Text, nullable=False),
    UniqueConstraint("name", name="one_case_per_name"),
)


def _in_pieces(name: str) -> Table:
    return Table(
        name,
        metadata,
        _case_id(),
        Column("name", Text, primary_key=True),
        Column("piece", Integer, primary_key=True),
        Column("content", LargeBinary, nullable=False),
    )


parts = _in_pieces("parts")  # what the case was opened with, which its digest covers
files = _in_pieces("files")  # what later events refer to, each named by its SHA-256

events = Table(
    "events",
    metadata,
    _case_id(),
    Column("number", Integer, primary_key=True),
    Column("at", Text, nullable=False),
    Column("author", Text, nullable=False),
    Column("body", Text, nullable=False),
    Column("hash", Text, nullable=False),
)

members = Table(
    "members",
    metadata,
    _case_id(),
    Column("member", Text, primary_key=True),
    Column("role", Text, nullable=False),
)

# How each user last read a file with a given set of headers.
import_settings = Table(
    "import_settings",
    metadata,
    Column("member", Text, primary_key=True),
    Column("headers", Text, primary_key=True),
    Column("settings", Text, nullable=False),
)
