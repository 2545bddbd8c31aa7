"""The app in Chromium: upload, clicks, the graph of a hub, and memory."""

import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

import numpy as np
import psutil
from playwright.sync_api import Browser, expect, sync_playwright

from bayesprobe._network.graph import Graph
from bayesprobe._ui.cases.examples import EXAMPLES
from benchmarks import networks
from benchmarks.engine import files
from benchmarks.measuring import duration, heading, peak_megabytes, row, seconds
from tests.browser.driver import QUIET, Server, Tab, find_chromium

CLICKS = 20
EXTRA_TABS = 4
_UNTIL = """window.until = async (isSo) => {
  for (const start = performance.now(); !isSo(); await new Promise(requestAnimationFrame)) {
    if (performance.now() - start > 30_000) throw new Error(`Waited in vain for ${isSo}`);
  }
}"""
# Timed inside the page, from the click to the frame that shows another transaction.
_TIMED_CLICK = """async () => {
  const shown = () => document.querySelector("[data-testid=transaction]")?.textContent;
  const [before, start] = [shown(), performance.now()];
  [...document.querySelectorAll("[class*='st-key-act-'] button:enabled")]
    .filter((button) => /corrupt|Only|Neither|Improper|Proper/.test(button.textContent)).at(PICK).click();
  await until(() => shown() && shown() !== before);
  return (performance.now() - start) / 1000;
}"""

# Inside the page too, since the test driver's own waiting would take longer than the app does.
_THROUGH_THE_STEPS = """async () => {
  const isIdle = () => document.querySelector("[data-testid=stApp]").dataset.testScriptState === "notRunning";
  const onward = () => document.querySelector("[class*='st-key-next-'] button:enabled");
  const suggestion = () => document.querySelector("[data-testid=transaction]");
  for (let last; !suggestion(); ) {
    await until(() => suggestion() || (onward() && onward() !== last && isIdle()));
    (last = onward())?.click();
  }
}"""


@contextmanager
def chromium() -> Iterator[Browser]:
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=find_chromium(), args=QUIET)


def start_case(tab: Tab, paths: tuple[Path, Path]) -> float:
    """Takes every default, so learning is on. Gives the time from choosing the first file to the suggestion."""
    tab.page.add_init_script(_UNTIL)
    tab.visit("new").sees("Choose a transactions file")
    time.sleep(2)  # an analyst finds the file
    start = time.perf_counter()
    for label, path in zip(("Transactions", "Entities"), paths, strict=True):
        with tab.page.expect_response("**/upload_file/**"):
            tab.page.get_by_role("region", name=label).locator("input[type=file]").set_input_files(path)
    tab.page.evaluate(_THROUGH_THE_STEPS)
    return time.perf_counter() - start


def _open_network(tab: Tab) -> None:
    tab.go("Network")
    tab.page.wait_for_function("document.querySelector('.st-key-graph-network .bp-graph')?.nodes?.length")


def _one_size(browser: Browser, folder: Path, rows: int) -> None:
    paths = files(folder, rows)
    place = folder / f"app-{rows}"
    place.mkdir()
    with Server(place) as server:
        tab = Tab(browser, server)
        process = psutil.Process(server.process.pid)
        upload = start_case(tab, paths)
        clicks = []
        for click in range(CLICKS):
            tab.settle()
            expect(tab.button("Defer")).to_be_enabled()
            time.sleep(1)  # an analyst reads the card, and the estimates are worked out meanwhile
            clicks.append(tab.page.evaluate(_TIMED_CLICK.replace("PICK", "0" if click % 4 == 0 else "-1")))
        drawing = seconds(lambda: _open_network(tab))
        tab.go("Report")
        tab.sees("Your summary")
        tab.page.locator(_DRAWN["Report"]).wait_for(timeout=300_000)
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
            duration(drawing),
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
        tab.page.locator(".js-plotly-plot .main-svg").first.wait_for()  # the payee's payments
        tab.go("Network")
        taken = seconds(tab.page.locator(".st-key-star .point").first.wait_for)
        print(f"\nThe Network screen charts a hub with {leaves:,} counterparties in {duration(taken)}.")


# From the click until both tiles have a range again, for the audit that it recorded.
_TIMED_ESTIMATES = """async () => {
  const text = (name) => document.querySelector(`[data-testid=${name}]`).parentElement.textContent;
  const [before, start] = [text("remaining"), performance.now()];
  [...document.querySelectorAll("[class*='st-key-act-'] button:enabled")]
    .find((button) => /practice|Neither|Proper/.test(button.textContent)).click();
  await until(() => text("remaining") !== before && !(text("rest") + text("forecast")).includes("Working"));
  return (performance.now() - start) / 1000;
}"""
_DRAWN = {
    "Red flags": "[data-testid=first-digits]",
    "Network": ".st-key-graph-network canvas",
    "Strategy": "[data-testid=by-budget]",
    "Report": ".bp-page",
    "Cases": ".bp-lead",
    "Investigate": "[data-testid=transaction]",
}


def _estimates_after_clicks(tab: Tab, clicks: int) -> str:
    taken = []
    for _ in range(clicks):
        tab.settle()
        time.sleep(1)
        taken.append(tab.page.evaluate(_TIMED_ESTIMATES))
    return f"{duration(float(np.median(taken)))} / {duration(max(taken))}"


def _drawing(tab: Tab, screen: str) -> str:
    tab.settle()
    start = time.perf_counter()
    tab.go(screen)
    tab.page.locator(_DRAWN[screen]).first.wait_for()
    return duration(time.perf_counter() - start)


def each_screen(folder: Path, sizes: Sequence[int], rows: int = 100_000) -> None:
    heading("Screens", "Case", "Click to both estimates, median / slowest", *_DRAWN)
    (place := folder / "each-screen").mkdir()
    network = networks.ledger(2, rows, rows // 10, most_cost=1)
    payables = replace(network, source=network.source % 20, target=network.target.clip(20))
    with chromium() as browser, Server(place) as server:
        tab = Tab(browser, server)
        for name, paths in {"A network": files(folder, rows), "Payables": networks.write(payables, place)}.items():
            start_case(tab, paths)
            row(f"{name} of {rows:,}", _estimates_after_clicks(tab, 7), *(_drawing(tab, each) for each in _DRAWN))
        for at, example in enumerate(EXAMPLES):
            tab.visit()
            tab.pick("Other examples", example.name) if at else tab.click("Try an example")
            tab.transaction.wait_for()
            row(example.name, _estimates_after_clicks(tab, 7), *[""] * len(_DRAWN))


def screens(folder: Path, sizes: Sequence[int]) -> None:
    heading(
        "App",
        "Transactions",
        "Upload to first suggestion",
        "Click to next suggestion, median / p95",
        "Network drawn",
        "Peak memory",
        f"{EXTRA_TABS} more tabs",
    )
    with chromium() as browser:
        for rows in sizes:
            _one_size(browser, folder, rows)
        _hub(browser, folder)
