"""A real server and a real browser, driven by named user actions. The benchmarks use these too."""

import contextlib
import os
import re
import shutil
import subprocess
import sys
import time
import urllib.request
from pathlib import Path
from urllib.parse import urlsplit

import psutil
from playwright.sync_api import TimeoutError as PlaywrightTimeout
from playwright.sync_api import expect

from tests.support import free_port

expect.set_options(timeout=30_000)
QUIET = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    # Even headless, each window would draw its address bar as a web page, at a second of processor time.
    "--disable-features=WebUIOmniboxPopup,WebUIOmniboxAimPopup,WebUIOmniboxFullPopup,PreloadTopChromeWebUI,InitialWebUI",
]


def find_chromium():
    return next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)


def wait_until_up(process, url):
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    for _ in range(600):
        assert process.poll() is None, "the server stopped"
        try:
            direct.open(url, timeout=2).close()
            return
        except OSError:
            time.sleep(0.1)
    raise TimeoutError(url)


class Server:
    def __init__(self, folder, command=(sys.executable, "-m", "bayesprobe"), **environment):
        self.folder, self.command, self.port = Path(folder), command, free_port()
        self.home, self.log, self.url = (
            self.folder / "home",
            self.folder / "server.log",
            f"http://localhost:{self.port}",
        )
        inherited = {name: value for name, value in os.environ.items() if not name.startswith("BAYESPROBE_")}
        self.environment = {**inherited, "BAYESPROBE_HOME": str(self.home), **environment}

    def start(self):
        with self.log.open("ab") as log:
            command = [*self.command, "serve", "--no-browser", "--port", str(self.port)]
            self.process = subprocess.Popen(command, cwd=self.folder, env=self.environment, stdout=log, stderr=log)
        wait_until_up(self.process, f"{self.url}/_stcore/health")
        return self

    def kill(self):
        """Without warning, as a power cut would."""
        for process in [*psutil.Process(self.process.pid).children(recursive=True), self.process]:
            with contextlib.suppress(psutil.NoSuchProcess):
                process.kill()
        self.process.wait()

    def __enter__(self):
        return self.start()

    def __exit__(self, *_):
        self.kill()


def new_profile(browser, **options):
    return browser.new_context(viewport={"width": 1366, "height": 768}, **options)


class Tab:
    def __init__(self, browser, server, profile=None, **options):
        """With no `profile`, it has cookies and a cache of its own."""
        self.server, self.faults = server, []
        self.context = profile or new_profile(browser, **options)
        self.page = page = self.context.new_page()
        page.on("request", lambda request: self._check(request.url))
        page.on("websocket", lambda socket: self._check(socket.url))
        page.on("pageerror", lambda error: self.faults.append(str(error)))
        page.on("console", lambda line: "Content Security Policy" in line.text and self.faults.append(line.text))
        self.dialog, self.transaction = page.get_by_role("dialog"), page.get_by_test_id("transaction")

    def _check(self, url):
        parts = urlsplit(url)
        if parts.scheme not in ("data", "blob", "about") and parts.hostname not in ("localhost", "127.0.0.1"):
            self.faults.append(f"a request left the host: {url}")

    def visit(self, screen="", case=None):
        self.page.goto(f"{self.server.url}/{screen}" + (f"?case={case.id}" if case else ""))
        return self

    def go(self, screen):
        self.page.get_by_role("link", name=screen).first.click()

    def button(self, name):
        return (
            self.page.get_by_role("button", name=re.compile(rf"(^|\s){re.escape(name)}(\s|$)"))
            .filter(visible=True)
            .last
        )

    def click(self, name):
        self.settle()
        self.button(name).click()

    def settle(self):
        expect(self.page.get_by_test_id("stApp")).to_have_attribute("data-test-script-state", "notRunning")

    def fill(self, label, value):
        field = (
            self.page.get_by_label(label, exact=False)
            .filter(visible=True)
            .and_(self.page.locator("input, textarea"))
            .last
        )
        field.fill(str(value))
        field.blur()

    def select(self, label, option):
        self.settle()
        box = self.page.get_by_test_id("stSelectbox").filter(has_text=label).first.get_by_role("combobox")
        choice = self.page.get_by_role("option", name=option, exact=True)
        for _ in range(5):  # the list closes if the page is still moving, as when an expander opens
            with contextlib.suppress(PlaywrightTimeout):
                box.hover()
                if not choice.is_visible():
                    box.click(delay=150)
                choice.click(timeout=4_000)
                return
        raise AssertionError(f'"{option}" could not be chosen for "{label}"')

    def pick(self, menu, item):
        self.click(menu)
        self.page.get_by_test_id("stMenuButtonBody").get_by_text(item).click()

    def tick(self, label):
        """A check box or a radio button."""
        self.settle()
        self.page.get_by_text(label).filter(visible=True).last.click()

    def open_tab(self, name):
        self.settle()
        self.page.get_by_role("tab", name=name).click()

    def sees(self, words):
        expect(self.page.get_by_text(words).filter(visible=True).first).to_be_visible()

    def shows(self, **figures):
        for name, value in figures.items():
            expect(self.page.get_by_test_id(name)).to_have_text(value)

    def table_has(self, words):
        expect(self.page.get_by_role("gridcell", name=words, include_hidden=True).first).to_be_attached()

    def click_first_row(self):
        """Tables are drawn on a canvas, with each row's button in the first column."""
        self.settle()
        table = self.page.get_by_test_id("stDataFrame").filter(visible=True).first
        table.hover(position={"x": 44, "y": 52})
        table.click(position={"x": 44, "y": 53}, delay=120)

    def click_until(self, point, words):
        """A chart loses a click that comes while it is still being laid out."""
        point.wait_for()
        for _ in range(5):
            self.settle()
            with contextlib.suppress(PlaywrightTimeout):
                point.click(force=True, delay=100)
                self.page.get_by_text(words).first.wait_for(timeout=6_000)
                return
        raise AssertionError(f'"{words}" did not appear')

    def choose_file(self, label, file):
        area = self.page.get_by_role("region", name=label)
        expect(area).to_be_visible()
        self.settle()
        with self.page.expect_file_chooser() as opened:
            area.get_by_role("button", name="Upload", exact=True).click()
        opened.value.set_files(file)

    def upload(self, *files):
        self.visit("new")
        for index, file in enumerate(files):
            self.choose_file(("Transactions", "Entities")[index], file)
            self.sees(Path(file).name)
        self.next_step()

    def next_step(self, times=1):
        for _ in range(times):
            before = self.page.locator(".bp-here").inner_text()
            self.click("Next")
            expect(self.page.locator(".bp-here")).not_to_have_text(before)

    def record(self, outcome):
        self.settle()
        before = self.transaction.inner_text()
        self.click(outcome)
        expect(self.transaction.filter(has_text=re.compile(f"^{re.escape(before)}$"))).to_have_count(0)

    def download(self, name):
        with self.page.expect_download() as started:
            self.click(name)
        return Path(started.value.path()).read_bytes()

    def graph(self, expression):
        """Evaluate with `g` as the drawn graph."""
        self.page.wait_for_function("document.querySelector('.bp-graph')?.nodes?.length")
        return self.page.evaluate(f"(g => {expression})(document.querySelector('.bp-graph'))")

    def point_at(self, entity):
        place = self.graph(f"g.network.canvasToDOM(g.network.getPosition('{entity}'))")
        box = self.page.locator(".bp-canvas").bounding_box()
        return box["x"] + place["x"], box["y"] + place["y"]
