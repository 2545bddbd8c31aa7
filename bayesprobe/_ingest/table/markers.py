"""The words and letters that mark a row as money out or money in."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from bayesprobe._ingest.matching import distinct
from bayesprobe._ingest.reading import Fix, Sheet
from bayesprobe._ingest.text_columns import flags, text_array
from bayesprobe._network.graph import Flags

# Money out, then money in. A letter means different things in different pairs: D is out beside K, and in beside MD.
PAIRS = [
    tuple(set(words.split()) for words in pair.split(" / "))
    for pair in (
        "d dr db deb debit dbit débit debet débito debito s soll debe dare cargo addebito lastschrift belastung / "
        "c cr cred credit crdt crédit crédito credito k kr kredit h haben haber a avere abono accredito gutschrift",
        "af uit / bij in",
        "debited obciążenie / credited uznanie",
        "o out outgoing outflow outbound ut ud aus ausgang sortie salida saída uscita odchozí / i in incoming inflow "
        "inbound inn ind ein eingang entrée entrada entrata příchozí",
        "w withdrawal withdrawals payment payments paid purchase sent spend expense / "
        "d deposit deposits receipt receipts received receive refund income",
        "ausgabe auszahlung dépense gasto egreso despesa uttag / "
        "einnahme einzahlung recette ingreso receita insättning",
        "- − / +",
        "b borç / a alacak",
        "md / d dal",
        "wn / ma",
        "t terhelés / j jóváírás",
        "д дт дебет расход списание / к кт кредит приход зачисление",
        "借 借方 支出 出金 출금 / 贷 貸 贷方 貸方 收入 入金 입금",
    )
]
CREDITS = ("c", "cr", "credit", "crdt", "h")
_MARKED_IN = {"CR": r"(?i)(^|[^a-z])cr$", "+": r"^[^0-9]*\+"}  # within the amount's own cell


def bare(column: pa.Array) -> pa.Array:
    """Each mark in its plainest form: "in" for "Money In", "cr" for "Cr." or "(Cr)", and "-1" for "-1.0"."""
    values, value_of = distinct(column)
    return pc.replace_substring_regex(pc.utf8_lower(values), r"^(money|paid|cash) |\.0*$|^\(|\)$", "").take(value_of)


def marker_cells(sheet: Sheet, header: str) -> pa.Array:
    """Each row's mark. The amount can be its own marker, as where only money in has "CR" or a plus sign."""
    column = sheet.table.columns[header]
    if header != sheet.roles["amount"]:
        return column
    marked = [flags(pc.match_substring_regex(column, pattern)) for pattern in _MARKED_IN.values()]
    return text_array([*_MARKED_IN, ""]).take(np.select(marked, range(len(marked)), len(marked)))


def rows_by_mark(column: pa.Array) -> dict[str, Flags]:
    """The rows that have each value, in any letter case. Only the first few values, as a marker has no more."""
    values, value_of = distinct(bare(column))
    return {value: value_of == at for at, value in enumerate(values[:20].to_pylist())}


def as_written(cells: pa.Array, rows: Flags) -> str:
    return cells[int(rows.argmax())].as_py()


def ask_which(sheet: Sheet, header: str, cells: pa.Array, marks: dict[str, Flags], text: str, stops: bool) -> None:
    rarest_first = sorted((rows for value, rows in marks.items() if value), key=np.count_nonzero)
    values = [as_written(cells, rows) for rows in rarest_first[:4]]
    fixes = [Fix(f'"{value}" is money in', {"columns": {"sign": header}, "money_in": value}) for value in values]
    remedy = f'Name the value that does (--column "sign={header}" --money-in "{values[0]}").'
    sheet.doubt("sign", text, remedy, *fixes, stops=stops)
