"""How large the amount is, in the ledger and for each of its parties."""

from collections.abc import Iterator, Sequence

import numpy as np

from bayesprobe._network.columns import Column
from bayesprobe._network.ledger import Ledger
from bayesprobe._signals.base import Habits, Measure, Signal, log_amounts, normal_scores, sides

LARGE = 0.9  # of the ledger's amounts are smaller
# For each factor of e beyond that. A huge payment has many eyes on it, and a payee of huge payments has more.
HUGE, USUALLY_HUGE = -0.5, -0.6
HUGE_SPREAD = 0.4
FAR_OUT, FURTHEST = 2.0, 5.0  # in a party's own spreads
FAR_ABOVE = 0.9


def find(ledger: Ledger, columns: Sequence[Column]) -> Iterator[Signal]:
    logs = log_amounts(ledger)
    if np.isnan(logs).all():
        return
    yield Measure("a high amount", "a low amount", normal_scores(logs))
    beyond = logs - np.nanquantile(logs, LARGE)
    yield Measure("being among the ledger's largest payments", "", np.nan_to_num(beyond).clip(0), HUGE, HUGE_SPREAD)
    for side, parties in sides(ledger):
        above_usual, spreads = Habits.of(logs, parties)
        for_side = f"amount for its {side}"
        yield Measure(f"a high {for_side}", f"a low {for_side}", normal_scores(spreads))
        yield Measure(f"an unusual {for_side}", f"a usual {for_side}", normal_scores(np.abs(spreads)))
        if side == "payee":
            far = np.nan_to_num(spreads).clip(FAR_OUT, FURTHEST) - FAR_OUT
            yield Measure("an amount far above its payee's usual", "", far, FAR_ABOVE)
            usually = np.nan_to_num(beyond - above_usual).clip(0)
            yield Measure("a payee whose payments are usually huge", "", usually, USUALLY_HUGE, HUGE_SPREAD)
