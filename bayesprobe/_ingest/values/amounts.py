"""The amount and the audit cost of each transaction."""

import re

import numpy as np

from bayesprobe._ingest.limits import MAX_NUMBER, MIN_COST
from bayesprobe._ingest.matching import distinct
from bayesprobe._ingest.reading import Sheet
from bayesprobe._ingest.table.layouts import MINUS
from bayesprobe._ingest.values import currencies
from bayesprobe._ingest.values.numbers import read_quantities
from bayesprobe._network.graph import Flags, Floats
from bayesprobe._numbers import counted, quantity


def read_amounts(sheet: Sheet) -> tuple[Floats, str]:
    """Each amount with its sign, and their one currency."""
    header = sheet.roles["amount"]
    amounts = read_quantities(sheet, "amount")
    sheet.reject(amounts.blank & ~sheet.bad, header, "The amount is blank.", "Fill it in.")
    signed = amounts.values
    if MINUS in sheet.table.marks:
        signed = np.where(sheet.table.marks[MINUS], -signed, signed)
    if scale := sheet.options.amount_scale:
        signed = signed / float(scale)
        sheet.offer("amount_scale")
        sheet.notice(f"the amounts were divided by {scale:g}.")
    elif re.search(r"000s?\b|\b(thousands|millions)\b|[$€£] ?[km]\b", header, re.IGNORECASE):
        sheet.offer("amount_scale")
        sheet.notice(f'the amounts were read as written, and not rescaled by the unit in "{header}".')
    if (too_large := np.abs(signed) > MAX_NUMBER).any():
        sheet.offer("amount_scale")
        remedy = "Check the column. If it is in a smallest unit, such as wei, divide it (--amount-scale 1e18)."
        sheet.reject(too_large, header, "The amount {value} is too large to be money.", remedy)
    formatted = {name: rows for (column, name), rows in sheet.table.priced.items() if column == header}
    written = {name: rows | formatted.get(name, False) for name, rows in amounts.currencies.items()}
    return signed, _one_currency(sheet, formatted | written)


def _rows_by_currency(sheet: Sheet, marked: dict[str, Flags], has_column: bool) -> dict[str, Flags]:
    """The rows in each currency, going by the amounts' own marks, the currency's column and the amount's header."""
    marks = list(marked.items())
    if has_column:
        names, name_of = distinct(sheet.column("currency"))
        named = enumerate(names.to_pylist()[:200])
        marks += [(currencies.currency_of(name) or name.upper(), name_of == i) for i, name in named if name]
    if in_header := currencies.currency_in_header(sheet.roles["amount"]):
        marks.append((in_header, ~np.logical_or.reduce([sheet.bad, *marked.values()])))
    meaning = currencies.merged({name for name, _ in marks})
    rows_in: dict[str, Flags] = {}
    for name, rows in marks:
        if rows.any():
            rows_in[meaning[name]] = rows_in.get(meaning[name], False) | rows
    return rows_in


def _one_currency(sheet: Sheet, marked: dict[str, Flags]) -> str:
    """The ledger's currency. Rows in another stop the reading, or are left out if the analyst chose one."""
    # "Amount (GBP)" beside a currency column is already converted: that column names the original.
    has_column = "currency" in sheet.roles and not currencies.currency_in_header(sheet.roles["amount"])
    header = sheet.roles["currency" if has_column else "amount"]
    rows_in = _rows_by_currency(sheet, marked, has_column)
    chosen = sheet.options.currency or ""
    wanted = currencies.currency_of(chosen) or chosen.upper()
    unmarked = ~np.logical_or.reduce([sheet.bad, *rows_in.values()])
    if has_column and rows_in and 2 * unmarked.sum() >= np.sum(~sheet.bad):
        # So many blanks are the ledger's own currency, which is not the one that the other rows name.
        if wanted and wanted not in rows_in:
            rows_in[wanted] = unmarked
        elif not wanted and len(rows_in) == 1:
            _question_blanks(sheet, header, *rows_in.popitem())
    currency = wanted or next(iter(rows_in), "")
    if set(rows_in) <= {currency}:
        return currencies.display(currency)

    sheet.offer("currency", rows_in)
    sheet.stated.clear()  # a total of several currencies proves nothing
    if wanted not in rows_in:
        rarest = min(rows_in.values(), key=np.count_nonzero)
        fault = f"The amounts are in {' and '.join(rows_in)}, and mixed currencies cannot be added up."
        fault = f"No amount is in {wanted}; they are in {' and '.join(rows_in)}." if wanted else fault
        remedy = "Convert them, or choose one currency to keep (--currency)."
        if has_column:
            remedy += " If this column is not the amount's currency, choose none (--column currency=)."
        sheet.block(int(rarest.argmax()), header, fault, remedy)
        return ""
    others = np.logical_or.reduce([rows for name, rows in rows_in.items() if name != wanted])
    sheet.leave_out(others, header, f"The amount is not in {wanted}.", "Convert it to include it.")
    return currencies.display(wanted)


def _question_blanks(sheet: Sheet, header: str, currency: str, rows: Flags) -> None:
    text = (
        f'"{header}" says {currency} on {sheet.lines(np.flatnonzero(rows))}, and is blank on the others. All the '
        "amounts were added up as they are, under no currency."
    )
    remedy = "If those are foreign amounts, convert them, or name the ledger's own currency (--currency)."
    sheet.offer("currency", dict.fromkeys([currency, "EUR", "GBP", "USD"]))
    sheet.doubt("currency", text, remedy)


def read_costs(sheet: Sheet) -> Floats:
    default = sheet.options.default_cost
    if "cost" not in sheet.roles:
        sheet.offer("default_cost")
        if default is not None:
            sheet.notice(f"there is no cost column, so every audit costs {quantity(default)}.")
        else:
            sheet.notice("there is no cost column, so every audit costs 1 and the budget counts audits.")
        return np.full(len(sheet.table), float(default or 1))

    header = sheet.roles["cost"]
    costs = read_quantities(sheet, "cost")
    values = costs.values
    sheet.reject(values <= 0, header, "The cost {value} is not above zero.", "Give what this audit would cost.")
    fault = f"The cost {{value}} is below the smallest allowed, {MIN_COST:.9f}."
    sheet.reject((values > 0) & (values < MIN_COST), header, fault, "Give the costs in a smaller unit.")
    sheet.reject(values > MAX_NUMBER, header, "The cost {value} is too large.", "Check the column.")
    if len(units := set(currencies.merged(set(costs.currencies)).values())) > 1:
        row = int(min(costs.currencies.values(), key=np.count_nonzero).argmax())
        sheet.block(row, header, f"The costs mix currencies: {' and '.join(sorted(units))}.", "Convert them to one.")
    if len(blank := np.flatnonzero(costs.blank)):
        sheet.offer("default_cost")
        if default is None:
            remedy = "Fill it in, or set a default cost (--default-cost)."
            sheet.reject(costs.blank, header, "The cost is blank.", remedy)
        else:
            values[blank] = default
            sheet.notice(f"{counted(len(blank), 'blank cost')} set to {quantity(default)} ({sheet.lines(blank)}).")
    return values
