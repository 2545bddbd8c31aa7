"""Where the app listens, and whom it answers."""

import http.client
import subprocess
import sys

import psutil
import pytest
from streamlit import net_util
from streamlit.web.server import server_util

from bayesprobe._errors import BayesProbeError
from bayesprobe._ui.offline import stop_address_lookups
from bayesprobe._ui.server import check_exposure, server_options
from tests.browser.driver import Server
from tests.support import ROOT, free_port

UPGRADE = {
    "Connection": "Upgrade",
    "Upgrade": "websocket",
    "Sec-WebSocket-Version": "13",
    "Sec-WebSocket-Key": "AAAAAAAAAAAAAAAAAAAAAA==",
}


def test_it_listens_on_loopback_and_checks_the_host_header(tmp_path):
    with Server(tmp_path, BAYESPROBE_ALLOWED_HOSTS="audit.example") as server:

        def status(path, **headers):
            connection = http.client.HTTPConnection("127.0.0.1", server.port, timeout=20)
            connection.request("GET", path, headers=headers)
            return connection.getresponse().status

        assert {c.laddr.ip for c in psutil.Process(server.process.pid).net_connections() if c.status == "LISTEN"} == {
            "127.0.0.1"
        }
        hosts = f"localhost:{server.port}", "audit.example", "rebound.example", "localhost.rebound.example"
        assert [status("/", Host=host) for host in hosts] == [200, 200, 400, 400]
        assert [status("/_stcore/stream", Host=host, **UPGRADE) for host in hosts] == [101, 101, 403, 403]
        assert status("/_stcore/stream", Origin="http://other.example", **UPGRADE) == 403


@pytest.mark.parametrize(
    "command", [["bayesprobe", "serve", "--no-browser", "--host"], ["streamlit", "run", "app.py", "--server.address"]]
)
def test_it_refuses_to_listen_elsewhere_without_sign_in(command):
    port = "--port" if command[0] == "bayesprobe" else "--server.port"
    result = subprocess.run(
        [sys.executable, "-m", *command, "0.0.0.0", port, str(free_port())],
        cwd=ROOT,
        capture_output=True,
        text=True,
        timeout=60,
    )
    assert (result.returncode != 0, "sign-in is not set up" in result.stderr, "Traceback" in result.stderr) == (
        True,
        True,
        False,
    )


@pytest.fixture
def lookups(monkeypatch):
    """Stand-ins for Streamlit's own, so that nothing here can reach the network."""
    for name in ("get_external_ip", "get_internal_ip"):
        monkeypatch.setattr(net_util, name, lambda: "203.0.113.7")


def test_streamlit_learns_no_address_of_this_computer(lookups):
    assert server_util.is_url_from_allowed_origins("http://203.0.113.7")
    stop_address_lookups()
    assert not server_util.is_url_from_allowed_origins("http://203.0.113.7")


@pytest.mark.parametrize(
    "change",
    [
        lambda patch: patch.delattr(net_util, "get_external_ip"),
        lambda patch: patch.delattr(net_util, "get_internal_ip"),
        lambda patch: patch.setitem(sys.modules, "streamlit.net_util", None),
        lambda patch: patch.delattr(server_util, "net_util"),
        lambda patch: patch.setattr(server_util, "find_address", net_util.get_external_ip, raising=False),
    ],
    ids=["external renamed", "internal renamed", "module gone", "caller looks elsewhere", "imported by name"],
)
def test_it_does_not_start_on_a_streamlit_whose_lookups_cannot_be_stopped(lookups, monkeypatch, change):
    change(monkeypatch)
    with pytest.raises(SystemExit, match=r"did not start.*pip install -r requirements\.txt"):
        server_options()


def test_sign_in_or_the_named_setting_allows_it(monkeypatch):
    check_exposure("0.0.0.0", has_sign_in=True)
    with pytest.raises(BayesProbeError, match="every address"):
        check_exposure("", has_sign_in=False)
    monkeypatch.setenv("BAYESPROBE_ALLOW_NETWORK_WITHOUT_SIGN_IN", "1")
    check_exposure("0.0.0.0", has_sign_in=False)
