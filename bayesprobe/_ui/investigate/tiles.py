"""The figures at the top of Investigate: what is recorded, then what the model estimates, then the sample."""

from bayesprobe._cases.case import Case
from bayesprobe._numbers import counted, money, quantity
from bayesprobe._ui import background, text
from bayesprobe._ui.text import Html, tag
from bayesprobe._wording import conclusions, samples
from bayesprobe._wording.estimates import written
from bayesprobe._wording.found import fraud_and_errors, total_label, what_is_sought
from bayesprobe._wording.lists import capitalised
from bayesprobe._wording.outlook import find_shown, range_of, rest_shown
from bayesprobe._work import figures, sample
from bayesprobe._work.estimate import Estimate


def figures_of(case: Case) -> Html:
    tiles = [_budget(case), _confirmed(case), _implied(case), _rest(case), _ahead(case), _total(case)]
    return tag("div", *tiles, css="bp-figures")


def _tile(name: str, label: str, value: str, below: str, css: str = "") -> Html:
    last = below if isinstance(below, Html) else text.small(below)
    return tag("div", text.small(label), tag("strong", value, data_testid=name), last, css=f"bp-figure {css}")


def _budget(case: Case) -> Html:
    totals = case.totals
    meter = text.meter(float(totals.spent), float(totals.reserved), float(totals.budget))
    reserved = text.small(f"{quantity(totals.reserved)} of it is reserved" if totals.reserved else "")
    label = f"Budget: {quantity(totals.spent)} of {case.cost(totals.budget)} spent"
    return _tile("remaining", label, f"{quantity(totals.remaining)} left", Html(meter + reserved))


def _confirmed(case: Case) -> Html:
    totals = case.totals
    below = f"in {totals.confirmed_count:,} of {counted(totals.audits, 'audit')}" if totals.audits else "No audit yet"
    if totals.errors_found:
        below = fraud_and_errors(totals.fraud_found, totals.errors_found, case.ledger.currency)
    return _tile("confirmed", total_label(totals.errors_found), money(totals.fraud_found, case.ledger.currency), below)


def _implied(case: Case) -> str:
    if case.state.model.hit_rate < 1:
        return ""  # findings then never make fraud certain
    below = f"{case.totals.implied_count:,} unaudited, by the findings"
    return _tile("implied", "Fraud implied", money(case.totals.fraud_implied, case.ledger.currency), below)


def _range(case: Case, estimate: Estimate | None) -> str:
    if estimate is None:
        return "Not available" if background.has_failed(case) else "Working it out…"
    return capitalised(range_of(case.casework, estimate))


def _rest(case: Case) -> Html:
    totals = case.totals
    rest = case.estimates.ready.rest
    below = _range(case, rest)
    expects_nothing = rest and not rest.high and not rest.value
    if expects_nothing and case.state.pending().any():
        below = f"Only by the rule; {len(figures.unaudited_of_corrupt(case.state)):,} unaudited have a corrupt party"
    if not case.state.model.learn and samples.disagreement(case.casework):
        below = "The sample disagrees. Go by the sample."
    label = "Expected in the rest" + (", with implied" if totals.fraud_implied else "")
    if totals.left_out_count:
        label += f" ({totals.left_out_count:,} left out)"
    if rest is None and case.state.model.learn:
        return _tile("rest", label, "…", below, "bp-modelled")
    value = rest.value if rest else float(totals.expected_fraud_unaudited)
    shown = written(rest_shown(case.casework, value), case.ledger.currency)
    return _tile("rest", label, shown, below, "bp-modelled")


def _ahead(case: Case) -> Html:
    rest, ahead = case.estimates.ready
    shown = written(find_shown(case.casework, ahead.value, rest), case.ledger.currency) if rest and ahead else "…"
    below = _range(case, ahead) if case.totals.remaining else "The budget is spent"
    return _tile("forecast", "Expected to find with what is left", shown, below, "bp-modelled")


def _total(case: Case) -> str:
    casework = case.casework
    total = sample.total(casework)
    if total is None:
        return ""
    if waiting := len(sample.waiting(casework)):
        return _tile("sample", "Random sample", f"{waiting:,} to audit", "It then gives a total", "bp-sampled")
    if not sample.has_verdicts(casework):
        return _tile("sample", "Random sample", "No verdict", "Its audits were all inconclusive", "bp-sampled")
    label = f"{what_is_sought(case.state).capitalize()} in all"
    confirmed = money(case.totals.fraud_found, case.ledger.currency)
    unsampled = case.ledger.graph.amount[sample.uncovered(casework)].sum()
    if sample.is_exact(casework):
        value = f"At least {confirmed}" if unsampled else confirmed
        lines = ["All that was sampled from has a verdict"]
    elif sample.any_is_refuted(casework):
        value = f"At least {confirmed}"
        lines = ["More is confirmed than the sample allowed"]
    else:
        label += ": go by this"
        value, bounds = samples.total_figures(casework, total)
        lines = [f"{conclusions.confidence_in_words(sample.joint_confidence(casework))} bounds: {bounds}"]
    lines.append(conclusions.conclusions_in_brief(casework))
    if unsampled:
        lines.append(f"Says nothing of {money(unsampled, case.ledger.currency, whole=True)} unsampled")
    return _tile("sample", label, value, "\n".join(filter(None, lines)), "bp-sampled")
