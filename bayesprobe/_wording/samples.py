"""What the random sample shows."""

from bayesprobe._numbers import counted, money
from bayesprobe._wording.estimates import about, between
from bayesprobe._wording.found import what_is_sought
from bayesprobe._wording.lists import count_and_worth
from bayesprobe._work import figures, sample
from bayesprobe._work.casework import Casework


def sample_result(casework: Casework) -> list[str]:
    drawn, estimate, currency = casework.sample, sample.estimate(casework), casework.ledger.currency
    if drawn is None or estimate is None:
        return []
    shares = sample.shares(drawn, casework.state)
    population = f"{counted(drawn.population, 'transaction')} worth {money(drawn.value, currency)}"
    bounds, unjudged = between(estimate.low, estimate.high, currency), shares.count(None)
    if unjudged == len(shares):
        sentences = [f"The random sample, drawn from {population}, has no verdict yet and so shows nothing."]
    else:
        improper = sum(bool(share) for share in shares)
        found = f"is about {about(estimate.value, currency)}, within" if improper else "is within"
        sentences = [
            f"The random sample was drawn from {population}, and {improper:,} of its {counted(len(shares), 'draw')} "
            f"proved improper. So the {what_is_sought(casework.state)} in all of those {found} bounds of {bounds}, "
            "each with 95% confidence. That rests on no risk score."
        ]
        if unjudged:
            sentences.append(
                f"{counted(unjudged, 'draw has', 'draws have')} no verdict, and each bound counts that as the worst "
                "case."
            )
    if later := int((~casework.state.cancelled[drawn.ledger_rows :]).sum()):
        sentences.append(f"{counted(later, 'transaction')} added later {'lies' if later == 1 else 'lie'} outside it.")
    if len(drawn.left_out):
        outside = count_and_worth(casework.ledger, drawn.left_out, "transaction")
        sentences.append(f"It says nothing of the {outside} left out at that time.")
    if since := int(casework.state.left_out[sample.population_rows(casework, drawn)].sum()):
        sentences.append(f"Its figures still cover {counted(since, 'transaction')} left out since then.")
    return sentences


def disagreement(casework: Casework) -> str:
    """When the model's figure for the sampled transactions lies outside the sample's bounds."""
    drawn, estimate, currency = casework.sample, sample.estimate(casework), casework.ledger.currency
    if drawn is None or estimate is None:
        return ""
    state, rows = casework.state, sample.population_rows(casework, drawn)
    confirmed = figures.confirmed(state)
    found = sum(confirmed.get(row, 0) for row in rows[state.audited[rows]].tolist())
    expected = figures.expected_by_row(state)[rows].sum() + state.expected(rows[state.left_out[rows]]).sum()
    modelled = float(found) + float(expected)
    if estimate.low <= modelled <= estimate.high * (1 + 1e-9):
        return ""
    side = "below the sample's lower" if modelled < estimate.low else "above the sample's upper"
    return (
        f"The sample and the model disagree: for the same transactions, what is confirmed plus what the model expects "
        f"comes to about {about(modelled, currency)}, {side} bound. Rely on the sample."
    )
