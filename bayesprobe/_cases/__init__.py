"""Stored cases: the event log, its database, who may use it, and the portable case file."""
