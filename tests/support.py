"""Small networks, and answers worked out the slow way, with none of the product's own code."""

import functools
import io
import itertools
import os
import socket
from fractions import Fraction
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import bayesprobe
from bayesprobe._cases.access import User
from bayesprobe._cases.parts import Inputs
from bayesprobe._ingest.file.source import load
from bayesprobe._ingest.options import FileOptions
from bayesprobe._ingest.table.tidy import read_table
from bayesprobe._numbers import exact
from bayesprobe._work.events import Audited, Finding

ROOT = Path(__file__).parent.parent
FIXTURES = Path(__file__).parent / "fixtures"
SUPPLIERS = ROOT / "data" / "suppliers"
ROLES = ("source", "target", "approver", "broker", "bank")
LOCAL = User("analyst", signed_in=False)
CORRUPT, LEGITIMATE, INCONCLUSIVE, KNOWN = Finding


def missing(what):
    """Skip for want of something on this machine. Under CI that is a failure."""
    (pytest.fail if os.environ.get("CI") else pytest.skip)(what)


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


def file(content, name="transactions.csv"):
    stream = io.BytesIO(content.encode() if isinstance(content, str) else content)
    stream.name = name
    return stream


def table_of(content, role):
    return read_table(load(file(content, f"{role}.csv"), role), FileOptions(), {})


def network(priors, rows):
    """Entity `e0` has `priors[0]`; transaction `t0` is `rows[0]`, as (source, target, amount, cost)."""
    lines = [f"t{i},e{u},e{v},{float(w)!r},{float(s)!r}" for i, (u, v, w, s) in enumerate(rows)]
    entities = [f"e{i},{float(prior)!r}" for i, prior in enumerate(priors)]
    return bayesprobe.read_network(
        file("\n".join(["transaction_id,source,target,amount,cost", *lines])),
        file("\n".join(["entity,prior", *entities]), "entities.csv"),
    )


def with_parties(priors, parties, amounts, costs=None, **columns):
    """Like `network`, with a tuple of two to five parties for each row. None is a blank."""
    roles = ROLES[: len(parties[0])]
    lines = [",".join(["transaction_id", *roles, "amount", "cost"])]
    for row, (each, amount) in enumerate(zip(parties, amounts, strict=True)):
        names = ["" if party is None else f"e{party}" for party in each]
        lines.append(",".join([f"t{row}", *names, repr(float(amount)), str(costs[row] if costs else 1)]))
    entities = pd.DataFrame({"entity": [f"e{i}" for i in range(len(priors))], "prior": priors, **columns})
    return bayesprobe.read_network(
        file("\n".join(lines)), file(entities.to_csv(index=False), "entities.csv"), parties=roles[2:]
    )


# Each takes one flag for each role, and None for a blank.
RULES = {
    "all": lambda flags: all(flag is not False for flag in flags),
    "any": any,
    "target": lambda flags: bool(flags[1]),
    "at least 2": lambda flags: sum(map(bool, flags)) >= 2,
    "target and (source or approver)": lambda flags: bool(flags[1] and (flags[0] or flags[2])),
}


def rate_in(truth, parties, model):
    """The chance that a transaction with these parties is improper."""
    flags = [None if party is None else bool(truth[party]) for party in parties]
    return model.hit_rate if RULES[model.rule](flags) else model.background_rate


def ledger_of(priors, rows):
    return network(priors, rows)._ledger


def graph_of(priors, rows):
    return ledger_of(priors, rows).graph


def random_problem(seed, entities=5, rows=7):
    """Has parallel transactions, self-transfers, zero amounts, and priors of 0 and 1."""
    random = np.random.default_rng(seed)
    priors = random.choice([0, 1, *random.uniform(0.05, 0.7, 8).round(2)], entities)
    amounts = random.lognormal(4, 1, rows).round(2) * (random.random(rows) > 0.1)
    ends = random.integers(0, entities, (2, rows)).tolist()
    return priors.tolist(), list(zip(*ends, amounts.tolist(), random.integers(1, 5, rows).tolist(), strict=True))


def truths(priors):
    """Every truth that can happen, with its probability."""
    sides = [[(flag, p if flag else 1 - p) for flag in (True, False) if (p if flag else 1 - p) > 0] for p in priors]
    for combination in itertools.product(*sides):
        flags, chances = zip(*combination, strict=True)
        yield flags, float(np.prod(chances))


def run(net, rows, budget, policy, truth, seed=0):
    """The rows that the policy audits, and the investigation at its end."""
    investigation, audited = bayesprobe.Investigation(net, budget, policy, seed), []
    while suggestion := investigation.suggest():
        audited.append(int(suggestion.transaction_id[1:]))
        source, target = rows[audited[-1]][:2]
        investigation.record(suggestion.transaction_id, bool(truth[source]), bool(truth[target]))
    return audited, investigation


def expected_find(priors, rows, budget, policy, seed=0):
    net = network(priors, rows)
    return sum(p * run(net, rows, budget, policy, truth, seed)[1].fraud_found for truth, p in truths(priors))


def brute_force_optimum(priors, rows, budget):
    """Tries every audit in every situation, where a situation is the set of truths that are still possible."""

    @functools.cache
    def best(worlds, todo, left):
        options = [0.0]
        for row in todo:
            u, v, amount, cost = rows[row]
            if (rest := left - Fraction(str(cost))) >= 0:
                worth = sum(p * amount for truth, p in worlds if truth[u] and truth[v])
                for seen in {(truth[u], truth[v]) for truth, _ in worlds}:
                    worth += best(tuple(w for w in worlds if (w[0][u], w[0][v]) == seen), todo - {row}, rest)
                options.append(worth)
        return max(options)

    return best(tuple(truths(priors)), frozenset(range(len(rows))), Fraction(str(budget)))


def star_problem(count, leaves, centre, scout_cost=None):
    priors, rows = [], []
    for _ in range(count):
        hub = len(priors)
        priors.append(centre)
        for amount, cost in [(1, 1)] * leaves + ([(0, scout_cost)] if scout_cost else []):
            rows.append((hub, len(priors), amount, cost))
            priors.append(1)
    return priors, rows


def chain(length=6):
    """e0 pays e1, e1 pays e2, and so on: row i is worth 100 (i + 1) and costs 1."""
    return Inputs(ledger_of([0.5] * (length + 1), [(i, i + 1, 100 * (i + 1), 1) for i in range(length)]))


def audit(row, source=CORRUPT, target=CORRUPT, cost=1, **more):
    return Audited(row, source, target, exact(cost), **more)
