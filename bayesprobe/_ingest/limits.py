"""How large an input may be. docs/input-formats.md states the same figures."""

from bayesprobe._errors import InputError, Problem

MAX_BYTES = 2_000_000_000  # after decompression
MAX_ROWS = 25_000_000
MAX_COLUMNS = 500
MAX_CELL_LENGTH = 32_767  # the most that Excel can hold, so every cell can be exported whole
MAX_LINE_BYTES = 1_000_000
MAX_SHEET_CELLS = 50_000_000
MAX_REPEATED_CELLS = 1_000_000  # filled cells that a sheet only says are copies of the row above
MAX_SWELLING = 2_000  # times a file's size
ANY_MAY_SWELL_TO = 100_000_000  # bytes
MAX_SPARSENESS = 5_000  # cells spanned for each that is filled
ANY_MAY_SPAN = 10_000_000  # cells
MAX_NUMBER = 1e15
MIN_COST = 1e-9


def refusal(file: str, fault: str, remedy: str, line: int | None = None, column: str | None = None) -> InputError:
    """A fault that stops the whole file from being read."""
    return InputError(problems=[Problem(file, line, column, None, fault, remedy)])


def check_size(file: str, size: int) -> None:
    if size > MAX_BYTES:
        fault = f"The file holds more than the limit of {MAX_BYTES / 1e6:,.0f} MB, once it is unpacked."
        raise refusal(file, fault, "Export fewer columns or a shorter period.")


def most_unpacked(stored: int) -> int:
    return min(MAX_BYTES, max(ANY_MAY_SWELL_TO, MAX_SWELLING * stored))


def check_swelling(file: str, size: int, stored: int) -> None:
    check_size(file, size)
    if size > most_unpacked(stored):
        fault = f"The file would swell to more than the limit of {MAX_SWELLING:,} times its size, as no ledger does."
        raise refusal(file, fault, "Look for a long value that was copied down a column, or save the table as CSV.")


def check_rows(file: str, rows: int) -> None:
    if rows > MAX_ROWS:
        raise refusal(file, f"The file has more than the limit of {MAX_ROWS:,} rows.", "Export a shorter period.")


def check_columns(file: str, columns: int, line: int | None = None) -> None:
    if columns > MAX_COLUMNS:
        fault = f"There are {columns:,} columns, over the limit of {MAX_COLUMNS:,}."
        raise refusal(file, fault, "Export only the columns that you need.", line)


def check_span(file: str, width: int, height: int, elsewhere: int = 0) -> None:
    """A workbook's reader sets aside a full rectangle of cells, so one far-off cell could use up all memory."""
    check_columns(file, width)
    if elsewhere + width * height > MAX_SHEET_CELLS:
        fault = f"A sheet spans more than the limit of {MAX_SHEET_CELLS:,} cells."
        raise refusal(file, fault, "Delete any stray far-off cell, or save the sheet as CSV.")


def check_sparseness(file: str, span: int, filled: int) -> None:
    if span > max(ANY_MAY_SPAN, MAX_SPARSENESS * filled):
        fault = f"A sheet spans {span:,} cells, though only {filled:,} are filled."
        raise refusal(file, fault, "Delete the stray far-off cell, or save the sheet as CSV.")


def check_repeats(file: str, cells: int) -> None:
    if cells > MAX_REPEATED_CELLS:
        fault = f"Rows are marked as repeated, into more than the limit of {MAX_REPEATED_CELLS:,} copied cells."
        raise refusal(file, fault, "Delete any row that was filled down the whole sheet, or save it as CSV.")


def long_line(file: str, line: int) -> InputError:
    fault = f"This line is longer than the limit of {MAX_LINE_BYTES / 1e6:g} MB."
    return refusal(file, fault, "Check that the file is a table, with a line break after each row.", line)


def long_cell(file: str, line: int | None, column: str | None = None) -> InputError:
    fault = f"A cell is longer than the limit of {MAX_CELL_LENGTH:,} characters."
    return refusal(file, fault, "Shorten it, or look for a quote that is never closed.", line, column)
