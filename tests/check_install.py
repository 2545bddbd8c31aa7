"""Installs the project as users would, outside the checkout, and works a case in it:  make check-install

Not part of `make test`, because it downloads every dependency again.
"""

import subprocess
import sys
import tempfile
from pathlib import Path

from playwright.sync_api import expect, sync_playwright

from tests.browser.driver import QUIET, Server, Tab, find_chromium
from tests.support import ROOT


def work_a_case(browser, folder, program):
    with Server(folder, [program]) as server:
        tab = Tab(browser, server).visit()
        expect(tab.button("Try an example")).to_have_css("background-color", "rgb(79, 70, 200)")  # the theme
        tab.click("New case")
        tab.sees("Choose a transactions file")
        tab.visit().click("Try an example")
        tab.record("Run this practice audit")
        for example in ("Supplier network", "Eight hubs"):
            tab.visit().pick("Other examples", example)
            tab.record("Run this practice audit")
        for screen, words in (
            ("Network", "Showing"),
            ("Strategy", "is expected to find"),
            ("Report", "Your summary"),
        ):
            tab.go(screen)
            tab.sees(words)
        assert tab.download("PDF").startswith(b"%PDF")
        assert tab.faults == []
        subprocess.run([program, "export", "Eight hubs", "out.pdf"], cwd=folder, env=server.environment, check=True)
        tab.context.close()


def main():
    with tempfile.TemporaryDirectory() as scratch, sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=find_chromium(), args=QUIET)
        subprocess.run([sys.executable, "-m", "build", "--wheel", "--outdir", scratch, ROOT], check=True)
        for name, source in (("wheel", next(Path(scratch).glob("*.whl"))), ("git", f"git+{ROOT.as_uri()}")):
            folder = Path(scratch) / name
            subprocess.run([sys.executable, "-m", "venv", folder], check=True)
            subprocess.run([folder / "bin" / "pip", "install", "--quiet", source], cwd=folder, check=True)
            work_a_case(browser, folder, folder / "bin" / "bayesprobe")
            print(f"The {name} install serves the app and exports a PDF.")


if __name__ == "__main__":
    main()
