"""From rows of text to a sheet: which column is what, and which rows are data."""
