"""Downloads. Streamlit serves each from a link that anyone could use, so with sign-in the link is tied to its user."""

import hashlib
import time
from collections.abc import Callable
from typing import Any, NamedTuple

import streamlit as st
from starlette.concurrency import run_in_threadpool
from starlette.requests import Request
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from bayesprobe._errors import BayesProbeError
from bayesprobe._ui import session

SIGN_IN_COOKIE = "_streamlit_user"
GRANT_SECONDS = 600


class _Grant(NamedTuple):
    expires: float
    recheck: Callable[[], object]


_grants: dict[tuple[str, bytes], _Grant] = {}  # by sign-in cookie and content hash


def download_button(
    label: str, make: Callable[[], bytes], name: str, view: session.View | None = None, **style: Any
) -> None:
    """`make` runs on the click. With a `view`, the user's access to that case is checked again at that moment."""
    store, cookie = session.store(), st.context.cookies.get(SIGN_IN_COOKIE, "") if session.user().signed_in else ""

    def recheck() -> object:
        return view and store.head(view.case.id, view.user)

    def content() -> bytes:
        recheck()
        made, now = make(), time.monotonic()
        if cookie:
            for key, grant in list(_grants.items()):
                if grant.expires < now:
                    _grants.pop(key, None)
            _grants[cookie, hashlib.sha256(made).digest()] = _Grant(now + GRANT_SECONDS, recheck)
        return made

    st.download_button(label, content, name, on_click="ignore", icon=":material/download:", **style)


class DownloadGuard:
    def __init__(self, app: ASGIApp, base: str = "") -> None:
        self.app, self._fonts = app, f"{base}/static/media/"

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http" or "/media/" not in scope["path"] or scope["path"].startswith(self._fonts):
            await self.app(scope, receive, send)
            return
        response: list[Message] = []

        async def hold(message: Message) -> None:
            response.append(message)

        whole = [(name, value) for name, value in scope["headers"] if name not in (b"range", b"accept-encoding")]
        await self.app({**scope, "method": "GET", "headers": whole}, receive, hold)
        content = hashlib.sha256(b"".join(message.get("body", b"") for message in response)).digest()
        if await run_in_threadpool(_is_granted, Request(scope).cookies.get(SIGN_IN_COOKIE, ""), content):
            for message in response:
                await send(message)
        else:
            await PlainTextResponse("This download is not yours, or has expired.", 403)(scope, receive, send)


def _is_granted(cookie: str, content: bytes) -> bool:
    grant = _grants.get((cookie, content))
    if grant is None or grant.expires < time.monotonic():
        return False
    try:
        grant.recheck()
    except BayesProbeError:
        return False
    return True
