"""Decide which transactions to audit."""
