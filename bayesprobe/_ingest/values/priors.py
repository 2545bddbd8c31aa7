"""A column of priors: chances, percentages, scores on a scale, or labels."""

import numpy as np
import pyarrow.compute as pc

from bayesprobe._ingest.matching import distinct
from bayesprobe._ingest.reading import Sheet
from bayesprobe._ingest.text_columns import flags, is_blank
from bayesprobe._ingest.values.numbers import NumberColumn, plain_numbers
from bayesprobe._network.graph import Flags, Floats

_MOST_LABELS = 12
_SCALE = "If these are scores, give the top of their scale, such as 100, or 1 for chances (--prior-scale)."


def read_priors(sheet: Sheet, role: str) -> Floats:
    """Chances, with NaN where the cell is blank or was rejected."""
    header = sheet.roles[role]
    if sheet.options.prior_scale is None and not _says_percent(header):
        plain = plain_numbers(sheet.table.columns[header])
        if plain is not None and np.all(plain <= 1):
            return plain
    column = NumberColumn(sheet, header)
    blank = is_blank(column.text)
    # A prior has no thousands, so whichever mark it holds is its decimal mark.
    values = column.values(".")
    with_comma = flags(pc.match_substring(column.text, ","))
    if with_comma.any():
        values[with_comma] = column.values(",")[with_comma]
    for rows in column.currencies().values():
        values[rows] = np.nan

    numeric = ~np.isnan(values)
    percent = column.where("percent")
    scale = _scale(sheet, column, values, numeric & ~percent)
    if scale is None:
        return np.where(numeric, 0.0, np.nan)
    divisor = np.where(percent, 100, scale)
    with np.errstate(all="ignore"):
        values = np.where(divisor == 1, values, np.round(values / divisor, 15)) + 0.0
    outside = (values < 0) | (values > 1)
    sheet.reject(outside, header, f"The prior {{value}} is outside 0 to {scale:g}.", f"Correct it. {_SCALE}")
    values[outside] = np.nan
    _apply_labels(sheet, column, values, ~numeric & ~blank, all_words=not numeric.any())
    return values


def _says_percent(header: str) -> bool:
    return any(word in header.lower() for word in ("%", "percent", "pct", "0-100"))


def _scale(sheet: Sheet, column: NumberColumn, values: Floats, plain: Flags) -> float | None:
    """What to divide the numbers with no % sign by. None when the analyst has to say."""
    header = column.header
    if (scale := sheet.options.prior_scale) is not None:
        sheet.offer("prior_scale")
        if scale != 1:
            sheet.notice(f'"{header}" was divided by {scale:g} to give priors.')
        return scale
    says_percent = _says_percent(header)
    above_one = plain & (values > 1)
    if above_one.any():
        sheet.offer("prior_scale")
        if says_percent:
            sheet.notice(f'"{header}" was read as percentages.')
            return 100
        if above_one.sum() < plain.sum() / 10 and np.any(plain & (values % 1 > 0)):
            return 1  # a few slips among chances
        sheet.block(int(above_one.argmax()), header, "The prior {value} is above 1, so it is not a chance.", _SCALE)
        return None
    unclear = plain & (values > 0) & ~column.typed
    if unclear.any() and (says_percent or column.where("percent").any()):
        sheet.offer("prior_scale")
        fault = "The prior {value} is ambiguous: it has no % sign in a column of percentages."
        sheet.block(int(unclear.argmax()), header, fault, _SCALE)
        return None
    if says_percent and plain.any():
        sheet.offer("prior_scale")
        sheet.notice(f'"{header}" was read as Excel stores percentages, where 0.2 is 20%.')
    return 1


def _apply_labels(sheet: Sheet, column: NumberColumn, values: Floats, words: Flags, all_words: bool) -> None:
    if not words.any():
        return
    given = {label.strip().lower(): prior for label, prior in sheet.options.prior_labels.items()}
    labels, label_of = distinct(pc.utf8_lower(column.text))
    labels = labels.to_pylist()
    labelled = np.array([given.get(label, np.nan) for label in labels])[label_of]
    values[words] = labelled[words]
    present = [labels[index] for index in np.unique(label_of[words])]
    if used := [f"{label} = {given[label]:g}" for label in present if label in given]:
        sheet.offer("prior_labels")
        sheet.notice(f'the labels in "{column.header}" were read as {", ".join(used)}.')
    unknown = words & np.isnan(values)
    if not all_words or len(present) > _MOST_LABELS:
        sheet.reject(unknown, column.header, "The prior {value} is not a number.", "Give a chance between 0 and 1.")
        return
    sheet.offer("prior_labels", present)
    if unknown.any():
        missing = [label for label in present if label not in given]
        remedy = f"Give a prior for each label (--prior-label {missing[0]}=0.3): {', '.join(missing)}."
        sheet.block(int(unknown.argmax()), column.header, "The prior {value} is a label, not a number.", remedy)
        values[unknown] = 0
