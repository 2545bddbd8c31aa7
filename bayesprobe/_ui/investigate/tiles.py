"""The figures at the top of Investigate: what is recorded, then what the model estimates, then the sample."""

from bayesprobe._cases.case import Case
from bayesprobe._numbers import counted, money, quantity
from bayesprobe._ui import background, session, text
from bayesprobe._ui.text import Html, tag
from bayesprobe._wording import estimates
from bayesprobe._wording.found import fraud_and_errors, total_label, what_is_sought
from bayesprobe._work import figures, sample


def show(case: Case) -> None:
    session.catch_up(case.id, case.head)
    worked = background.estimates(case)
    tiles = [_budget(case), _confirmed(case), _implied(case), _rest(case, worked), _ahead(case, worked), _sample(case)]
    text.show(tag("div", *tiles, css="bp-figures"))


def _tile(name: str, label: str, value: str, below: str, css: str = "") -> Html:
    last = below if isinstance(below, Html) else tag("span", below, css="bp-small")
    parts = tag("span", label, css="bp-small"), tag("strong", value, data_testid=name), last
    return tag("div", *parts, css=f"bp-figure {css}")


def _budget(case: Case) -> Html:
    totals = case.totals
    meter = text.meter(float(totals.spent), float(totals.reserved), float(totals.budget))
    held = tag("span", f"{quantity(totals.reserved)} of it is reserved" if totals.reserved else "", css="bp-small")
    label = f"Budget: {quantity(totals.spent)} of {case.cost(totals.budget)} spent"
    return _tile("remaining", label, f"{quantity(totals.remaining)} left", Html(meter + held))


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


def _waiting(worked: background.Estimates) -> str:
    return "Not available" if worked.failed else "Working it out…"


def _rest(case: Case, worked: background.Estimates) -> Html:
    currency, rest = case.ledger.currency, estimates.rest_of(case.totals)
    below = _if_it_holds(*worked.unaudited, currency) if worked.unaudited else _waiting(worked)
    if not rest and case.state.pending().any():
        below = f"Only by the rule; {len(figures.unaudited_of_corrupt(case.state)):,} unaudited have a corrupt party"
    label = "Expected in the rest" + (", with implied" if case.totals.fraud_implied else "")
    if case.totals.left_out_count:
        label += f" ({case.totals.left_out_count:,} left out)"
    return _tile("rest", label, estimates.written(rest, currency), below, "bp-modelled")


def _ahead(case: Case, worked: background.Estimates) -> Html:
    forecast, currency, label = worked.forecast, case.ledger.currency, "Expected to find"
    if forecast is None:
        return _tile("forecast", label, "…", _waiting(worked), "bp-modelled")
    mean = estimates.written(estimates.to_find(forecast.mean, case.totals), currency)
    below = _if_it_holds(forecast.mean, *forecast.spread, currency) if forecast.spread else _waiting(worked)
    label += " with what is left" if forecast.is_final else ", rough so far"
    return _tile("forecast", label, mean, below if case.totals.remaining else "The budget is spent", "bp-modelled")


def _if_it_holds(mean: float, low: float, high: float, currency: str) -> str:
    return f"If the model holds: {estimates.model_range(mean, low, high, currency)}"


def _sample(case: Case) -> str:
    drawn, estimate, currency = case.casework.sample, sample.estimate(case.casework), case.ledger.currency
    if drawn is None or estimate is None:
        return ""
    waiting = len(sample.waiting(case.casework))
    is_judged = any(share is not None for share in sample.shares(drawn, case.state))
    value = (estimates.about(estimate.value, currency) if estimate.value else "None found") if is_judged else "…"
    in_all = f"{what_is_sought(case.state).capitalize()} in all, by the sample"
    label = f"Random sample, {waiting:,} to audit" if waiting else in_all
    return _tile(
        "sample", label, value, f"95% bounds: {estimates.between(estimate.low, estimate.high, currency)}", "bp-sampled"
    )
