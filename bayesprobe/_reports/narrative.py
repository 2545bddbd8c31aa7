"""Each log entry in words."""

from typing import NamedTuple, assert_never

from bayesprobe._cases import log
from bayesprobe._cases.case import Case
from bayesprobe._numbers import percent, quantity
from bayesprobe._policies import POLICIES
from bayesprobe._work import events
from bayesprobe._work.audits import Audit
from bayesprobe._work.events import Finding


class Told(NamedTuple):
    action: str
    details: str


def tell(case: Case, entry: log.Entry) -> Told:
    ledger, event = case.ledger, entry.event
    match event:
        case events.Audited():
            return Told("audit", _join(_outcome(case, entry, event), _choice(case, entry, event)))
        case events.Corrected():
            return Told("correction", _join(_outcome(case, entry, event), _because(event.reason)))
        case events.Deferred():
            return Told("deferral", _join("Set aside.", _because(event.reason)))
        case events.Restored():
            return Told("restoration", "Brought back from the deferred transactions.")
        case events.Claimed():
            return Told("claim", f"Reserved a cost of {quantity(ledger.graph.cost[event.row])}.")
        case events.Released():
            return Told("release", "The claim was released.")
        case events.BudgetChanged():
            return Told("budget", _join(f"The budget became {quantity(event.budget)}.", _because(event.reason)))
        case events.PolicyChanged():
            return Told("policy", f"The policy became {_policy(event.policy)}.")
        case events.StatusEntered():
            status = "no longer entered" if event.corrupt is None else f"entered as {Finding.of(event.corrupt)}"
            return Told("status", _join(f"{ledger.label(event.entity)}: {status}.", _because(event.reason)))
        case events.PriorEntered():
            prior = f"The prior of {ledger.label(event.entity)} became {percent(event.prior)}."
            return Told("prior", _join(prior, _because(event.reason)))
        case events.Undone():
            return Told("undo", f"Undid entry {event.number}.")
        case log.Opened():
            settings = f"budget {quantity(event.budget)}, policy {_policy(event.policy)} and seed {event.seed}"
            return Told("opening", f'Opened "{event.name}" with {settings}, in BayesProbe {event.version}.')
        case log.Described():
            labels = {"Author": event.author, "Currency": event.currency, "Cost unit": event.cost_unit}
            labels |= {"Mark": event.confidentiality, "Summary": event.summary}
            return Told("details", "; ".join(f"{label}: {text}" for label, text in labels.items() if text))
        case log.Renamed():
            return Told("renaming", f'Renamed to "{event.name}".')
        case log.Archived():
            return Told("archiving", "Archived." if event.archived else "Brought back from the archive.")
        case log.Shared():
            return Told(
                "sharing", f"{event.member} became {event.role}." if event.role else f"{event.member} was removed."
            )
        case _:
            assert_never(event)


def findings_of(case: Case, entry: log.Entry, event: events.Audited | events.Corrected) -> list[str]:
    """As recorded. A party that was filled in shows the status that it had then, unless the entry was undone."""
    statuses = case.casework.statuses_at.get(entry.record.number, (None, None))
    filled_in = ["already known" if status is None else f"{Finding.of(status)} (already known)" for status in statuses]
    findings = event.source, event.target
    return [then if found is Finding.KNOWN else found.value for then, found in zip(filled_in, findings, strict=True)]


def advice_of(case: Case, entry: log.Entry, event: events.Audited) -> events.Advice | None:
    """An audit that was claimed goes by what was suggested at the time of the claim."""
    audit = case.casework.audits.get(event.row)
    return audit.advice if audit and audit.number == entry.record.number else event.advice


def standings(case: Case) -> dict[int, str]:
    """The entries that a later one has changed."""
    later = {
        event.number: f"Undone in entry {record.number}."
        for record, event in case.entries
        if isinstance(event, events.Undone)
    }
    for audit in case.casework.audits.values():
        corrected = f"Corrected in entry {', '.join(map(str, audit.corrections))}." if audit.corrections else ""
        if remark := _join(corrected, *_changed_since(case, audit)):
            later[audit.number] = remark
    return later


def _changed_since(case: Case, audit: Audit) -> list[str]:
    """The parties that were filled in, and whose status is now another."""
    sides = zip(case.ledger.graph.ends(audit.row), audit.findings, case.casework.statuses_at[audit.number], strict=True)
    changed = [party for party, found, then in sides if found is Finding.KNOWN and case.state.status(party) != then]
    words = {True: "recorded as corrupt", False: "recorded as legitimate", None: "not settled"}
    return [f"{case.ledger.label(party)} is now {words[case.state.status(party)]}." for party in dict.fromkeys(changed)]


def _outcome(case: Case, entry: log.Entry, event: events.Audited | events.Corrected) -> str:
    names = map(case.ledger.label, case.ledger.graph.ends(event.row))
    sides = dict.fromkeys(
        f"{name}: {found}" for name, found in zip(names, findings_of(case, entry, event), strict=True)
    )
    return f"{'; '.join(sides)}. Cost {quantity(event.cost)}."


def _choice(case: Case, entry: log.Entry, event: events.Audited) -> str:
    advice = advice_of(case, entry, event)
    if advice is None:
        return "The analyst's own choice."
    if advice.row == event.row:
        return f"Suggested by {_policy(advice.policy)}."
    return f"The analyst's own choice; {_policy(advice.policy)} suggested {case.ledger.transaction_id(advice.row)}."


def _policy(name: str) -> str:
    return POLICIES[name].label if name in POLICIES else name


def _because(reason: str) -> str:
    return f'Reason: "{reason}".' if reason else ""


def _join(*sentences: str) -> str:
    return " ".join(filter(None, sentences))
