"""Are the payer's and payee's columns really parties? Each doubt names its rival."""

import re
from collections import defaultdict

import numpy as np

from bayesprobe._ingest.reading import Fix, Sheet, column_fixes
from bayesprobe._ingest.table.columns import quoted, spaced, squeezed
from bayesprobe._ingest.table.sampling import Sample, share
from bayesprobe._ingest.text_columns import is_blank
from bayesprobe._network.graph import END_WORDS

BLANK = "(blank)"  # as a placeholder, it stands for an empty cell too
_LOOSE_HEADER = re.compile(r"source|origin|entity|body|account(name|id)?|start|end|from|to")
_DOCUMENT = re.compile(
    r"\b(bills?|invoices?|journals?|manual|entry|payments?|spend|card|cheques?|checks?|transfers?|credit|debit|refund|"
    r"receipts?|payables?|receivables?|payroll|adjustments?|accruals?|import|feed|batch|bacs|ach|wire|ap|ar|gl|je|po)\b",
    re.IGNORECASE,
)
_CATEGORY = re.compile(
    r"\b(expenses?|costs?|fees|repairs?|maintenance|fuel|travel|rent|rates|supplies|utilities|salaries|wages|insurance|"
    r"advertising|printing|postage|stationery|meals|entertainment|subscriptions?|equipment|materials|software|training|"
    r"telephone|cleaning|consultancy|consulting|legal|electricity|freight|purchases|depreciation)\b",
    re.IGNORECASE,
)
_PARTY_WORDS = re.compile(
    r"department|dept|directorate|division|service|team|"
    r"unit|cost ?cent|company|organi[sz]ation|branch|employee|cardholder|"
    r"counterpart|contact|party|payee|payer|vendor|supplier|merchant|customer|client|beneficiar|recipient|\bname\b|account|node"
)
_SELLER = re.compile(r"supplier|vendor|merchant|payee|creditor|seller|beneficiary|recipient|paidto")
_BANK = re.compile(r"bank|sort ?code|routing|branch|\bbic\b|swift|\bbsb\b")
_ACCOUNT = re.compile(r"account|acct|\bacc\b")
_BANK_ACCOUNT = re.compile(
    r"\d{7}|\d{4} \d{4}|[*x•]\d{4}|bank|giro|\b(checking|current|savings|main|operating|cash|card|visa|amex|paypal)\b",
    re.IGNORECASE,
)
_CHANCE = re.compile(r"0?[.,]\d+|[\d.,]+ ?%")
_UNIX_TIME = re.compile(r"1[2-9]\d{8}(\d{3})?")


def question_parties(sheet: Sheet, sample: Sample) -> None:
    for role, other in (("source", "target"), ("target", "source")):
        header = sheet.roles.get(role)
        if header is None:
            _question_missing(sheet, role)
            continue
        _question_blanks(sheet, header)
        if role not in sheet.options.columns and other in sheet.roles:
            _question_meaning(sheet, sample, role, sheet.roles[other])
            _question_bank(sheet, sample, role)


def _our_own_payments() -> Fix:
    return Fix("These are all our own payments", {"payer": "Our organisation"})


def _question_missing(sheet: Sheet, role: str) -> None:
    headings = [header for header in sheet.free_headers[:2] if _is_written_once(sheet, header)]
    if headings:
        text = f'"{headings[0]}" has a name written once, above its rows. It could be the {END_WORDS[role]}.'
        fix = Fix(f"Fill it down as the {END_WORDS[role]}", {"columns": {role: headings[0]}, "fill_down": True})
        sheet.doubt(f"fill {role}", text, "Choose it, and fill it down (--fill-down).", fix)
    if role == "source":
        text = "No column was recognised as the payer. Are these all one organisation's own payments?"
        sheet.doubt("no payer", text, "If so, name the payer (--payer NAME).", _our_own_payments())


def _is_written_once(sheet: Sheet, header: str) -> bool:
    if "amount" not in sheet.roles or not len(sheet.table):
        return False
    blank = is_blank(sheet.table.columns[header])
    paid = ~is_blank(sheet.column("amount"))
    return bool(not blank[0] and paid.any() and blank[paid].mean() >= 0.3)


def _question_blanks(sheet: Sheet, header: str) -> None:
    blank = is_blank(sheet.table.columns[header])
    if not blank.any() or "amount" not in sheet.roles or {BLANK, ""} & {each.lower() for each in sheet.options.unnamed}:
        return
    apart = Fix("Give each such row its own party", {"unnamed": [*sheet.options.unnamed, BLANK]})
    remedy = f'give each such row a party of its own (--unnamed "{BLANK}").'
    blank &= ~is_blank(sheet.column("amount"))
    if not sheet.options.fill_down and _is_written_once(sheet, header):
        text = f'"{header}" is often blank, as when a party is written once above its rows.'
        fill = Fix("Fill it down", {"fill_down": True})
        sheet.doubt("fill", text, f"Fill it down (--fill-down), or {remedy}", fill, apart)
    elif blank.any() and not sheet.options.skip_bad_rows:
        text = f'"{header}" is blank on {sheet.lines(np.flatnonzero(blank))}, which cannot be read without a party.'
        sheet.doubt("blank", text, f"Fill it in, or {remedy}", apart)


def _question_meaning(sheet: Sheet, sample: Sample, role: str, other: str) -> None:
    header = sheet.roles[role]
    values = sample.values(header)
    if not _LOOSE_HEADER.fullmatch(squeezed(header)) or not values:
        return
    others = set(sample.values(other))
    texts = [free for free in sheet.free_headers if sample.values(free)]
    meeting = [free for free in texts if share(value in others for value in sample.values(free)) >= 0.3]
    named = [free for free in texts if _PARTY_WORDS.search(spaced(free))]
    is_apart = share(value in others for value in values) < 0.3
    beside_seller = role == "source" and is_apart and _SELLER.search(squeezed(other))
    if _counts_time(header, sample.cells(header), bool(meeting) and is_apart, squeezed(other)):
        kind = "steps of time"
    elif beside_seller and share(map(_CATEGORY.search, values)) >= 0.4:
        kind = "categories of expense"
    elif beside_seller and _names_documents(header, values):
        kind = "kinds of document"
    elif beside_seller and squeezed(header).startswith("account") and _are_ledger_accounts(values):
        kind = "categories of expense, and not bank accounts"
    else:
        return
    rivals = list(dict.fromkeys([*meeting, *named]))[:3]
    text = f'"{header}" was read as the {END_WORDS[role]}, but it seems to hold {kind}, such as {quoted(values[:3])}.'
    text += f" The {END_WORDS[role]} could be {quoted(rivals, ' or ')}." if rivals else ""
    fixes = column_fixes(role, rivals)
    remedy = f"Choose the column (--column {role}=NAME)"
    if role == "source":
        fixes.append(_our_own_payments())
        remedy += ", or name one payer (--payer NAME)"
    sheet.doubt(role, text, f"{remedy}.", *fixes)


def _are_ledger_accounts(values: list[str]) -> bool:
    """Whether they are not bank accounts, and so pay no supplier. One alone does no harm, whatever it is."""
    return len(values) > 1 and share(map(_BANK_ACCOUNT.search, values)) < 0.5


def _names_documents(header: str, values: list[str]) -> bool:
    if squeezed(header) in ("source", "origin"):  # beside "Supplier", this is rarely a graph's source
        return len(values) <= 30
    are_accounts = any(re.search(r"\d{3}|(?i:checking|current|savings|bank)", value) for value in values)
    return share(map(_DOCUMENT.search, values)) >= 0.6 and not are_accounts


def _counts_time(header: str, cells: list[str], has_rival: bool, other: str) -> bool:
    if not all(re.fullmatch(r"-?\d+(\.\d+)?", cell) for cell in cells):
        return False
    if re.search(r"step|time|day|period|tick", header.lower()) or all(map(_UNIX_TIME.fullmatch, cells)):
        return True
    if has_rival:
        return True
    is_span = squeezed(header) in ("start", "end")
    return is_span and (other not in ("start", "end") or any("." in cell for cell in cells))


def _question_bank(sheet: Sheet, sample: Sample, role: str) -> None:
    """Asks about an account number that stands beside several banks, since it is unique only within one."""
    header = sheet.roles[role]
    if not _ACCOUNT.search(header.lower()):
        return
    headers = list(sheet.table.columns)
    place = headers.index(header)
    for beside in headers[max(0, place - 1) : place + 2]:
        if beside not in sheet.free_headers or not _BANK.search(spaced(beside)):
            continue
        banks_of: dict[str, set[str]] = defaultdict(set)
        for account, bank in zip(sample.cells(header), sample.cells(beside), strict=True):
            banks_of[account] |= {bank} - {""}
        if shared := [account for account, banks in banks_of.items() if account and len(banks) > 1]:
            text = f'"{shared[0]}" in "{header}" stands beside more than one "{beside}", so it may be several parties.'
            remedy = f'Join them (--column "{role}={beside}" --column "{role}={header}").'
            sheet.doubt(f"bank {role}", text, remedy, Fix("Use both as the id", {"columns": {role: [beside, header]}}))
            return


def question_scores(sheet: Sheet, sample: Sample) -> None:
    """Offers the columns that hold chances, where no header of an entities file names a risk score."""
    if "prior" in sheet.roles or "prior" in sheet.options.columns:
        return
    chances = [header for header in sheet.free_headers if share(map(_CHANCE.fullmatch, sample.values(header))) > 0.8]
    if chances:
        text = f"No risk scores were read, but {quoted(chances[:3], ' or ')} could hold them."
        sheet.doubt("prior", text, "Choose the column (--column prior=NAME).", *column_fixes("prior", chances[:3]))
