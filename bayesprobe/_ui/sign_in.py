"""Whether people must sign in, and who a token says they are. Every doubt ends in a refusal."""

import functools
import os
import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import streamlit as st

from bayesprobe import _settings
from bayesprobe._cases.access import User
from bayesprobe._errors import BayesProbeError, CaseError

_AUTH_KEYS = {"redirect_uri", "cookie_secret", "client_id", "client_secret", "server_metadata_url"}
_NOT_STARTED = "BayesProbe did not start, because it cannot tell whether sign-in is meant to be on."


@functools.cache
def settings() -> Mapping[str, Any] | None:
    """The `[auth]` table, or None with no sign-in. Decided once: nothing that later happens to the file changes it."""
    for path in st.get_option("secrets.files"):
        _check_file(Path(path))
    found = st.secrets.to_dict() if st.secrets.load_if_toml_exists() else {}
    if "auth" not in found:
        if _mentions_sign_in(found):
            raise BayesProbeError(f"The secrets have sign-in settings, but no table called [auth]. {_NOT_STARTED}")
        return None
    auth = found["auth"]
    for key in ("redirect_uri", "cookie_secret"):
        if not (isinstance(auth, Mapping) and isinstance(auth.get(key), str) and auth[key].strip()):
            raise BayesProbeError(f"[auth] in secrets.toml needs a {key}. See docs/team.md.")
    return auth


def _check_file(path: Path) -> None:
    """Refuses a secrets file that cannot be read, which Streamlit would take for no file at all."""
    try:
        os.lstat(path)
    except (FileNotFoundError, NotADirectoryError):
        return
    except OSError as error:
        raise BayesProbeError(f"{path} cannot be reached: {error.strerror}. {_NOT_STARTED}") from error
    if path.is_dir() and path.suffix != ".toml":
        if not st.secrets.load_if_toml_exists():
            raise BayesProbeError(f"The secrets in {path} cannot be read. {_NOT_STARTED}")
        return
    try:
        text = path.read_text("utf-8")
        if text.startswith("\ufeff"):
            raise ValueError("it starts with a byte-order mark, so save it as plain UTF-8")
        if path.suffix != ".toml":
            raise ValueError("its name does not end in .toml")
        if not tomllib.loads(text):
            raise ValueError("it holds no settings, so fill it in or remove it")
    except (OSError, ValueError) as error:
        cause = "it is not UTF-8" if isinstance(error, UnicodeError) else getattr(error, "strerror", error)
        raise BayesProbeError(f"{path} cannot be used: {cause}. {_NOT_STARTED}") from error


def _mentions_sign_in(table: Mapping[str, Any], depth: int = 0) -> bool:
    """Whether the table has sign-in settings. Another app's secrets may share the file, with a client_id too."""
    keys = {key.lower() for key in table}
    if "cookie_secret" in keys or len(keys & _AUTH_KEYS) > 3 or (depth == 0 and "auth" in keys):
        return True
    return any(_mentions_sign_in(value, depth + 1) for value in table.values() if isinstance(value, Mapping))


def identify(claims: Mapping[str, Any]) -> User:
    """Raises CaseError unless the ID token names someone in a way that can be trusted."""
    claim = _settings.IDENTITY_CLAIM.value or "email"
    identity = claims.get(claim)
    if not isinstance(identity, str) or not identity.strip():
        raise CaseError(
            f'Your sign-in provider\'s ID token has no "{claim}". Ask the administrator to add it, or to name another '
            f"claim in {_settings.IDENTITY_CLAIM.name}."
        )
    # Cases are shared by address, so one that the provider has not verified could be anyone's.
    is_the_address = identity.lower() == str(claims.get("email")).lower()
    marks = [claims[mark] for mark in ("email_verified", "xms_edov") if mark in claims]
    is_unverified = any(str(mark).lower() not in ("true", "1") for mark in marks)
    if is_unverified and is_the_address and claim != "sub":
        raise CaseError("Your sign-in provider gave no verified email address. Ask its administrator.")
    return User.signed_in_as(identity)
