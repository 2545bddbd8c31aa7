"""Twenty analysts on one case, through two app servers that share a PostgreSQL database.

Each analyst is a client of the app's own websocket, as a browser is: twenty browsers would measure the browsers.
"""

import re
import threading
import time
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from websockets.sync.client import ClientConnection, connect
from websockets.typing import Subprotocol

from bayesprobe._cases.access import User
from bayesprobe._cases.case import Case
from bayesprobe._cases.database import Database
from bayesprobe._cases.store import Store
from benchmarks.engine import files, worked_case
from benchmarks.measuring import duration, heading, row
from tests.browser.driver import Server
from tests.postgres import running_postgres

ANALYSTS, CLICKS_EACH, ROWS = 20, 10, 100_000


@dataclass
class Analyst:
    socket: ClientConnection
    case: Case
    widgets: list[str] = field(default_factory=list)
    text: str = ""

    def act(self, button: str = "", note: str = "") -> None:
        """Press a button, and read the screen that comes back."""
        message = BackMsg()
        message.rerun_script.query_string = f"case={self.case.id}"
        message.rerun_script.page_name = "investigate"
        if button:
            states = message.rerun_script.widget_states.widgets
            states.add(id=self.widget(button), trigger_value=True)
            states.add(id=self.widget("-note-"), string_value=note)
        self.socket.send(message.SerializeToString())
        self.widgets = []
        self.text = ""
        while (reply := ForwardMsg.FromString(self.socket.recv(120, decode=False))).WhichOneof(
            "type"
        ) != "script_finished":
            element = reply.delta.new_element
            self.widgets += filter(None, [element.button.id, element.text_input.id])
            self.text += element.html.body

    def widget(self, part: str) -> str:
        return next(widget for widget in self.widgets if part in widget)


def _work(
    server: Server, case: Case, name: int, pause: float, ready: threading.Barrier
) -> list[tuple[str, bool, float]]:
    """Each click's note, whether it was acknowledged, and the time until the whole screen was sent."""
    results = []
    luck = np.random.default_rng(name)
    with connect(
        f"ws://127.0.0.1:{server.port}/_stcore/stream",
        subprotocols=[Subprotocol("streamlit")],
        max_size=None,
        proxy=None,
    ) as socket:
        analyst = Analyst(socket, case)
        analyst.act()
        ready.wait()
        for click in range(CLICKS_EACH):
            time.sleep(luck.uniform(0, 2 * pause))
            if pause:
                analyst.act()
            if "to-suggestion" in " ".join(analyst.widgets):
                analyst.act("to-suggestion")
            note = f"{name}/{click}"
            start = time.perf_counter()
            analyst.act("act-practice-", note)
            acknowledged = bool(re.search('bp-good"[^>]*>T\\d+: (not fraud|fraud|proper)', analyst.text))
            if not acknowledged and "Not recorded" not in analyst.text:
                raise RuntimeError(f"click {note} was neither acknowledged nor refused:\n{server.log.read_text()}")
            results.append((note, acknowledged, time.perf_counter() - start))
    return results


def analysts(folder: Path, sizes: Sequence[int]) -> None:
    heading(
        f"Team: {ANALYSTS} analysts, two servers, one case of {ROWS:,} transactions",
        *(
            "Pause between clicks",
            "Clicks",
            "Recorded",
            "Lost a race and were told",
            "Missing or extra",
            "Click to screen, median / p95",
        ),
    )
    with running_postgres() as postgres, ExitStack() as stack:
        url = postgres.new_database()
        store = Store(Database(url))
        stack.callback(store.database.close)
        servers = [stack.enter_context(Server(folder, BAYESPROBE_DATABASE_URL=url)) for _ in range(2)]
        for pause in (5, 0):
            case = worked_case(store, files(folder, ROWS), 0, f"Pause {pause}")
            ready = threading.Barrier(ANALYSTS, timeout=300)
            with ThreadPoolExecutor(ANALYSTS) as pool:
                futures = [pool.submit(_work, servers[n % 2], case, n, pause, ready) for n in range(ANALYSTS)]
                clicks = [click for future in futures for click in future.result()]
            stored = [audit.note for audit in store.verify(case.id, User.local()).casework.audits.values()]
            acknowledged = [note for note, recorded, _ in clicks if recorded]
            median, slow = np.percentile([taken for *_, taken in clicks], [50, 95])
            wrong = len(set(stored) ^ set(acknowledged)) + len(stored) - len(set(stored))
            row(
                f"{pause} s" if pause else "none",
                len(clicks),
                len(stored),
                len(clicks) - len(acknowledged),
                wrong,
                f"{duration(median)} / {duration(slow)}",
            )
