"""Every environment variable that BayesProbe reads, and where its own files are."""

import os
from dataclasses import dataclass
from pathlib import Path

import platformdirs

_PACKAGE = Path(__file__).parent
# A wheel carries app.py, pages/, data/ and the theme inside the package; a checkout has them beside it.
APP_ROOT = _PACKAGE / "_app" if (_PACKAGE / "_app").is_dir() else _PACKAGE.parent


@dataclass(frozen=True)
class Setting:
    name: str

    @property
    def value(self) -> str:
        return os.environ.get(self.name, "").strip()

    @property
    def is_on(self) -> bool:
        return self.value.lower() in ("1", "true", "yes")


HOME = Setting("BAYESPROBE_HOME")  # the data directory
DATABASE_URL = Setting("BAYESPROBE_DATABASE_URL")  # a PostgreSQL database to use in place of SQLite
ALLOWED_HOSTS = Setting("BAYESPROBE_ALLOWED_HOSTS")  # host names that the app answers to, besides loopback
ALLOW_OPEN_NETWORK = Setting("BAYESPROBE_ALLOW_NETWORK_WITHOUT_SIGN_IN")
IDENTITY_CLAIM = Setting("BAYESPROBE_IDENTITY_CLAIM")  # the ID token's claim that names a user, in place of email
SETTINGS = (IDENTITY_CLAIM, HOME, DATABASE_URL, ALLOWED_HOSTS, ALLOW_OPEN_NETWORK)


def data_directory() -> Path:
    return Path(HOME.value).expanduser() if HOME.value else platformdirs.user_data_path("bayesprobe", appauthor=False)
