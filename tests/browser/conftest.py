import pytest
from playwright.sync_api import sync_playwright

from tests.browser.driver import QUIET, Server, Tab, find_chromium, new_profile
from tests.support import LOCAL, chain, missing


@pytest.fixture(scope="package")
def browser():
    if not (chromium := find_chromium()):
        missing("no browser: chromium is not on the PATH")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=QUIET)


@pytest.fixture(scope="package")
def server(browser, tmp_path_factory):
    with Server(tmp_path_factory.mktemp("server")) as running:
        yield running
    assert "Traceback" not in running.log.read_text()


@pytest.fixture(scope="package")
def profile(browser):
    """Tabs on the common server share one, so that its scripts are fetched once. Each still has its own session."""
    return new_profile(browser)


@pytest.fixture
def new_tab(browser, profile, request):
    """Every test also checks that no request left the host and that no script failed."""
    tabs = []

    def open_tab(server=None, **options):
        shared = None if server or options else profile
        tabs.append(Tab(browser, server or request.getfixturevalue("server"), shared, **options))
        return tabs[-1]

    yield open_tab
    for tab in tabs:
        (tab.page if tab.context is profile else tab.context).close()
    assert [fault for tab in tabs for fault in tab.faults] == []


@pytest.fixture
def stored(server, connect):
    return connect("", server.home)


@pytest.fixture
def new_case(stored):
    """By default, greedy works back along a chain from t5, the largest."""
    return lambda inputs=None, budget=5, policy="greedy": stored.create(
        stored.free_name("Case"), inputs or chain(), budget, LOCAL, policy
    )
