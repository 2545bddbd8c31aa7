"""Sign-in against a mock OpenID Connect provider on loopback, with the cases in PostgreSQL."""

import secrets
import subprocess
import sys

import pytest
from playwright.sync_api import expect

from bayesprobe._cases.access import User
from tests.browser.driver import Server, wait_until_up
from tests.support import LOCAL, chain, free_port

OWNER, COLLEAGUE = "owner@example.org", "colleague@example.org"
MOCK_STYLESHEET = "**/pico.min.css"  # the mock's own page asks the internet for it


@pytest.fixture
def provider():
    port = free_port()
    command = [sys.executable, "-m", "oidc_provider_mock", "--port", str(port), "--host", "127.0.0.1"]
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    url = f"http://127.0.0.1:{port}/.well-known/openid-configuration"
    try:
        wait_until_up(process, url)
        yield url
    finally:
        process.kill()
        process.wait()


@pytest.fixture
def team_server(browser, provider, postgres, tmp_path):
    server = Server(tmp_path, BAYESPROBE_DATABASE_URL=postgres.new_database())
    (tmp_path / ".streamlit").mkdir()
    (tmp_path / ".streamlit" / "secrets.toml").write_text(
        f'[auth]\nredirect_uri = "{server.url}/oauth2callback"\ncookie_secret = "{secrets.token_hex(32)}"\n'
        f'client_id = "tests"\nclient_secret = "tests"\nserver_metadata_url = "{provider}"\n'
    )
    with server:
        yield server


def sign_in(tab, email):
    tab.page.route(MOCK_STYLESHEET, lambda route: route.abort())
    tab.visit().click("Sign in")
    tab.page.wait_for_url("**/oauth2/authorize*")
    tab.page.locator("input[name=sub]").first.fill(email)
    tab.page.get_by_role("button", name="Authorize", exact=True).click()
    tab.sees(f"Signed in as {email}")
    tab.faults = [fault for fault in tab.faults if "pico.min.css" not in fault]


def share(owner, role):
    owner.visit().click("Manage")
    owner.fill("Colleague's email", COLLEAGUE)
    owner.select("Role", role)
    owner.click("Share")


def test_roles_hold_on_screens_deep_links_and_downloads(new_tab, team_server, connect):
    store = connect(team_server.environment["BAYESPROBE_DATABASE_URL"])
    case = store.create("Secret matter", chain(), 5, User(OWNER), "greedy")
    anonymous, owner, colleague = (new_tab(team_server) for _ in range(3))
    sign_in(owner, OWNER)
    sign_in(colleague, COLLEAGUE)
    owner.visit("report", case).sees("Secret matter")  # so that the report is in the server's cache
    for screen in ("investigate", "red_flags", "network", "strategy", "report"):
        for tab, words in ((anonymous, "Sign in to see your cases"), (colleague, "has not been shared with you")):
            tab.visit(screen, case).sees(words)
            assert "Secret matter" not in tab.page.content()

    share(owner, "Can view")
    owner.sees("viewer")
    colleague.visit("investigate", case).sees("You may view this case, not change it")
    expect(colleague.button("Both corrupt")).to_have_count(0)
    colleague.go("Report")
    with colleague.page.expect_request("**/download/*") as asked:
        colleague.download("Audit log")
    link = asked.value.url
    assert [tab.context.request.get(link).status for tab in (colleague, anonymous, owner)] == [200, 403, 403]

    share(owner, "Can edit")
    owner.sees("editor")
    owner.visit("investigate", case).shows(confirmed="0.00")
    colleague.visit("investigate", case).record("Both corrupt")
    owner.shows(confirmed="600.00")
    assert store.verify(case.id, User(OWNER)).entries[-1].record.author == COLLEAGUE

    share(owner, "No access")
    colleague.sees("has not been shared with you")
    assert colleague.context.request.get(link).status == 403


def test_a_note_survives_the_database_going_away(new_tab, postgres, connect, tmp_path):
    store = connect(url := postgres.new_database())
    case = store.create("Case", chain(), 5, LOCAL, "greedy")
    with Server(tmp_path, BAYESPROBE_DATABASE_URL=url) as server:
        tab = new_tab(server).visit("investigate", case)
        tab.fill("Note", "A day's work")
        postgres.stop()
        try:
            tab.click("Both corrupt")
            tab.sees("The database server cannot be reached")
        finally:
            postgres.start()
        tab.record("Both corrupt")
    assert [made.note for made in store.verify(case.id, LOCAL).casework.audits.values()] == ["A day's work"]
