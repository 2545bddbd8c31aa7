"""What the analyst assumes about fraud and about audits."""

from collections.abc import Sequence
from dataclasses import dataclass
from numbers import Real

from bayesprobe._beliefs.rule_text import parse_rule
from bayesprobe._errors import InputError

REVEALED = ("parties", "verdict")


@dataclass(frozen=True)
class Model:
    """How fraud works in a ledger. The defaults are those of "Bayesian Probing on Graphs".

    rule: which corrupt parties make a transaction suspect. "all", "any", "at least 2", or roles joined by and, or
        and brackets, as in "target and (source or approver)".
    hit_rate: the chance that a suspect transaction is improper.
    background_rate: the chance that any other is.
    audits_reveal: what to expect of future audits: "parties" (and the verdict), or only the "verdict".
    learn: revise every risk, the two rates and the improper share from the outcomes so far.
    ignore: columns of either file that must not be used.
    transaction_signals: let a transaction's own red flags, amount, date and columns move its chance.
    allow: columns of the transactions file to use although they look like the answer or a protected trait.
    """

    # Cases store these fields by name: add to them, never change them.
    rule: str = "all"
    hit_rate: float = 1.0
    background_rate: float = 0.0
    audits_reveal: str = "parties"
    learn: bool = False
    ignore: Sequence[str] = ()
    transaction_signals: bool = False
    allow: Sequence[str] = ()

    def __post_init__(self) -> None:
        parse_rule(self.rule)
        for field in ("hit_rate", "background_rate"):
            rate = getattr(self, field)
            if not isinstance(rate, Real) or not 0 <= float(rate) <= 1:
                raise InputError(f"The {field.replace('_', ' ')} is {rate!r}. Give a chance between 0 and 1.")
            object.__setattr__(self, field, float(rate))
        if self.hit_rate <= self.background_rate:
            raise InputError("The hit rate must be above the background rate, or the rule would tell nothing.")
        if self.audits_reveal not in REVEALED:
            raise InputError(f'Audits reveal "parties" or a "verdict", not {self.audits_reveal!r}.')
        for field in ("learn", "transaction_signals"):
            if getattr(self, field) not in (True, False):
                raise InputError(f"{field} is True or False, not {getattr(self, field)!r}.")
            object.__setattr__(self, field, bool(getattr(self, field)))
        for field in ("ignore", "allow"):
            given = getattr(self, field)
            object.__setattr__(self, field, tuple(map(str, [given] if isinstance(given, str) else given or ())))
        object.__setattr__(self, "rule", self.rule.strip())


PAPER = Model()
