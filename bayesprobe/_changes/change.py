"""A change that has been worked out but not yet made."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from bayesprobe._cases.access import User
from bayesprobe._cases.case import Case
from bayesprobe._cases.log import AnyEvent
from bayesprobe._cases.store import Store
from bayesprobe._errors import AuditError
from bayesprobe._wording import estimates
from bayesprobe._wording.outcomes import confirmed_moved
from bayesprobe._wording.outlook import rest_shown


@dataclass(frozen=True)
class Change:
    """The events that would make a change, and its preview. With no events, the preview says why there are none."""

    case: Case
    preview: Sequence[str]
    events: Sequence[AnyEvent] = ()
    files: Mapping[str, bytes] = field(default_factory=dict)
    notices: Sequence[str] = ()
    warnings: Sequence[str] = ()  # to be read before going ahead

    def apply(self, store: Store, user: User) -> Case:
        def check(latest: Case) -> None:
            if latest.casework.footing.network_key != self.case.casework.footing.network_key:
                raise AuditError("Someone has just added transactions or merged ids. Nothing was changed: try again.")

        return store.append_all(self.case.id, user, self.events, self.files, check)


def effect_on_totals(before: Case, after: Case) -> str:
    rests = (rest_shown(case.casework, case.estimates.rest().value) for case in (before, after))
    was, now = (estimates.written(rest, after.ledger.currency) for rest in rests)
    moved = f"goes from about {was} to {now}" if was != now else f"stays at about {now}"
    confirmed = confirmed_moved(before.casework, after.casework).replace("Errors confirmed went", "Errors confirmed go")
    confirmed = confirmed.replace(" went ", " goes ")
    return f"{confirmed} The fraud that the model expects in the unaudited rest {moved}.".strip()
