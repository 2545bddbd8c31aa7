"""Who is acting, and what they may do."""

import getpass
from dataclasses import dataclass
from enum import StrEnum

from bayesprobe import _settings
from bayesprobe._errors import CaseError, InputError, StorageError

MAX_GIVEN_NAME = 80
MAX_ADDRESS = 320
_NAME_FILE = "analyst-name.txt"


class Role(StrEnum):
    VIEWER = "viewer"
    EDITOR = "editor"
    OWNER = "owner"

    def covers(self, needed: "Role") -> bool:
        return list(Role).index(self) >= list(Role).index(needed)


@dataclass(frozen=True)
class User:
    name: str
    signed_in: bool = True

    @classmethod
    def signed_in_as(cls, identity: str) -> "User":
        return cls(member_name(identity))

    @classmethod
    def local(cls) -> "User":
        """Whoever runs the command line, or the app with no sign-in. They can read the database, so own every case."""
        try:
            return cls(given_name() or getpass.getuser(), signed_in=False)
        except (KeyError, OSError):
            return cls("local user", signed_in=False)


def given_name() -> str:
    """What the analyst asked to be called in the log, where there is no sign-in."""
    try:
        return " ".join((_settings.data_directory() / _NAME_FILE).read_text("utf-8-sig").split())[:MAX_GIVEN_NAME]
    except (OSError, UnicodeError):
        return ""


def give_name(name: str) -> None:
    name = " ".join(name.split())
    directory = _settings.data_directory()
    if not name or len(name) > MAX_GIVEN_NAME or not name.isprintable():
        raise InputError(f"Give a name of 1 to {MAX_GIVEN_NAME} characters.")
    try:
        directory.mkdir(0o700, parents=True, exist_ok=True)
        (directory / _NAME_FILE).write_text(name, "utf-8")
    except OSError as error:
        raise StorageError(f"The name cannot be saved in {directory}: {error.strerror}.") from error


def member_name(identity: str) -> str:
    name = identity.strip().lower()
    turns_into_another = name.isascii() != identity.strip().isascii()  # the Kelvin sign's lower case is a plain k
    if not 0 < len(name) <= MAX_ADDRESS or not name.isprintable() or turns_into_another:
        raise CaseError("Give the email address, or other name, that your colleague signs in with.")
    return name


def require(role: Role | None, needed: Role) -> Role:
    if role is None:
        raise no_such_case()
    if not role.covers(needed):
        only_the_owner = "Only the case's owner can do that."
        raise CaseError(only_the_owner if needed is Role.OWNER else "You may view this case, not change it.")
    return role


def no_such_case() -> CaseError:
    """The error for a missing case or one that is not shared, so that a link does not give away which it is."""
    return CaseError("This case does not exist, or has not been shared with you.")
