"""What may make one transaction riskier than another between the same parties."""

from bayesprobe._signals.registry import Described, RowSignals, row_signals

__all__ = ["Described", "RowSignals", "row_signals"]
