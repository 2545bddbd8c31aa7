import gc

import pytest
from hypothesis import HealthCheck, settings

from bayesprobe import _settings
from bayesprobe._cases.database import Database
from bayesprobe._cases.store import Store
from tests.postgres import running_postgres

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    """No test can reach the cases of whoever runs it."""
    for setting in _settings.SETTINGS:
        monkeypatch.delenv(setting.name, raising=False)
    monkeypatch.setenv("BAYESPROBE_HOME", str(tmp_path / "home"))
    return tmp_path / "home"


@pytest.fixture(scope="session")
def postgres():
    with running_postgres() as server:
        yield server


@pytest.fixture(params=["sqlite", "postgres"])
def database_url(request):
    return request.getfixturevalue("postgres").new_database() if request.param == "postgres" else ""


@pytest.fixture
def connect():
    """Each call stands for another process opening the database."""
    opened = []

    def new_store(url="", directory=None):
        opened.append(Database(url, directory))
        return Store(opened[-1])

    yield new_store
    for database in opened:
        database.close()


@pytest.fixture
def store(connect, database_url):
    return connect(database_url)


def pytest_collection_finish():
    """All that is imported by now lasts the whole run, so the garbage collector need not keep walking it."""
    gc.collect()
    gc.freeze()
    gc.set_threshold(50_000)
