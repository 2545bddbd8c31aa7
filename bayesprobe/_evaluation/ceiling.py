"""Upper bounds on what any policy can expect to find. docs/method.md gives the argument for each."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from bayesprobe._network.graph import Floats, Indices
from bayesprobe._policies.exact import useful_rows
from bayesprobe._policies.knapsack import knapsack_lp
from bayesprobe._work.state import State

MAX_PROGRAM_ROWS = 4_000


class Ceiling(NamedTuple):
    value: float
    method: str


def ceiling(state: State) -> Ceiling:
    rows = useful_rows(state)
    informed = informed_bound(state, rows)
    if not state.beliefs.is_papers_case:  # the program below assumes it
        return Ceiling(informed, "a loose bound for any model: what someone who knew who is corrupt could expect")
    program = program_bound(state, rows) if informed > 0 and len(rows) <= MAX_PROGRAM_ROWS else None
    if program is not None:
        return Ceiling(min(program, informed), "a linear program that every policy obeys")
    return Ceiling(informed, "the looser bound for large networks: what someone who knew the truth could expect")


def informed_bound(state: State, rows: Indices) -> float:
    """What someone could expect who knew which transactions are suspect, and kept to the budget only on average."""
    amount, cost = state.stake(rows), state.graph.cost[rows]
    rates = state.beliefs.posterior.row_risk.rates_at(rows)
    suspect = rates.suspect(state.chance(rows))
    values = np.concatenate([amount * rates.hit * suspect, amount * rates.background * (1 - suspect)])
    return knapsack_lp(values, np.concatenate([cost * suspect, cost * (1 - suspect)]), state.cost_limit)


def program_bound(state: State, rows: Indices) -> float | None:
    """The linear program's bound. None if the solver gives up, which extreme ratios of costs can cause."""
    from scipy.optimize import linprog  # slow to load, and only needed here

    count = len(rows)
    source, target = state.graph.source[rows], state.graph.target[rows]
    loop = source == target  # its target becomes an entity of its own that is certain to be corrupt
    entities, parties = np.unique(np.r_[source, np.where(loop, -1 - np.arange(count), target)], return_inverse=True)
    u, v = parties[:count], parties[count:]
    p_u, p_v = state.belief[source], np.where(loop, 1, state.belief[target])

    # x_ab is the chance of the audit while u is in state a and v in state b: q unknown, 1 corrupt, 0 legitimate.
    x_qq, x_1q, x_q1, x_11, x_0q, x_q0, f_u, f_v = np.arange(8 * count).reshape(8, count)
    y = 8 * count + np.arange(len(entities))
    each = np.arange(count)
    program = _Program(8 * count + len(entities))

    share = state.graph.cost[rows] / state.cost_limit
    program.at_most(1, 1, *(_Term(each * 0, x, share) for x in (x_qq, x_1q, x_q1, x_11, x_0q, x_q0)))
    revealing = [_Term(u, x, -1) for x in (x_qq, x_q1, x_q0)] + [_Term(v, x, -1) for x in (x_qq, x_1q, x_0q)]
    program.at_most(0, len(y), _Term(np.arange(len(y)), y, 1), *revealing)

    def per_row(limit: float, *terms: tuple[Indices, Floats | float]) -> None:
        program.at_most(limit, count, *(_Term(each, variables, weight) for variables, weight in terms))

    per_row(1, (x_qq, 1), (f_u, 1), (f_v, 1))
    per_row(0, (x_1q, p_v), (x_q1, p_u), (x_11, 1), (f_u, -p_u * p_v), (f_v, -p_u * p_v))
    for own, p, f, corrupt, cleared, beside_corrupt, beside_cleared in (
        (y[u], p_u, f_u, x_1q, x_0q, x_q1, x_q0),
        (y[v], p_v, f_v, x_q1, x_q0, x_1q, x_0q),
    ):
        per_row(0, (corrupt, 1), (f, -p))
        per_row(0, (cleared, 1), (f, p - 1))
        per_row(0, (x_qq, 1), (f, 1), (beside_corrupt, 1), (beside_cleared, 1), (own, -1))
        per_row(0, (x_qq, p), (corrupt, 1), (beside_corrupt, p), (x_11, 1), (own, -p))

    amount = state.graph.amount[rows]
    scale = float(np.max(amount * p_u * p_v))
    gain = np.zeros(program.variables)
    for x, chance in ((x_qq, p_u * p_v), (x_1q, p_v), (x_q1, p_u), (x_11, 1)):
        gain[x] = amount * chance / scale
    matrix = sparse.vstack(program.blocks).tocsr()
    limits = np.concatenate(program.limits)
    result = linprog(-gain, matrix, limits, bounds=(0, 1), method="highs")
    if not result.success:
        return None
    # Any prices at all give a true bound, so the solver's rounding can never put the ceiling too low.
    prices = np.maximum(0, -result.ineqlin.marginals)
    return float(prices @ limits + np.maximum(0, gain - matrix.T @ prices).sum()) * scale


class _Term(NamedTuple):
    """Puts each of some variables into a constraint, with a weight."""

    constraint: Indices
    variable: Indices
    weight: Floats | float


class _Program:
    def __init__(self, variables: int) -> None:
        self.variables = variables
        self.blocks: list[sparse.coo_array] = []
        self.limits: list[Floats] = []

    def at_most(self, limit: float, count: int, *terms: _Term) -> None:
        """Adds `count` constraints, each of which keeps the sum of its terms within `limit`."""
        constraint, variable, weight = map(np.concatenate, zip(*(np.broadcast_arrays(*t) for t in terms), strict=True))
        self.blocks.append(sparse.coo_array((weight.astype(float), (constraint, variable)), (count, self.variables)))
        self.limits.append(np.full(count, float(limit)))
