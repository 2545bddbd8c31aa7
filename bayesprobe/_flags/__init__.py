"""Red flags and other signals from the ledger itself. They are leads, never findings."""

from bayesprobe._flags.activity import network_signals
from bayesprobe._flags.registry import (
    FLAGS,
    RowLead,
    dismissed_in,
    evidence_for,
    flag_table,
    flagged_transactions,
    flags_found,
    flags_of,
    leads_at,
    leads_of,
    resting_on,
    rows_flagged,
)
from bayesprobe._flags.starting_risks import spread_priors, without_dismissed

__all__ = [
    "FLAGS",
    "RowLead",
    "dismissed_in",
    "evidence_for",
    "flag_table",
    "flagged_transactions",
    "flags_found",
    "flags_of",
    "leads_at",
    "leads_of",
    "network_signals",
    "resting_on",
    "rows_flagged",
    "spread_priors",
    "without_dismissed",
]
