"""The web server around the app: where it listens, whom it answers, and what its pages may load."""

import ipaddress
import logging
import sys
from collections.abc import Mapping
from contextlib import closing
from importlib.util import find_spec
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

import streamlit as st
from starlette.datastructures import Headers, MutableHeaders
from starlette.middleware import Middleware
from starlette.requests import Request
from starlette.responses import FileResponse, PlainTextResponse
from starlette.routing import Route
from starlette.types import ASGIApp, Message, Receive, Scope, Send
from streamlit import config

from bayesprobe import _settings
from bayesprobe._cases.database import Database
from bayesprobe._cases.store import Store
from bayesprobe._errors import BayesProbeError
from bayesprobe._ui import downloads, offline, sign_in, text

SHELL = Path(__file__).with_name("shell.py")
_LOOPBACK_NAMES = {"localhost", "127.0.0.1", "::1"}
# The browser itself refuses any request to another host, whatever a name in the data might contain.
_CONTENT_POLICY = "default-src 'self' 'unsafe-inline' 'unsafe-eval' data: blob:; frame-ancestors 'self'"


def _is_loopback(address: str) -> bool:
    try:
        return ipaddress.ip_address(address).is_loopback
    except ValueError:
        return address == "localhost"


def check_exposure(address: str, has_sign_in: bool) -> None:
    if not (_is_loopback(address) or has_sign_in or _settings.ALLOW_OPEN_NETWORK.is_on):
        raise BayesProbeError(
            f"Listening on {address or 'every address'} would open every case to the network, because sign-in is not "
            f"set up. Set it up (docs/team.md), or set {_settings.ALLOW_OPEN_NETWORK.name}=1."
        )


def check_not_a_teams(store: Store) -> None:
    """Refuses to serve a team's cases with no sign-in, as a server that was started from the wrong folder would."""
    looks_shared = _settings.DATABASE_URL.value or _settings.ALLOWED_HOSTS.value
    if looks_shared and not _settings.ALLOW_OPEN_NETWORK.is_on and store.has_members():
        raise BayesProbeError(
            "Cases here have members, but sign-in is not set up, so any visitor would own them all. Start from the "
            f"folder that holds .streamlit/secrets.toml, or set {_settings.ALLOW_OPEN_NETWORK.name}=1."
        )


def _allowed_hosts(address: str, auth: Mapping[str, Any] | None) -> set[str]:
    hosts = {host.strip().lower() for host in _settings.ALLOWED_HOSTS.value.split(",")}
    if auth:
        hosts.add(urlsplit(auth["redirect_uri"]).hostname or "")
    return (hosts | _LOOPBACK_NAMES | {address}) - {"", "0.0.0.0", "::"}


def _allow_origins(hosts: set[str]) -> None:
    """Names each host as an origin, or Streamlit would judge it against this computer's own addresses."""
    origins = [f"http://[{host}]" if ":" in host else f"http://{host}" for host in sorted(hosts)]
    config.set_option("server.corsAllowedOrigins", [*st.get_option("server.corsAllowedOrigins"), *origins])


class HostGuard:
    """Refuses other Host headers, so that a web page cannot reach the app by pointing its own name at loopback."""

    def __init__(self, app: ASGIApp, hosts: set[str]) -> None:
        self.app = app
        self.hosts = hosts

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_with_policy(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(
                    {"Content-Security-Policy": _CONTENT_POLICY, "Referrer-Policy": "same-origin"}
                )
            await send(message)

        if scope["type"] == "lifespan" or self._allows(Headers(scope=scope)):
            await self.app(scope, receive, send_with_policy)
        elif scope["type"] == "websocket":
            await send({"type": "websocket.close", "code": 1008})
        else:
            refusal = f"BayesProbe does not answer to this host name. Add it to {_settings.ALLOWED_HOSTS.name}."
            await PlainTextResponse(refusal, 400)(scope, receive, send)

    def _allows(self, headers: Headers) -> bool:
        try:
            host = urlsplit("//" + headers.get("host", "")).hostname
            origin = urlsplit(headers["origin"]).hostname if "origin" in headers else host
        except ValueError:
            return False
        return host in self.hosts and origin in self.hosts


def _vis_network(_: Request) -> FileResponse:
    package = find_spec("pyvis")
    assert package and package.origin
    script = Path(package.origin).parent / "lib" / "vis-9.1.2" / "vis-network.min.js"
    return FileResponse(script, media_type="text/javascript", headers={"Cache-Control": "max-age=86400"})


def _show_error(error: Exception) -> bool:
    if isinstance(error, BayesProbeError):
        text.callout(str(error), "error")
    else:
        logging.getLogger("bayesprobe").error("Unexpected error", exc_info=error)
        text.callout(
            "Something went wrong on this screen. All recorded steps are safe. Reload the page to go on.", "error"
        )
    return True


def server_options() -> dict[str, Any]:
    address = st.get_option("server.address") or ""
    try:
        offline.stop_address_lookups()
        auth = sign_in.settings()
        check_exposure(address, auth is not None)
        if auth is None:
            with closing(Database(_settings.DATABASE_URL.value)) as database:
                check_not_a_teams(Store(database))
    except BayesProbeError as error:
        sys.exit(f"Error: {error}")
    hosts = _allowed_hosts(address, auth)
    base = f"/{st.get_option('server.baseUrlPath').strip('/')}".rstrip("/")
    _allow_origins(hosts)
    guards = [Middleware(HostGuard, hosts=hosts)]
    return {
        "routes": [Route(f"{base}/vis-network.js", _vis_network), Route(f"{base}/download/{{token}}", downloads.serve)],
        "middleware": [*guards, Middleware(downloads.MediaGuard, base=base)] if auth else guards,
        "secrets": auth and {"auth": auth},  # so that an edit to the file waits for a restart
        "on_script_error": _show_error,
    }


def run(host: str, port: int) -> None:
    from streamlit.web import cli

    shown = "localhost" if host in ("", "0.0.0.0", "::") else host
    options = [f"--server.address={host}", f"--server.port={port}", f"--browser.serverAddress={shown}"]
    cli.main(["run", str(_settings.APP_ROOT / "app.py"), *options])
