"""The policies, by name."""

from bayesprobe._errors import PolicyError
from bayesprobe._model.state import State
from bayesprobe._policies.base import Policy
from bayesprobe._policies.greedy import Greedy

DEFAULT_POLICY = "lookahead"
POLICIES: dict[str, type[Policy]] = {policy.name: policy for policy in (Greedy,)}


def make_policy(name: str, start: State, seed: int) -> Policy:
    if name not in POLICIES:
        raise PolicyError(f'There is no policy "{name}". Choose one of: {", ".join(POLICIES)}.')
    return POLICIES[name](start, seed)
