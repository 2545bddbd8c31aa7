"""Red flags and other signals from the ledger itself. They are leads, never findings."""

from bayesprobe._flags.activity import network_signals
from bayesprobe._flags.registry import (
    FLAGS,
    flag_table,
    flagged_transactions,
    flags_of,
    leads_at,
    leads_of,
    resting_on,
    rows_flagged,
    spread_priors,
)

__all__ = [
    "FLAGS",
    "flag_table",
    "flagged_transactions",
    "flags_of",
    "leads_at",
    "leads_of",
    "network_signals",
    "resting_on",
    "rows_flagged",
    "spread_priors",
]
