"""Sign-in fails closed, and the server asks nobody for its own address."""

import http.client
import subprocess
import sys

import pytest
import streamlit as st
from streamlit.runtime.secrets import Secrets

from bayesprobe._cases.access import User
from bayesprobe._errors import BayesProbeError, CaseError
from bayesprobe._ui import server, sign_in
from tests.browser.driver import wait_until_up
from tests.support import ROOT, chain, free_port
from tests.ui.test_server import UPGRADE

AUTH = 'redirect_uri = "https://audit.example/oauth2callback"\ncookie_secret = "a long secret"\nclient_id = "x"\n'


@pytest.fixture
def secrets_file(tmp_path, monkeypatch):
    path, real = tmp_path / "secrets.toml", st.get_option

    def get_option(name):
        return [str(path)] if name == "secrets.files" else real(name)

    for owner in ("streamlit", "streamlit.config"):
        monkeypatch.setattr(f"{owner}.get_option", get_option)
    monkeypatch.setattr(st, "secrets", Secrets())
    monkeypatch.setattr(Secrets, "_maybe_install_file_watchers", lambda _: None)
    sign_in.settings.cache_clear()
    yield path
    sign_in.settings.cache_clear()


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (f"[auth\n{AUTH}".encode(), "line 1"),
        (f"\ufeff[auth]\n{AUTH}".encode(), "byte-order mark"),
        (f"[auth]\n{AUTH}".encode("utf-16"), "not UTF-8"),
        (f"[auht]\n{AUTH}".encode(), "no table called"),
        (AUTH.encode(), "no table called"),
        (b"# [auth]\n", "no settings"),
        (f"[auth]\n{AUTH}".replace("a long secret", "").encode(), "needs a cookie_secret"),
        (None, "No such file"),
    ],
)
def test_a_file_that_leaves_any_doubt_stops_the_start(secrets_file, content, cause):
    secrets_file.symlink_to("not-mounted") if content is None else secrets_file.write_bytes(content)
    with pytest.raises(BayesProbeError, match=cause) as refusal:
        sign_in.settings()
    assert "a long secret" not in str(refusal.value)


def test_another_apps_secrets_do_not_stop_the_start(secrets_file):
    secrets_file.write_text('[weather]\nclient_id = "x"\nclient_secret = "y"\n')
    assert sign_in.settings() is None


def test_the_mode_is_decided_once(secrets_file, monkeypatch):
    secrets_file.write_text(f"[auth]\n{AUTH}")
    assert sign_in.settings()["client_id"] == "x"
    secrets_file.unlink()
    monkeypatch.setattr(st, "secrets", Secrets())
    assert sign_in.settings()["client_id"] == "x"


def test_a_teams_cases_are_not_served_without_sign_in(connect, monkeypatch):
    store = connect()
    store.create("Theirs", chain(), 1, User("owner@example.org"))
    server.check_not_a_teams(store)
    monkeypatch.setenv("BAYESPROBE_ALLOWED_HOSTS", "audit.example")
    with pytest.raises(BayesProbeError, match="have members"):
        server.check_not_a_teams(store)


@pytest.mark.parametrize(
    "claims",
    [
        {"email": "kim@example.org", "xms_edov": False},
        {"email": "kim@example.org", "email_verified": True, "xms_edov": "0"},
        {"email": "kim@example.org", "email_verified": None},
        {"email": "\u212aim@example.org"},
        {"email": ["kim@example.org"]},
        {"sub": "77"},
    ],
)
def test_an_identity_in_doubt_is_refused(claims):
    with pytest.raises(CaseError):
        sign_in.identify(claims)


def test_the_identifying_claim_is_a_setting(monkeypatch):
    assert sign_in.identify({"email": "Kim@example.org", "xms_edov": True}) == User("kim@example.org")
    monkeypatch.setenv("BAYESPROBE_IDENTITY_CLAIM", "oid")
    assert sign_in.identify({"oid": "A-1", "email": "x@example.org", "xms_edov": False}) == User("a-1")


STUBBED = """
import pathlib, sys
from streamlit import net_util
from streamlit.web import cli

def asked(*_, **__):
    pathlib.Path("asked").touch()

net_util._make_blocking_http_get = net_util.get_internal_ip = asked
if sys.argv[1] == "serve":
    from bayesprobe._cli import main
    main()
cli.main(sys.argv[1:])
"""
COMMANDS = [
    ["serve", "--no-browser", "--host", "0.0.0.0", "--port"],
    ["run", str(ROOT / "app.py"), "--server.address", "0.0.0.0", "--server.port"],
]


@pytest.mark.parametrize("command", COMMANDS)
def test_a_broken_file_stops_either_command_with_a_message(tmp_path, command):
    (tmp_path / ".streamlit").mkdir()
    (tmp_path / ".streamlit" / "secrets.toml").write_text(f"[auth\n{AUTH}")
    started = [sys.executable, "-c", STUBBED, *command, str(free_port())]
    result = subprocess.run(started, cwd=tmp_path, capture_output=True, text=True, timeout=60)
    assert (result.returncode, "secrets.toml cannot be used" in result.stderr, "Traceback" in result.stderr) == (
        1,
        True,
        False,
    )


@pytest.mark.parametrize("command", COMMANDS)
def test_no_outside_service_is_asked_and_no_path_gets_round_the_download_guard(tmp_path, command):
    (tmp_path / ".streamlit").mkdir()
    (tmp_path / ".streamlit" / "secrets.toml").write_text(f"[auth]\n{AUTH}")
    port = free_port()
    process = subprocess.Popen([sys.executable, "-c", STUBBED, *command, str(port)], cwd=tmp_path)

    def status(path, **headers):
        connection = http.client.HTTPConnection("127.0.0.1", port, timeout=20)
        connection.request("GET", path, headers=headers)
        return connection.getresponse().status

    try:
        wait_until_up(process, f"http://127.0.0.1:{port}/_stcore/health")
        assert status("/_stcore/stream", Origin="https://audit.example", **UPGRADE) == 101
        assert status("/_stcore/stream", Origin="https://other.example", **UPGRADE) == 403
        assert status("/media/abc.csv/static/media/") == status("/download/abc") == 403
    finally:
        process.kill()
        process.wait()
    assert not (tmp_path / "asked").exists()
