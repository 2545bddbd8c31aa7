"""What the analyst can say about their files. Whatever is left unsaid is detected, or asked."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import SupportsFloat

from bayesprobe._errors import InputError
from bayesprobe._network.graph import MAX_PARTIES

SEPARATORS = {"comma": ",", "semicolon": ";", "tab": "\t", "pipe": "|"}
DECIMAL_MARKS = {"point": ".", "comma": ","}
DATE_ORDERS = ("day-first", "month-first", "year-first")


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
    # Role -> header, or position counted from 1. None says that no column has that role.
    columns: Mapping[str, str | int | None] = field(default_factory=dict)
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

    def __post_init__(self) -> None:
        object.__setattr__(self, "parties", _texts(self.parties))
        if len(self.parties) > MAX_PARTIES - 2:
            raise InputError(f"A transaction can have at most {MAX_PARTIES} parties, with its payer and payee.")
        _check_choice("decimal mark", self.decimal, tuple(DECIMAL_MARKS))
        _check_choice("date order", self.date_order, DATE_ORDERS)
        priors = {f'prior for "{label}"': prior for label, prior in self.prior_labels.items()}
        for name, prior in {"default prior": self.default_prior, **priors}.items():
            if prior is not None and not (isinstance(prior, SupportsFloat) and 0 <= float(prior) <= 1):
                raise InputError(f"The {name} is {prior!r}. Give a chance between 0 and 1, such as 0.02.")
        positive = {"default cost": self.default_cost, "prior scale": self.prior_scale}
        positive |= {"approval limit": self.approval_limit}
        for name, number in positive.items():
            if number is not None and not (isinstance(number, SupportsFloat) and 0 < float(number) < math.inf):
                raise InputError(f"The {name} is {number!r}. Give a number above zero.")


def _texts(given: str | Sequence[str] | None) -> tuple[str, ...]:
    return (given,) if isinstance(given, str) else tuple(map(str, given or ()))


def _check_choice(name: str, value: str | None, choices: tuple[str, ...]) -> None:
    if value is not None and value not in choices:
        raise InputError(f'The {name} cannot be "{value}". Choose one of: {", ".join(choices)}.')
