"""The rules that an auditor might choose, and whether one of them explains the verdicts far better than the case's."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import special

from bayesprobe._beliefs.beliefs import Beliefs
from bayesprobe._beliefs.evidence import Rates, factors_of
from bayesprobe._beliefs.learning import LEVEL_SPREAD
from bayesprobe._beliefs.messages import Messages
from bayesprobe._beliefs.rule import Rule, rule_for
from bayesprobe._beliefs.rule_text import written
from bayesprobe._network.lone_parties import lone_roles

FEWEST_VERDICTS = 5
DECISIVE_ODDS = 100
# No rule should win only because the priors are too high or too low, or lose by one stray verdict.
LEVELS = (0.0, -1.1, 1.1)
LENIENT = Rates(0.9, 0.01)
_ROUNDS = 12


class Rival(NamedTuple):
    rule: str
    odds: float  # how many times likelier it makes the verdicts


def collusion(roles: Sequence[str]) -> str:
    return "all" if len(roles) == 2 else "at least 2"


def supplier_with_insider(roles: Sequence[str]) -> str:
    insiders = " or ".join(map(written, ["source", *roles[2:]]))
    return f"target and ({insiders})" if len(roles) > 2 else "target and source"


def usual_rules(roles: tuple[str, ...]) -> list[str]:
    """The common rules for these roles, without any that makes the same transactions suspect as another."""
    texts = [collusion(roles), "any", "target", supplier_with_insider(roles), "source", "all"]
    distinct: dict[tuple[bool, ...], str] = {}
    for text in texts:
        distinct.setdefault(rule_for(text, roles).table, text)
    return list(distinct.values())


def better_rule(beliefs: Beliefs) -> Rival | None:
    if len(beliefs.verdicts) < FEWEST_VERDICTS:
        return None
    roles = beliefs.graph.roles
    rivals = [text for text in usual_rules(roles) if rule_for(text, roles).table != beliefs.rule.table]
    # The one payer of a ledger is the auditor's own body, and no rule should be offered that turns on its guilt.
    lone = beliefs.graph.derived(lone_roles)
    rivals = [text for text in rivals if lone.isdisjoint(rule_for(text, roles).relevant)]
    if not rivals:
        return None
    rates = _lenient_rates(beliefs)
    fits = {text: _fit(beliefs, rule_for(text, roles), rates) for text in rivals}
    best = max(fits, key=fits.__getitem__)
    lead = fits[best] - _fit(beliefs, beliefs.rule, rates)
    return Rival(best, math.exp(min(lead, 700))) if lead >= math.log(DECISIVE_ODDS) else None


def _lenient_rates(beliefs: Beliefs) -> list[Rates]:
    """Rates for each verdict, with its payment's own signals, or a double payment would be laid to the rule."""
    stated = beliefs.stated_rates
    rates = Rates(min(stated.hit, LENIENT.hit), max(stated.background, LENIENT.background))
    rows = np.fromiter(beliefs.telling_verdicts, np.intp)
    # The learned weights would not do: they were fitted under the case's own rule.
    own = beliefs.stated_risk.rates_at(rows, rates if rates.hit > rates.background else stated)
    hit, background = (np.broadcast_to(rate, len(rows)).tolist() for rate in own)
    return list(map(Rates, hit, background))


def _fit(beliefs: Beliefs, rule: Rule, rates: Sequence[Rates]) -> float:
    """The log chance of the verdicts given the findings, at the level of risk that suits this rule best."""
    settled = beliefs.with_findings(beliefs.prior)
    factors = factors_of(beliefs.graph, rule, settled, beliefs.telling_verdicts, rates)
    messages = Messages.of(factors)
    fits = []
    for level in LEVELS:
        messages.run(special.logit(settled[messages.members]) + level, _ROUNDS)
        fits.append(messages.log_likelihood() - (level / LEVEL_SPREAD) ** 2 / 2)
    return max(fits)
