"""Forecasts are worked out on one background thread, which stands still whenever a screen is being drawn."""

import logging
import threading
import time
from collections import OrderedDict
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

from bayesprobe._cases.case import Case
from bayesprobe._evaluation.forecast import Estimate, Forecast, forecasts, unaudited

SETTLE_SECONDS = 0.4  # lets the browser draw the new suggestion before any work starts
UNWATCHED_SECONDS = 6
KEPT = 64


@dataclass
class Estimates:
    unaudited: Estimate | None = None
    forecast: Forecast | None = None
    failed: bool = False
    asked_at: float = field(default_factory=time.monotonic)


class _Superseded(Exception):
    pass


class _Worker:
    def __init__(self) -> None:
        self.changed = threading.Condition()
        self.drawing = 0
        self.drawn_at = 0.0
        self.results: OrderedDict[tuple[str, str], Estimates] = OrderedDict()
        self.jobs: OrderedDict[str, tuple[str, Iterator[None]]] = OrderedDict()  # the latest for each case
        self.thread: threading.Thread | None = None

    def estimates(self, case: Case) -> Estimates:
        key = case.id, case.last_hash
        with self.changed:
            if key not in self.results:
                self.results[key] = Estimates()
                self.jobs[case.id] = case.last_hash, self._work(case, self.results[key])
                while len(self.results) > KEPT:
                    self.results.popitem(last=False)
                if self.thread is None:
                    self.thread = threading.Thread(target=self._run, name="forecasts", daemon=True)
                    self.thread.start()
                self.changed.notify_all()
            self.results[key].asked_at = time.monotonic()
            return self.results[key]

    def _work(self, case: Case, result: Estimates) -> Iterator[None]:
        def each_step() -> None:
            with self.changed:
                while (quiet_in := self.drawn_at + SETTLE_SECONDS - time.monotonic()) > 0 or self.drawing:
                    self.changed.wait(max(quiet_in, 0.05))
                if self.jobs[case.id][0] != case.last_hash or time.monotonic() > result.asked_at + UNWATCHED_SECONDS:
                    raise _Superseded

        try:
            each_step()
            for result.forecast in forecasts(case.casework, case.opening.seed, each_step):
                result.unaudited = result.unaudited or unaudited(case.state, case.opening.seed, each_step)
                yield  # another case's turn
        except _Superseded:
            with self.changed:
                self.results.pop((case.id, case.last_hash), None)
        except Exception:
            logging.getLogger("bayesprobe").exception("The forecast failed")
            result.failed = True

    def _run(self) -> None:
        while True:
            with self.changed:
                self.changed.wait_for(lambda: self.jobs)
                case_id, job = next(iter(self.jobs.items()))
                self.jobs.move_to_end(case_id)
            finished = next(job[1], True)
            with self.changed:
                if finished and self.jobs[case_id] is job:
                    del self.jobs[case_id]


_worker = _Worker()


def estimates(case: Case) -> Estimates:
    """Returns at once with whatever is ready. Keep asking: work that nobody is watching is dropped."""
    return _worker.estimates(case)


@contextmanager
def paused() -> Iterator[None]:
    with _worker.changed:
        _worker.drawing += 1
    try:
        yield
    finally:
        with _worker.changed:
            _worker.drawing -= 1
            _worker.drawn_at = time.monotonic()
