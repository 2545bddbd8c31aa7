"""Who is acting, and what they may do."""

import getpass
from dataclasses import dataclass
from enum import StrEnum

from bayesprobe._errors import CaseError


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
            return cls(getpass.getuser(), signed_in=False)
        except (KeyError, OSError):
            return cls("local user", signed_in=False)


def member_name(identity: str) -> str:
    name = identity.strip().lower()
    if not name or len(name) > 320 or not name.isprintable():
        raise CaseError("Give the email address that your colleague signs in with.")
    return name


def require(role: Role | None, needed: Role) -> Role:
    if role is None:
        raise no_such_case()
    if not role.covers(needed):
        only = (
            "Only the case's owner can do that." if needed is Role.OWNER else "You may view this case, not change it."
        )
        raise CaseError(only)
    return role


def no_such_case() -> CaseError:
    """One message for both, so that a link does not give away whether a case exists."""
    return CaseError("This case does not exist, or has not been shared with you.")
