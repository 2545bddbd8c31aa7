"""Downloads, served by a route of our own.

Streamlit's own button loses its file when any other tab redraws twice, and hides the error when a file cannot be made.
"""

import json
import logging
import secrets
import weakref
from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

import streamlit as st
from starlette.requests import Request
from starlette.responses import PlainTextResponse, Response
from starlette.types import ASGIApp, Receive, Scope, Send

from bayesprobe._errors import BayesProbeError
from bayesprobe._reports.model import Written
from bayesprobe._ui import session, widgets

Look = Literal["primary", "secondary", "tertiary"]
SIGN_IN_COOKIE = "_streamlit_user"
_HEADERS = {"Cache-Control": "no-store", "X-Content-Type-Options": "nosniff"}
_GONE = "This download is not yours, or has expired. Reload the page and try again."
_FAILED = "The file could not be made, because something went wrong. All recorded steps are safe."


@dataclass(frozen=True)
class _Offer:
    token: str
    make: Callable[[], bytes | Written]
    check_access: Callable[[], object]
    cookie: str | None  # with sign-in, the link works only for the browser that was shown it


_offers: weakref.WeakValueDictionary[str, _Offer] = weakref.WeakValueDictionary()  # each lives as long as its screen


def download_button(
    label: str,
    make: Callable[[], bytes | Written],
    name: str,
    view: session.View | None = None,
    *,
    key: str = "",
    look: Look = "secondary",
    width: Literal["content", "stretch"] = "content",
) -> None:
    """`make` runs on the click. With a `view`, the user's access to that case is checked again at that moment."""
    store = session.store()
    on_screen = st.session_state.setdefault("downloads", {})
    token = on_screen[key, name].token if (key, name) in on_screen else secrets.token_hex(24)
    cookie = st.context.cookies.get(SIGN_IN_COOKIE, "") if session.user().signed_in else None
    offer = _Offer(token, make, check_access=lambda: view and store.head(view.case.id, view.user), cookie=cookie)
    _offers[token] = on_screen[key, name] = offer
    data = {"label": label, "name": name, "look": look, "path": f"download/{token}"}
    widgets.component("download")(key=f"download-{token}", data=data, width=width)


def serve(request: Request) -> Response:
    offer = _offers.get(request.path_params["token"])
    if offer is None or not _is_for(offer, request):
        return PlainTextResponse(_GONE, 403, _HEADERS)
    try:
        offer.check_access()
    except BayesProbeError as error:
        return PlainTextResponse(str(error), 403, _HEADERS)
    try:
        made = offer.make()
    except BayesProbeError as error:
        return PlainTextResponse(str(error), 409, _HEADERS)
    except Exception:
        logging.getLogger("bayesprobe").exception("A download failed")
        return PlainTextResponse(_FAILED, 500, _HEADERS)
    written = made if isinstance(made, Written) else Written(made)
    headers = {**_HEADERS, "Content-Disposition": "attachment", "X-Warnings": json.dumps(written.warnings)}
    return Response(written.content, 200, headers, "application/octet-stream")


def _is_for(offer: _Offer, request: Request) -> bool:
    if offer.cookie is None:
        return True
    sent = request.cookies.get(SIGN_IN_COOKIE, "")
    return bool(sent) and secrets.compare_digest(sent.encode(), offer.cookie.encode())


class MediaGuard:
    """Streamlit serves its media to anyone with the link. The app puts nothing there, so with sign-in it is shut."""

    def __init__(self, app: ASGIApp, base: str = "") -> None:
        self.app = app
        self._fonts = f"{base}/static/media/"

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        is_media = scope["type"] == "http" and "/media/" in scope["path"] and not scope["path"].startswith(self._fonts)
        await (PlainTextResponse(_GONE, 403) if is_media else self.app)(scope, receive, send)
