"""Format 3: events have new fields. No table changes, but older versions learn from this to leave the log alone."""

revision = "0003"
down_revision = "0002"


def upgrade() -> None:
    pass
