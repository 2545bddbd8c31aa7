"""Results that are slow to make, kept for the latest cases. A key starts from a case that the user was just allowed
to open, so nothing cached is reachable without that check."""

import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable
from typing import Any, TypeVar

from bayesprobe._cases.case import Case

T = TypeVar("T")


class Memo:
    def __init__(self, size: int) -> None:
        self._size = size
        self._results: OrderedDict[Hashable, Any] = OrderedDict()
        self._lock = threading.Lock()

    def has(self, key: Hashable) -> bool:
        return key in self._results

    def get(self, key: Hashable, make: Callable[[], T]) -> T:
        with self._lock:
            if key in self._results:
                self._results.move_to_end(key)
                return self._results[key]
        result = make()
        with self._lock:
            self._results[key] = result
            while len(self._results) > self._size:
                self._results.popitem(last=False)
        return result


def moment(case: Case) -> tuple[str, str]:
    """A key for the case as it stands, which changes with every entry in its log."""
    return case.id, case.last_hash
