"""What the analyst can say about their files. Whatever is left unsaid is detected, or asked."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import SupportsFloat

from bayesprobe._errors import InputError
from bayesprobe._network.graph import MAX_PARTIES

SEPARATORS = {"comma": ",", "semicolon": ";", "tab": "\t", "pipe": "|"}
DECIMAL_MARKS = {"point": ".", "comma": ","}
NEGATIVES = ("size", "cancel", "drop")
DATE_ORDERS = ("day-first", "month-first", "year-first")
Choice = str | int | list[str | int] | None


@dataclass(frozen=True)
class FileOptions:
    encoding: str | None = None
    separator: str | None = None  # a key of SEPARATORS
    sheet: str | None = None
    header_line: int | None = None  # 0 for a file with no header

    def __post_init__(self) -> None:
        _check_choice("separator", self.separator, tuple(SEPARATORS))
        if self.header_line is not None and self.header_line < 0:
            raise InputError("The header line is a line number, or 0 for a file with no header.")


@dataclass(frozen=True)
class ReadOptions:
    # Role -> header, or position counted from 1, or a list of those to join. None says that no column has that role.
    columns: Mapping[str, Choice] = field(default_factory=dict)
    default_prior: float | None = None
    default_cost: float | None = None
    prior_scale: float | None = None
    prior_labels: Mapping[str, float] = field(default_factory=dict)
    decimal: str | None = None  # a key of DECIMAL_MARKS
    date_order: str | None = None
    currency: str | None = None
    skip_bad_rows: bool = False
    parties: Sequence[str] = ()  # headers of further roles, such as an approver
    red_flags: bool = False
    approval_limit: float | None = None
    payer: str | None = None
    amount_scale: float | None = None
    negatives: str | None = None  # one of NEGATIVES; by size, with a doubt, if none is chosen
    fill_down: bool = False
    separate_ids: bool = False
    unnamed: Sequence[str] = ()
    match_zeros: bool = False
    money_in: str | None = None  # the value of the sign column that means so, where it is not a usual one
    drop_totals: bool = False  # whether a row that only adds up like a total is one

    def __post_init__(self) -> None:
        object.__setattr__(self, "parties", _texts(self.parties))
        object.__setattr__(self, "unnamed", _texts(self.unnamed))
        object.__setattr__(self, "columns", dict(self.columns))
        object.__setattr__(self, "prior_labels", dict(self.prior_labels))
        if self.payer is not None:
            if not str(self.payer).strip() or self.columns.get("source") is not None:
                raise InputError("Give the one payer a name, or else choose a column for the payer, but not both.")
            object.__setattr__(self, "payer", str(self.payer).strip())
        if self.money_in is not None:
            if self.columns.get("sign") is None:
                raise InputError("Say which column marks money in, too (--column sign=NAME).")
            object.__setattr__(self, "money_in", str(self.money_in))
        _check_choice("treatment of negative amounts", self.negatives, NEGATIVES)
        if len(self.parties) > MAX_PARTIES - 2:
            raise InputError(f"A transaction can have at most {MAX_PARTIES} parties, with its payer and payee.")
        _check_choice("decimal mark", self.decimal, tuple(DECIMAL_MARKS))
        _check_choice("date order", self.date_order, DATE_ORDERS)
        priors = {f'prior for "{label}"': prior for label, prior in self.prior_labels.items()}
        for name, prior in {"default prior": self.default_prior, **priors}.items():
            if prior is not None and not (isinstance(prior, SupportsFloat) and 0 <= float(prior) <= 1):
                raise InputError(f"The {name} is {prior!r}. Give a chance between 0 and 1, such as 0.02.")
        positive = {"default cost": self.default_cost, "prior scale": self.prior_scale}
        positive |= {"approval limit": self.approval_limit, "amount scale": self.amount_scale}
        for name, number in positive.items():
            if number is not None and not (isinstance(number, SupportsFloat) and 0 < float(number) < math.inf):
                raise InputError(f"The {name} is {number!r}. Give a number above zero.")


def _texts(given: str | Sequence[str] | None) -> tuple[str, ...]:
    return (given,) if isinstance(given, str) else tuple(map(str, given or ()))


def _check_choice(name: str, value: str | None, choices: tuple[str, ...]) -> None:
    if value is not None and value not in choices:
        raise InputError(f'The {name} cannot be "{value}". Choose one of: {", ".join(choices)}.')
