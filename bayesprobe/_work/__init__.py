"""The work done on a network: events, the rules for applying them, and the totals."""
