"""Opening a stored case by its name, and keeping its files safe."""

import hashlib
from pathlib import Path

import click

from bayesprobe._cases.access import User
from bayesprobe._cases.case import Case
from bayesprobe._cases.store import Store
from bayesprobe._cli.terminal import working


def open_case(name: str) -> tuple[Store, Case]:
    store = Store.from_settings()
    with working("Opening the case"):
        return store, store.open(store.find(name, User.local()), User.local())[0]


def refuse_to_replace_an_input(path: Path, case: Case) -> None:
    try:
        hashes = {file.sha256 for _, file in case.files_used if file.size == path.stat().st_size}
        is_an_input = bool(hashes) and hashlib.sha256(path.read_bytes()).hexdigest() in hashes
    except OSError:
        return
    if is_an_input:
        raise click.ClickException(f"{path} is one of the files that this case was made from. Choose another name.")
