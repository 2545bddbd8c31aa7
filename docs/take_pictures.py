"""Follows walkthrough.md in Chromium and saves its pictures: python -m docs.take_pictures"""

import io
import tempfile
from pathlib import Path

from PIL import Image
from playwright.sync_api import expect

from benchmarks.app import chromium
from tests.browser.driver import Server, Tab

PICTURES = Path(__file__).with_name("pictures")
ANIMATION_MS = 2_000


def _save(tab: Tab, name: str) -> None:
    tab.settle()
    expect(tab.page.get_by_text("Working it out")).to_have_count(0)
    tab.page.mouse.move(0, 0)
    tab.page.wait_for_timeout(ANIMATION_MS)
    picture = Image.open(io.BytesIO(tab.page.screenshot())).convert("RGB")
    picture.quantize(dither=Image.Dither.NONE).save(PICTURES / f"{name}.png", optimize=True)


def main() -> None:
    with tempfile.TemporaryDirectory() as folder, chromium() as browser, Server(folder, LOGNAME="analyst") as server:
        tab = Tab(browser, server).visit()
        tab.click("Try an example")
        tab.click("Why?")
        _save(tab, "why")
        tab.page.keyboard.press("Escape")
        expect(tab.dialog).to_have_count(0)
        for audits in range(1, 11):
            tab.record("Run this practice audit")
            if audits == 2:
                _save(tab, "investigate")
        tab.go("Red flags")
        tab.sees("Red flags are leads")
        _save(tab, "red-flags")
        tab.go("Network")
        tab.graph("g.nodes.length")
        _save(tab, "network")
        tab.go("Report")
        tab.page.get_by_alt_text("The ledger holds").wait_for()
        _save(tab, "report")


if __name__ == "__main__":
    main()
