"""Decide which transactions to audit.

The names below are the public interface. Everything whose name starts with an underscore is private.
"""

from bayesprobe._api.investigation import Investigation, Suggestion, ceiling
from bayesprobe._api.network import Network
from bayesprobe._api.reading import read_network
from bayesprobe._beliefs.model import Model
from bayesprobe._errors import AuditError, InputError
from bayesprobe._version import __version__
from bayesprobe._work.sample_planning import sample_size

__all__ = [
    "AuditError",
    "InputError",
    "Investigation",
    "Model",
    "Network",
    "Suggestion",
    "__version__",
    "ceiling",
    "read_network",
    "sample_size",
]
