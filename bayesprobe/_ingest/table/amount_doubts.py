"""Is the amount column really the amount? Each doubt names its rival."""

import re

from bayesprobe._ingest.reading import Fix, Sheet, column_fixes
from bayesprobe._ingest.table.columns import quoted, squeezed, words_of
from bayesprobe._ingest.table.layouts import INCOMING
from bayesprobe._ingest.table.sampling import SAMPLE_ROWS, Sample

_MONEY = re.compile(r"amount|amt|total|value|sum|gross|net|paid|spend|price|betrag|montant|importe|valor|bedrag")
_NEVER_THE_AMOUNT = re.compile(r"vat|tax|gst|hst|discount|disc|fees?|commission|withh\w*|rounding|mwst|tva|iva")
_SIDE_AMOUNT = re.compile(
    r"due|balance|outstanding|remaining|open|owing|unpaid|overdue|retention|retained|budget\w*|limit"
)
_WHOLE_ANYWAY = re.compile(
    r"(in|ex)[ck]l?|(in|ex)[ck]lu\w+|ex|net|before|after|pre|post|less|plus|with|without|no|not|ohne|mit|hors|sin|con"
)
_OUT = re.compile(
    r"debits?|débit|dr|out|outflows?|outgoing|withdrawals?|withdrawn|spent|sent|paid|payments?|soll|cargo|uscite|af"
)
_IN = re.compile(
    r"credits?|crédit|cr|in|inflows?|incoming|deposits?|received|receipts?|lodgements?|haben|abono|entrate|bij"
)
_DIRECTED = re.compile(r"(from|sender|source|src|origin)")
_SMALLEST_UNITS = {"cents": 100, "pence": 100, "wei": 1e18, "gwei": 1e9, "satoshis?|sats": 1e8, "lamports": 1e9}


def _says(pattern: re.Pattern[str], header: str) -> bool:
    return any(map(pattern.fullmatch, words_of(header)))


def _is_a_part(header: str) -> bool:
    return _says(_NEVER_THE_AMOUNT, header) and not _says(_WHOLE_ANYWAY, header)


def question_amount(sheet: Sheet, sample: Sample) -> None:
    amount = sheet.roles.get("amount")
    if INCOMING in sheet.table.marks and amount:
        _question_journal(sheet)
        if "sign" not in sheet.reading.options.columns:
            return
    if amount:
        _question_unit(sheet, amount)
    if "amount" in sheet.options.columns or _question_pair(sheet, sample, amount):
        return
    numeric = [header for header in sheet.free_headers if sample.is_numeric(header)]
    if amount:
        _question_rivals(sheet, sample, amount, numeric)
    elif not numeric:
        fix = Fix("Count every transaction as 1", {"columns": {"amount": None}})
        sheet.doubt("no amount", "No column holds amounts.", "Count each transaction as 1 (--column amount=).", fix)


def _may_be_less(header: str) -> bool:
    return _is_a_part(header) or _says(_SIDE_AMOUNT, header)


def _question_rivals(sheet: Sheet, sample: Sample, amount: str, numeric: list[str]) -> None:
    rivals = [header for header in numeric if _MONEY.search(squeezed(header)) and not _may_be_less(header)]
    if _may_be_less(amount):
        why = "may be only a part of each payment, or what is left of it"
    elif rivals := [rival for rival in rivals if sample.nonzero(rival).mean() > 2 * sample.nonzero(amount).mean()]:
        why = "is mostly zero or blank"
    else:
        return
    rivals = rivals or [header for header in numeric if any("." in value for value in sample.values(header))]
    if not rivals and (not _is_a_part(amount) or squeezed(amount) == "total"):
        return  # the file has no other sum, and this one does not say that it is only a tax or a fee
    named = f" The amount could be {quoted(rivals[:3], ' or ')}." if rivals else ""
    fixes = column_fixes("amount", rivals[:3])
    remedy = "Choose the column (--column amount=NAME)."
    sheet.doubt("amount", f'"{amount}" {why}.{named}', remedy, *fixes, stops=bool(rivals) and _is_a_part(amount))


def _says_out(header: str) -> bool:
    """True of "Paid out", and not of "Paid in"."""
    return _says(_OUT, header) and ("out" in words_of(header) or not _says(_IN, header))


def _question_pair(sheet: Sheet, sample: Sample, amount: str | None) -> bool:
    """Asks about money out and money in, in two columns of which each row fills one. Gives whether it asked."""
    headers = [header for header in filter(None, [amount, *sheet.free_headers]) if sample.is_numeric(header)]
    for out in filter(_says_out, headers):
        for into in (header for header in headers if header != out and _says(_IN, header)):
            one_each = sample.nonzero(out) ^ sample.nonzero(into)
            if amount not in (None, out, into) or one_each.mean() < 0.7 or not sample.nonzero(into).any():
                continue
            if _DIRECTED.match(squeezed(sheet.roles.get("source", ""))):  # each row already says which way it ran
                fixes = [Fix("Use whichever is filled in", {"columns": {"amount": [out, into]}})]
                remedy = f'Read both (--column "amount={out}" --column "amount={into}").'
            else:
                fixes = [
                    Fix("Read both, as a statement", {"columns": {"debit": out, "credit": into}}),
                    Fix(f'Read only "{out}"', {"columns": {"debit": out}}),
                ]
                remedy = f'Read them as a statement (--column "debit={out}" --column "credit={into}").'
            read = f' Only "{amount}" was read.' if amount else ""
            sheet.doubt("pair", f'"{out}" and "{into}" look like money out and money in.{read}', remedy, *fixes)
            return True
    return False


def _question_journal(sheet: Sheet) -> None:
    given = sheet.reading.options.columns
    if given.get("debit") and given.get("credit") and given["debit"] != given["credit"]:
        fix = Fix("Read only the debits", {"columns": {"credit": None}})
        remedy = "Name the debit column alone (--column debit=NAME)."
    elif given.get("sign"):
        fix = Fix("Read only the debits", {"negatives": "drop"})
        remedy = "Leave the credits out (--negatives drop)."
    else:
        return
    incoming = sheet.table.marks[INCOMING][:SAMPLE_ROWS]
    amounts = sheet.column("amount")[:SAMPLE_ROWS]
    outs = set(amounts.filter(~incoming).to_pylist())
    ins = set(amounts.filter(incoming).to_pylist())
    if len(outs) > 1 and len(outs & ins) >= 0.7 * len(outs):
        text = (
            "Nearly every debit has an equal credit, as when both legs of a journal are listed, so each counts twice."
        )
        sheet.doubt("journal", text, remedy, fix)


def _question_unit(sheet: Sheet, amount: str) -> None:
    for unit, scale in _SMALLEST_UNITS.items():
        if sheet.options.amount_scale is None and _says(re.compile(unit), amount):
            text = f'"{amount}" names a smallest unit, but the amounts were read as written, and not rescaled.'
            fix = Fix(f"Divide by {scale:,.0f}", {"amount_scale": scale})
            sheet.doubt("scale", text, f"Divide them (--amount-scale {scale:g}).", fix)
