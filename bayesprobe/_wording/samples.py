"""What the random sample shows."""

from bayesprobe._numbers import counted, money
from bayesprobe._wording.estimates import about, between
from bayesprobe._work import figures, sample
from bayesprobe._work.casework import Casework


def sample_result(casework: Casework) -> list[str]:
    drawn, estimate, currency = casework.sample, sample.estimate(casework), casework.ledger.currency
    if drawn is None or estimate is None:
        return []
    shares = sample.shares(drawn, casework.state)
    population = f"the {counted(drawn.population, 'transaction')} sampled from ({money(drawn.value, currency)})"
    bounds, unjudged = between(estimate.low, estimate.high, currency), shares.count(None)
    if unjudged == len(shares):
        sentences = [f"The random sample has no verdict yet, so it shows nothing about {population}."]
    else:
        improper = sum(bool(share) for share in shares)
        found = f"puts the fraud at about {about(estimate.value, currency)}" if improper else "found no fraud"
        sentences = [
            f"The random sample {found} in {population}. Its bounds are {bounds}, each with 95% confidence, and rest "
            f"on no risk score. {improper:,} of {counted(len(shares), 'draw')} proved improper."
        ]
        if unjudged:
            sentences.append(
                f"{counted(unjudged, 'draw has', 'draws have')} no verdict, and each bound counts that as the worst "
                "case."
            )
    if later := casework.ledger.graph.row_count - drawn.ledger_rows:
        sentences.append(f"{counted(later, 'transaction')} added later {'lies' if later == 1 else 'lie'} outside it.")
    return sentences


def disagreement(casework: Casework) -> str:
    """When the model's figure for the sampled transactions lies outside the sample's bounds."""
    drawn, estimate, currency = casework.sample, sample.estimate(casework), casework.ledger.currency
    if drawn is None or estimate is None:
        return ""
    state, rows = casework.state, sample.population_rows(casework, drawn)
    found = sum(
        amount for row, amount in figures.confirmed(state).items() if casework.audits[row].number > drawn.number
    )
    later = sum(amount for row, amount in figures.confirmed(state).items() if row >= drawn.ledger_rows)
    modelled = float(found - later) + float(figures.expected_by_row(state)[rows].sum())
    if estimate.low <= modelled <= estimate.high * (1 + 1e-9):
        return ""
    side = "below the sample's lower" if modelled < estimate.low else "above the sample's upper"
    return (
        f"The sample and the model disagree: for the same transactions, what is confirmed plus what the model expects "
        f"comes to about {about(modelled, currency)}, {side} bound. Rely on the sample."
    )
