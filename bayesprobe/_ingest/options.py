"""What the analyst can say about their files. Whatever is left unsaid is detected, or asked."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import SupportsFloat

from bayesprobe._errors import InputError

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

    def __post_init__(self) -> None:
        _check_choice("decimal mark", self.decimal, tuple(DECIMAL_MARKS))
        _check_choice("date order", self.date_order, DATE_ORDERS)
        priors = {f'prior for "{label}"': prior for label, prior in self.prior_labels.items()}
        for name, prior in {"default prior": self.default_prior, **priors}.items():
            if prior is not None and not (isinstance(prior, SupportsFloat) and 0 <= float(prior) <= 1):
                raise InputError(f"The {name} is {prior!r}. Give a chance between 0 and 1, such as 0.02.")
        for name, number in {"default cost": self.default_cost, "prior scale": self.prior_scale}.items():
            if number is not None and not (isinstance(number, SupportsFloat) and 0 < float(number) < math.inf):
                raise InputError(f"The {name} is {number!r}. Give a number above zero.")


def _check_choice(name: str, value: str | None, choices: tuple[str, ...]) -> None:
    if value is not None and value not in choices:
        raise InputError(f'The {name} cannot be "{value}". Choose one of: {", ".join(choices)}.')
