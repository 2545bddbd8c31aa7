"""Dialogs that bring new data into a case. Each shows what it will do before it does it."""
