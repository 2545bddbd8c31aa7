"""A slower and usually lower ceiling, which shows how much of the app's ceiling no policy could reach.

Being told about some hubs for free can only help a policy. So the ceiling for each way that they could turn out,
weighted by its chance, is still a bound. It is lower because runs with a corrupt hub can no longer borrow budget from
runs without one.
"""

from bayesprobe._evaluation.ceiling import ceiling
from bayesprobe._network.graph import Floats, sums
from bayesprobe._work.state import State

OUTCOMES = 16


def _swing(state: State) -> Floats:
    """Roughly, the variance that each entity adds to the fraud in the network."""
    graph = state.graph
    ends = (graph.source, graph.target), (graph.target, graph.source)
    exposure = sum(sums(own, graph.amount * state.belief[other], graph.entity_count) for own, other in ends)
    return exposure**2 * state.belief * (1 - state.belief)


def told_ceiling(start: State, outcomes: int = OUTCOMES) -> float:
    told = [(1.0, start)]
    while len(told) < outcomes:
        chance, state = told.pop(max(range(len(told)), key=lambda at: told[at][0] * _swing(told[at][1]).max()))
        hub = int(_swing(state).argmax())
        for corrupt, share in ((True, state.belief[hub]), (False, 1 - state.belief[hub])):
            after = state.copy()
            after.beliefs.set_status(hub, corrupt)
            told.append((chance * share, after))
    return sum(chance * ceiling(state).value for chance, state in told)
