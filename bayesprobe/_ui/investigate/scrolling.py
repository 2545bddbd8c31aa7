"""Asking the browser to bring a part of Investigate into view."""

from typing import Literal

from bayesprobe._ui import session


def scroll_to(case_id: str, part: Literal["card", "drawer", "checks"]) -> None:
    kept = session.of_case(case_id)
    jumps, _ = kept.get("jump", (0, ""))
    kept["jump"] = jumps + 1, part  # hotkeys.js scrolls when the count goes up
