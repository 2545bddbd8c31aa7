from decimal import Decimal

import pytest

from bayesprobe import Model
from bayesprobe._wording import estimates
from bayesprobe._wording.models import assumption
from bayesprobe._work.estimate import Estimate
from tests.support import ROLES


@pytest.mark.parametrize(("amount", "shown"), [(1122.34, "£1,100"), (18_525, "£19,000"), (2.44, "£2.40"), (0, "£0")])
def test_an_estimate_has_two_digits(amount, shown):
    assert estimates.about(amount, "£") == shown


@pytest.mark.parametrize(
    ("figures", "words"),
    [
        ((1122.34, 0, 0), "probably nothing, with a small chance of much"),
        ((1122.34, 300, 300), "probably at most £300, with a small chance of much more"),
        ((1122.34, 189, 4010), "90% range £180 to £4,100"),
        ((50, 50, 50), "all but certain"),
    ],
)
def test_a_range_never_contradicts_its_mean(figures, words):
    assert estimates.range_in_words(Estimate(*figures), "£") == words


@pytest.mark.parametrize(
    ("implied", "rest"), [("18325", "18400"), ("18600", "18600"), ("0", "18525"), ("18410", "18411")]
)
def test_rounding_keeps_the_figures_in_order(implied, rest):
    assert Decimal(implied) <= estimates.not_below(Decimal(rest), Decimal(implied)) <= Decimal(rest) * Decimal("1.03")


def test_a_rule_in_an_auditors_words():
    assert assumption(Model("target and (source or approver)", 0.7, 0.003), ROLES[:3]) == (
        "a transaction is improper 70% of the time when the payee and either the payer or the approver are corrupt, "
        "and otherwise 0.3% of the time"
    )
