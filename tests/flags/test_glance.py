import numpy as np
import pytest

import bayesprobe
from bayesprobe._flags import glance
from tests.support import file


def ledger_of(amounts, dates=None):
    rows = [f"A,B,{amount},{dates[at] if dates else '2026-01-01'}" for at, amount in enumerate(amounts)]
    return bayesprobe.read_network(file("\n".join(["source,target,amount,date", *rows])), default_prior=0.1)._ledger


def test_first_digits_are_counted_from_ten_upwards():
    found = glance.first_digits(ledger_of([9.99, 10, 1000, 19.99, 299.99, 300, 999.99]))
    assert (found.shares * 6).tolist() == [3, 1, 1, 0, 0, 0, 0, 0, 1]


@pytest.mark.parametrize(
    ("amounts", "can_tell", "departs"),
    [
        (np.logspace(1, 5, 2000, endpoint=False), True, False),
        ([*np.logspace(1, 5, 2000, endpoint=False), *[4950] * 300], True, True),
        (np.logspace(1, 5, 100, endpoint=False), False, False),
        (np.linspace(400, 600, 2000), False, False),
    ],
    ids=["even on a log scale", "a crowd under a limit", "too few", "too alike"],
)
def test_benfords_law_is_judged_only_where_it_should_hold(amounts, can_tell, departs):
    assert glance.first_digits(ledger_of(np.round(amounts, 2)))[2:] == (can_tell, departs)


def test_months_are_added_up_and_a_stray_or_blank_date_is_only_counted():
    dates = ["2026-01-05"] * 150 + ["2026-03-31"] * 150 + ["1999-01-01", ""]
    periods = glance.by_period(ledger_of([2] * 150 + [3] * 152, dates))
    assert {f"{start:%Y-%m}": paid for start, paid in periods.amounts.items()} == {
        "2026-01": 300,
        "2026-02": 0,
        "2026-03": 450,
    }
    assert periods.others == 2


def test_placeholder_dates_do_not_make_thousands_of_empty_years():
    dates = ["1900-01-01"] * 3 + ["2026-01-05"] * 94 + ["2200-12-31"] * 3
    assert glance.by_period(ledger_of([2] * 100, dates)).amounts.tolist() == [6, 188, 6]
