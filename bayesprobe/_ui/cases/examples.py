"""The synthetic examples, each opened as a practice case."""

from dataclasses import dataclass, field

from bayesprobe import _settings
from bayesprobe._beliefs.model import PAPER, Model
from bayesprobe._beliefs.recommending import USUAL_RATES
from bayesprobe._cases.access import User
from bayesprobe._cases.case import Case
from bayesprobe._cases.parts import Inputs
from bayesprobe._cases.store import Store
from bayesprobe._ingest.network.ledger import read_ledger
from bayesprobe._ingest.network.truth import read_truth
from bayesprobe._ingest.options import ReadOptions

APPROVAL_LIMIT = 10_000


@dataclass(frozen=True)
class Example:
    folder: str
    name: str
    about: str
    budget: int
    cost_unit: str
    currency: str = ""
    model: Model = PAPER
    reading: ReadOptions = field(default_factory=ReadOptions)


EXAMPLES = (
    Example(
        "payables",
        "Company payables",
        "A synthetic year of one company's payments, with kickbacks, double payments and no risk scores.",
        100,
        "audits",
        "£",
        Model("target and (source or approver)", *USUAL_RATES, "verdict", learn=True, transaction_signals=True),
        ReadOptions(default_prior=0.08, parties=["approver"], red_flags=True, approval_limit=APPROVAL_LIMIT),
    ),
    Example(
        "suppliers",
        "Supplier network",
        "400 synthetic firms with risk scores, some of which collude.",
        100,
        "hours",
        "£",
        Model(learn=True),
        ReadOptions(approval_limit=APPROVAL_LIMIT),
    ),
    Example(
        "stars", "Eight hubs", "a tiny synthetic ledger, where one audit settles a hub's every payment.", 8, "audits"
    ),
)


def open_example(example: Example, store: Store, user: User) -> Case:
    folder = _settings.APP_ROOT / "data" / example.folder
    ledger = read_ledger(folder / "transactions.csv", folder / "entities.csv", example.reading)
    inputs = Inputs(ledger.in_currency(example.currency), read_truth(folder / "truth.csv", ledger))
    name = store.free_name(example.name)
    return store.create(name, inputs, example.budget, user, model=example.model, cost_unit=example.cost_unit)
