"""Stops Streamlit from asking outside for this computer's address, which it does to print it or to judge an origin.

No setting does that for good, since settings are lost when config.toml is edited while the server runs. So two of its
internal functions are replaced, and the app does not start on a release where that would not hold.
"""

import importlib
import sys

import streamlit as st

from bayesprobe._errors import BayesProbeError

_LOOKUPS = ("get_external_ip", "get_internal_ip")
_CALLERS = ("streamlit.web.bootstrap", "streamlit.web.server.server_util")


def stop_address_lookups() -> None:
    if not _can_be_replaced():
        raise BayesProbeError(
            f"BayesProbe did not start, because it cannot stop Streamlit {st.__version__} from looking up this "
            "computer's address on the internet. Install the tested versions: in the project folder, run "
            f"{sys.executable} -m pip install -r requirements.txt"
        )
    for name in _LOOKUPS:
        setattr(sys.modules["streamlit.net_util"], name, lambda: None)


def _can_be_replaced() -> bool:
    """Whether the lookups are where they were, and are reached only through their own module."""
    try:
        net_util = importlib.import_module("streamlit.net_util")
        lookups = {id(getattr(net_util, name)) for name in _LOOKUPS}
        if any(importlib.import_module(caller).net_util is not net_util for caller in _CALLERS):
            return False
    except (ImportError, AttributeError):
        return False
    loaded = [module for name, module in list(sys.modules.items()) if name.startswith("streamlit")]
    return not any(id(value) in lookups for each in loaded if each is not net_util for value in vars(each).values())
