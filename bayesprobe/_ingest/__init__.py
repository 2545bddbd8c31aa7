"""Bytes -> table -> mapped columns -> checked ledger."""
