"""Estimates are worked out on one background thread, which stands still while a screen is being drawn."""

import logging
import threading
import time
import weakref
from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

from bayesprobe._cases.case import Case
from bayesprobe._evaluation.estimates import Estimates

SETTLE_SECONDS = 0.05  # lets the new suggestion reach the browser before any work starts
POLL_SECONDS = 0.02
UNWATCHED_SECONDS = 6
LONGEST_PAUSE_SECONDS = 2  # or one person's long simulation would hold up everybody's estimates


class _Wanted(NamedTuple):
    estimates: Estimates
    head: int
    asked_at: float


class _Superseded(Exception):
    pass


class _Worker:
    def __init__(self) -> None:
        self.changed = threading.Condition()
        self.pauses: list[float] = []  # when each screen that is being drawn stops counting
        self.drawn_at = 0.0
        self.wanted: dict[str, _Wanted] = {}  # the latest for each case, in turn
        self.failed: weakref.WeakSet[Estimates] = weakref.WeakSet()
        self.thread: threading.Thread | None = None

    def is_done(self, estimates: Estimates) -> bool:
        return all(estimates.ready) or estimates in self.failed

    def _pause_left(self) -> float:
        return max([self.drawn_at + SETTLE_SECONDS, *self.pauses]) - time.monotonic()

    def ask(self, case: Case, seconds: float = 0) -> None:
        """Has the case's estimates worked out, and waits that long for them. Work not asked for again is dropped."""
        with self.changed:
            other = self.wanted.get(case.id)
            # A tab with a dialog open can be behind the others, and must not keep calling their work off.
            is_behind = other and other.head >= case.head and other.estimates is not case.estimates
            if self.is_done(case.estimates) or is_behind:
                return
            self.wanted[case.id] = _Wanted(case.estimates, case.head, time.monotonic())
            if self.thread is None:
                self.thread = threading.Thread(target=self._run, name="estimates", daemon=True)
                self.thread.start()
            self.changed.notify_all()
            self.changed.wait_for(lambda: self.is_done(case.estimates), seconds)

    def _run(self) -> None:
        while True:
            with self.changed:
                self.changed.wait_for(lambda: self.wanted)
                case_id = next(iter(self.wanted))
                estimates = self.wanted[case_id].estimates
            self._work(case_id, estimates)
            with self.changed:
                if (latest := self.wanted.pop(case_id)).estimates is not estimates:
                    self.wanted[case_id] = latest  # after any other case that is waiting
                self.changed.notify_all()

    def _work(self, case_id: str, estimates: Estimates) -> None:
        def each_step() -> None:
            with self.changed:
                while self._pause_left() > 0:
                    self.changed.wait(POLL_SECONDS)
                latest = self.wanted[case_id]
                if latest.estimates is not estimates or time.monotonic() > latest.asked_at + UNWATCHED_SECONDS:
                    raise _Superseded

        try:
            each_step()
            estimates.rest(each_step)
            estimates.forecast(each_step)
        except _Superseded:
            pass
        except Exception:
            logging.getLogger("bayesprobe").exception("The estimates failed")
            with self.changed:
                self.failed.add(estimates)


_worker = _Worker()
ask = _worker.ask


def has_failed(case: Case) -> bool:
    with _worker.changed:
        return case.estimates in _worker.failed


@contextmanager
def paused() -> Iterator[None]:
    until = time.monotonic() + LONGEST_PAUSE_SECONDS
    with _worker.changed:
        _worker.pauses.append(until)
    try:
        yield
    finally:
        with _worker.changed:
            _worker.pauses.remove(until)
            _worker.drawn_at = time.monotonic()
