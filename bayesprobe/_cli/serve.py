"""`bayesprobe serve`."""

import socket
import threading
import time
import webbrowser

import click

from bayesprobe._cases.store import Store

FIRST_PORT = 8501


@click.command()
@click.option("--port", type=click.IntRange(1, 65535), help=f"Default: the first free one from {FIRST_PORT}.")
@click.option("--no-browser", is_flag=True, help="Do not open a browser.")
@click.option("--host", default="127.0.0.1", show_default=True, help="Any other address needs sign-in set up.")
def serve(port: int | None, no_browser: bool, host: str) -> None:
    """Start the app."""
    from bayesprobe._ui import server  # only this command pays for loading Streamlit

    Store.from_settings().database.close()  # a database problem is better told here than in the browser
    candidates = [port] if port else range(FIRST_PORT, FIRST_PORT + 100)
    free = next((candidate for candidate in candidates if _can_listen(host, candidate)), None)
    if free is None:
        raise click.ClickException(
            f"Port {candidates[0]} on {host} is in use or not allowed. Choose another with --port."
        )
    if not no_browser:
        threading.Thread(target=_open_when_ready, args=(free,), daemon=True).start()
    server.run(host, free)


def _can_listen(host: str, port: int) -> bool:
    try:
        socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET).close()
    except OSError:
        return False
    return True


def _open_when_ready(port: int) -> None:
    for _ in range(300):
        try:
            socket.create_connection(("127.0.0.1", port), timeout=1).close()
        except OSError:
            time.sleep(0.2)
        else:
            webbrowser.open(f"http://localhost:{port}")
            return
