"""When it was paid: late in the period, at a weekend, or in a burst with others of its party."""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from bayesprobe._network.columns import Column
from bayesprobe._network.graph import NOBODY
from bayesprobe._network.ledger import Ledger
from bayesprobe._signals.base import Measure, Signal, normal_scores, sides

RARE_WEEKENDS = 0.05  # of the payments: with more, the weekend is a working day
AT_A_WEEKEND = 0.4
IN_A_BURST = 0.1


def find(ledger: Ledger, columns: Sequence[Column]) -> Iterator[Signal]:
    dates = ledger.transactions.get("date")
    if dates is None or dates.isna().all():
        return
    days = (dates.dt.normalize() - dates.min().normalize()).dt.days.to_numpy(float, na_value=np.nan)
    yield Measure("a late date", "an early date", normal_scores(days), spread=0.2)
    weekend = (dates.dt.day_of_week >= 5).to_numpy(float)
    yield Measure("a date at the weekend", "", weekend, AT_A_WEEKEND if weekend.mean() < RARE_WEEKENDS else 0.0, 0.4)
    day = pd.factorize(days, use_na_sentinel=False)[0]
    for side, parties in sides(ledger):
        party = pd.factorize(parties)[0]
        together = pd.factorize(party * len(days) + day)[0]
        share = (np.bincount(together)[together] - 1) / np.bincount(party)[party]
        share[(parties == NOBODY) | np.isnan(days)] = np.nan
        yield Measure(f"a busy day for its {side}", f"a quiet day for its {side}", normal_scores(share), IN_A_BURST)
