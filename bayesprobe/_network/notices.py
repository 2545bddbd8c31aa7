"""What the reader assumed, changed or passed over. Code goes by a notice's kind: its sentence is only for people."""

from enum import StrEnum
from typing import NamedTuple


class Kind(StrEnum):
    """Cases store these values: add to them, never change them."""

    OTHER = "other"
    NUMBERED = "numbered"  # the file had no ids, so the reader made them up
    ALL_NEGATIVE = "all negative"  # a minus sign is just how the file writes a payment
    DEFAULT_PRIOR = "default prior"
    RED_FLAGS = "red flags"


class Notice(NamedTuple):
    text: str
    kind: Kind = Kind.OTHER
