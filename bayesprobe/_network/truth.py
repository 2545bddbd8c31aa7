"""What audits would really find. For practice, simulation and back-tests: no policy ever sees it."""

from dataclasses import dataclass

from bayesprobe._network.graph import Flags, Floats


@dataclass(frozen=True, eq=False)
class Labels:
    """The real verdict on each transaction."""

    labelled: Flags
    improper: Flags
    amount: Floats  # the improper part


@dataclass(frozen=True, eq=False)
class Truth:
    """The corrupt entities, the real verdicts, or both."""

    corrupt: Flags | None = None  # by entity
    labels: Labels | None = None
