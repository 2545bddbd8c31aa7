"""Another system's score for each transaction."""

import numpy as np
import pandas as pd

from bayesprobe._ingest.reading import Sheet
from bayesprobe._network.columns import coded, is_missing, scores_in


def check_scores(sheet: Sheet) -> None:
    """Rejects the rows whose score cannot be read. The column is kept as it was written."""
    if (header := sheet.roles.get("score")) is None:
        return
    codes, values = coded(pd.Series(pd.array(sheet.table.columns[header], "str")))
    unreadable = np.isnan(scores_in(values)) & ~np.append(is_missing(values), True)
    remedy = (
        "Write a number on any scale, low, medium or high, or yes or no, the same way in every row. Or leave it blank."
    )
    sheet.reject(unreadable[codes], header, "{value} is not a score.", remedy)
