"""Loading what the first suggestion needs while the analyst is still looking for a file."""

import importlib

_NEEDED_SOON = (
    "bayesprobe._ui.investigate.audit_card",
    "bayesprobe._ui.investigate.drawers",
    "bayesprobe._ui.investigate.headline",
    "bayesprobe._ui.investigate.neighbourhood",
    "bayesprobe._ui.investigate.results",
    "scipy.optimize",
)


def warm_up() -> None:
    for module in _NEEDED_SOON:
        importlib.import_module(module)
