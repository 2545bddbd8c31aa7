"""The app in Chromium: upload, clicks, the graph of a hub, and memory."""

import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import psutil
from playwright.sync_api import Browser, expect, sync_playwright

from bayesprobe._network.graph import Graph
from benchmarks import networks
from benchmarks.engine import files
from benchmarks.measuring import duration, heading, peak_megabytes, row, seconds
from tests.browser.driver import QUIET, Server, Tab, find_chromium

CLICKS = 20
EXTRA_TABS = 4
# Timed inside the page, from the click to the frame that shows another transaction.
_TIMED_CLICK = """async () => {
  const shown = () => document.querySelector("[data-testid=transaction]")?.textContent;
  const [before, start] = [shown(), performance.now()];
  [...document.querySelectorAll("[class*='st-key-act-'] button:enabled")]
    .filter((button) => /corrupt|Only|Neither/.test(button.textContent)).at(PICK).click();
  while (!shown() || shown() === before) await new Promise(requestAnimationFrame);
  return (performance.now() - start) / 1000;
}"""


@contextmanager
def chromium() -> Iterator[Browser]:
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=find_chromium(), args=QUIET)


def start_case(tab: Tab, paths: tuple[Path, Path]) -> None:
    tab.upload(*paths)
    tab.sees("The priors expect")
    tab.fill("Budget", 300)
    tab.click("Start the case")
    tab.transaction.wait_for()


def _one_size(browser: Browser, folder: Path, rows: int) -> None:
    paths, place = files(folder, rows), folder / f"app-{rows}"
    place.mkdir()
    with Server(place) as server:
        tab, process = Tab(browser, server), psutil.Process(server.process.pid)
        upload, clicks = seconds(lambda: start_case(tab, paths)), []
        for click in range(CLICKS):
            tab.settle()
            expect(tab.button("Defer")).to_be_enabled()
            time.sleep(1)  # an analyst reads the card, and the forecast starts work meanwhile
            clicks.append(tab.page.evaluate(_TIMED_CLICK.replace("PICK", "0" if click % 4 == 0 else "-1")))
        for screen, words in (("Network", "Showing"), ("Report", "Your summary")):
            tab.go(screen)
            tab.sees(words)
        tab.download("PDF")
        before = process.memory_info().rss
        others = [Tab(browser, server) for _ in range(EXTRA_TABS)]
        for other in others:
            other.page.goto(tab.page.url.replace("/report", "/investigate"))
            other.transaction.wait_for()
        row(
            f"{rows:,}",
            duration(upload),
            f"{duration(float(np.median(clicks)))} / {duration(float(np.percentile(clicks, 95)))}",
            f"{peak_megabytes(process.pid):,.0f} MB",
            f"{(process.memory_info().rss - before) / 1e6:+,.0f} MB",
        )
        for each in (tab, *others):
            each.context.close()


def _hub(browser: Browser, folder: Path, leaves: int = 5_000) -> None:
    random = np.random.default_rng(0)
    graph = Graph(
        np.full(leaves + 1, 0.1),
        np.zeros(leaves, np.intp),
        np.arange(1, leaves + 1),
        random.lognormal(7, 1, leaves).round(2),
        np.ones(leaves),
    )
    (place := folder / "hub").mkdir()
    with Server(place) as server:
        tab = Tab(browser, server)
        start_case(tab, networks.write(graph, place))
        tab.page.locator(".js-plotly-plot .main-svg").first.wait_for()  # the last part of Investigate to be drawn

        def open_network() -> None:
            tab.go("Network")
            tab.page.wait_for_function("document.querySelector('.bp-graph')?.nodes?.length >= 30")

        print(f"\nThe Network screen draws a hub with {leaves:,} counterparties in {duration(seconds(open_network))}.")


def screens(folder: Path, sizes: Sequence[int]) -> None:
    heading(
        "App",
        "Transactions",
        "Upload to first suggestion",
        "Click to next suggestion, median / p95",
        "Peak memory",
        f"{EXTRA_TABS} more tabs",
    )
    with chromium() as browser:
        for rows in sizes:
            _one_size(browser, folder, rows)
        _hub(browser, folder)
