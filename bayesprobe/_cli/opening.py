"""Opening a stored case by its name."""

from bayesprobe._cases.access import User
from bayesprobe._cases.case import Case
from bayesprobe._cases.store import Store
from bayesprobe._cli.terminal import working


def open_case(name: str) -> tuple[Store, Case]:
    store = Store.from_settings()
    with working("Opening the case"):
        return store, store.open(store.find(name, User.local()), User.local())[0]
