"""The policies, by name."""

from bayesprobe._errors import PolicyError
from bayesprobe._policies.adapt_general import AdaptGeneral
from bayesprobe._policies.adapt_replanned import AdaptReplanned
from bayesprobe._policies.base import Policy
from bayesprobe._policies.ee_star import EEStar
from bayesprobe._policies.greedy import Greedy
from bayesprobe._policies.lookahead import Lookahead
from bayesprobe._policies.non_adaptive import NonAdaptive
from bayesprobe._policies.optimal import Optimal
from bayesprobe._work.state import State

DEFAULT_POLICY = "lookahead"
POLICIES: dict[str, type[Policy]] = {
    policy.name: policy for policy in (Lookahead, Greedy, Optimal, NonAdaptive, EEStar, AdaptGeneral, AdaptReplanned)
}


def make_policy(name: str, start: State, seed: int) -> Policy:
    if name not in POLICIES:
        raise PolicyError(f'There is no policy "{name}". Choose one of: {", ".join(POLICIES)}.')
    return POLICIES[name](start, seed)
