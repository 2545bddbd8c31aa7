"""Format version 1."""

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None


def _case_id() -> sa.Column[str]:
    return sa.Column("case_id", sa.Text, sa.ForeignKey("cases.id", ondelete="CASCADE"), primary_key=True)


def _texts(*names: str) -> list[sa.Column[str]]:
    return [sa.Column(name, sa.Text, nullable=False) for name in names]


def upgrade() -> None:
    op.create_table(
        "cases",
        sa.Column("id", sa.Text, primary_key=True),
        *_texts("name", "digest", "head_hash", "updated_at", "tally"),
        sa.Column("archived", sa.Boolean, nullable=False),
        sa.Column("head", sa.Integer, nullable=False),
        sa.UniqueConstraint("name", name="one_case_per_name"),
    )
    op.create_table(
        "parts",
        _case_id(),
        sa.Column("name", sa.Text, primary_key=True),
        sa.Column("piece", sa.Integer, primary_key=True),
        sa.Column("content", sa.LargeBinary, nullable=False),
    )
    op.create_table(
        "events", _case_id(), sa.Column("number", sa.Integer, primary_key=True), *_texts("at", "author", "body", "hash")
    )
    op.create_table("members", _case_id(), sa.Column("member", sa.Text, primary_key=True), *_texts("role"))
    op.create_table(
        "import_settings",
        sa.Column("member", sa.Text, primary_key=True),
        sa.Column("headers", sa.Text, primary_key=True),
        *_texts("settings"),
    )
