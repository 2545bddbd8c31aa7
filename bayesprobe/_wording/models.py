"""A model in an auditor's words."""

from collections.abc import Sequence

from bayesprobe._beliefs.model import Model
from bayesprobe._beliefs.rule import role_number
from bayesprobe._beliefs.rule_text import AtLeast, Clause, parse_rule
from bayesprobe._network.graph import END_WORDS
from bayesprobe._numbers import percent
from bayesprobe._wording.lists import capitalised

_NUMBERS = ("no", "one", "two", "three", "four", "five")


def role_in_words(role: str) -> str:
    return END_WORDS.get(role, role.replace("_", " "))


def role_title(role: str) -> str:
    return capitalised(role_in_words(role))


def rule_in_words(rule: str, roles: Sequence[str]) -> str:
    """A clause to follow "when"."""
    clause = parse_rule(rule)
    if isinstance(clause, AtLeast) and not clause.parts:
        needed = clause.needed or len(roles)
        if needed == len(roles):
            return "both parties are corrupt" if needed == 2 else "all its parties are corrupt"
        return "any party is corrupt" if needed == 1 else f"at least {_NUMBERS[needed]} parties are corrupt"
    is_plural = isinstance(clause, AtLeast) and clause.needed != 1
    return f"{_named(clause, roles)} {'are' if is_plural else 'is'} corrupt"


def _named(clause: Clause, roles: Sequence[str], inner: bool = False) -> str:
    if isinstance(clause, str):
        return f"the {role_in_words(roles[role_number(clause, roles)])}"
    parts = [_named(part, roles, inner=True) for part in clause.parts]
    if clause.needed == 1:
        return ("either " if inner else "") + " or ".join(parts)
    return ("both " if inner and len(parts) == 2 else "") + " and ".join(parts)


def rate_in_words(rate: float) -> str:
    return f"{100 * rate:.3g}%" if 0 < rate < 1 else percent(rate)


def assumption(model: Model, roles: Sequence[str]) -> str:
    """When the model takes a transaction to be improper, as a clause to follow "assumes that"."""
    rule = rule_in_words(model.rule, roles)
    if (model.hit_rate, model.background_rate) == (1, 0):
        return f"a transaction is improper exactly when {rule}"
    often = "always" if model.hit_rate == 1 else f"{rate_in_words(model.hit_rate)} of the time"
    otherwise = "never" if model.background_rate == 0 else f"{rate_in_words(model.background_rate)} of the time"
    return f"a transaction is improper {often} when {rule}, and otherwise {otherwise}"


def model_in_words(model: Model, roles: Sequence[str]) -> str:
    reveals = "which parties are corrupt" if model.audits_reveal == "parties" else "only a verdict on the transaction"
    learning = "Risks are revised by learning from the outcomes" if model.learn else "Learning is off"
    signals = " Each payment's own signals move its chance" if model.transaction_signals else ""
    signals += f", with {', '.join(model.allow)} allowed" if signals and model.allow else ""
    ignored = f", without using {', '.join(model.ignore)}" if (model.learn or signals) and model.ignore else ""
    ending = f"{learning}.{signals}{ignored}." if signals else f"{learning}{ignored}."
    return f"The model assumes that {assumption(model, roles)}, and that an audit gives {reveals}. {ending}"
