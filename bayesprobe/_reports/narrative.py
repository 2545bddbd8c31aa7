"""Each log entry in words."""

from collections import defaultdict
from typing import NamedTuple, assert_never

from bayesprobe._advisor import SAMPLE
from bayesprobe._cases import log
from bayesprobe._cases.case import Case
from bayesprobe._network.graph import NOBODY
from bayesprobe._numbers import counted, money, percent
from bayesprobe._policies import POLICIES
from bayesprobe._wording.flags import dismissed
from bayesprobe._wording.lists import first_few, paragraph
from bayesprobe._wording.models import model_in_words
from bayesprobe._wording.scope import chosen
from bayesprobe._work import events
from bayesprobe._work.events import Finding
from bayesprobe._work.record import Audit

NOT_EXAMINED = "not examined"


class Told(NamedTuple):
    action: str
    details: str


def tell(case: Case, entry: log.Entry, with_files: bool = True) -> Told:
    action, details = _step(case, entry)
    named = (f"File: {file.name}, SHA-256 {file.sha256}." for file in log.files_of(entry.event) if with_files)
    return Told(action, paragraph(details, *named))


def _step(case: Case, entry: log.Entry) -> Told:
    ledger = case.ledger
    match event := entry.event:
        case events.Audited():
            return Told("audit", paragraph(_outcome(case, entry, event), _choice(case, entry, event)))
        case events.Corrected():
            return Told("correction", paragraph(_outcome(case, entry, event), _because(event.reason)))
        case events.Deferred():
            return Told("deferral", paragraph("Set aside.", _because(event.reason)))
        case events.Restored():
            return Told("restoration", "Brought back from the deferred transactions.")
        case events.Claimed():
            return Told("claim", f"Reserved a cost of {case.cost(ledger.graph.cost[event.row])}.")
        case events.Released():
            return Told("release", "The claim was released.")
        case events.BudgetChanged():
            return Told("budget", paragraph(f"The budget became {case.cost(event.budget)}.", _because(event.reason)))
        case events.PolicyChanged():
            return Told("policy", f"The policy became {_policy(event.policy)}.")
        case events.ModelChanged():
            return Told("model", paragraph(model_in_words(event.model, ledger.graph.roles), _because(event.reason)))
        case events.SampleDrawn():
            return Told("sample", _sample(case, event))
        case events.StatusEntered():
            status = "no longer entered" if event.corrupt is None else f"entered as {Finding.of(event.corrupt)}"
            return Told("status", paragraph(f"{ledger.label(event.entity)}: {status}.", _because(event.reason)))
        case events.PriorEntered():
            prior = f"The risk score of {ledger.label(event.entity)} became {percent(event.prior)}."
            return Told("prior", paragraph(prior, _because(event.reason)))
        case events.TransactionsAdded():
            return Told("addition", _addition(case, event))
        case events.ScoresLoaded():
            return Told("scores", f"Loaded {counted(event.count, 'new risk score')}.")
        case events.WatchListed():
            listed = counted(event.count, "listed entity", "listed entities")
            did = f"Entered {listed} as corrupt." if event.as_corrupt else f"Raised the risk score of {listed}."
            return Told("watch list", paragraph(did, f'Source: "{event.reason}".'))
        case events.Merged():
            merged = f"{ledger.label_with_id(event.other)} is read as {ledger.label_with_id(event.entity)}."
            stands = ""
            if event.corrupt is not None:
                stands = f"Where their findings conflict, {Finding.of(event.corrupt)} stands."
            return Told("merge", paragraph(merged, stands, _because(event.reason)))
        case events.Unmerged():
            return Told("unmerge", f"{ledger.label_with_id(event.entity)} is an entity of its own again.")
        case events.LeftOut():
            return Told("leaving out", paragraph(f"Left out {chosen(ledger, event, 50)}.", _because(event.reason)))
        case events.BroughtBack():
            brought = f"Brought back what entry {event.number} had left out."
            return Told("bringing back", paragraph(brought, _because(event.reason)))
        case events.FlagDismissed():
            return Told("dismissal", paragraph(dismissed(ledger, event), _because(event.reason)))
        case events.FlagRestored():
            return Told("restoring a flag", f"Restored the red flag that entry {event.number} had dismissed.")
        case events.OutcomesReceived():
            return Told("work list", f"A file brought back {counted(event.count, 'audit')}.")
        case events.Attached():
            return Told("attachment", "Attached evidence.")
        case events.Undone():
            return Told("undo", f"Undid entry {event.number}.")
        case log.Opened():
            settings = f"budget {case.cost(event.budget)}, policy {_policy(event.policy)} and seed {event.seed}"
            opened = f'Opened "{event.name}" with {settings}, in BayesProbe {event.version}.'
            return Told("opening", paragraph(opened, model_in_words(event.model, ledger.graph.roles)))
        case log.Described():
            return Told("details", _details(case, entry, event))
        case log.Commented():  # without its text, since a draft that was replaced must not be printed
            did = "Wrote" if event.paragraph or event.recommendation else "Removed"
            return Told("comment", f'{did} the comment on "{event.party}".')
        case log.Renamed():
            return Told("renaming", f'Renamed to "{event.name}".')
        case log.Archived():
            return Told("archiving", "Archived." if event.archived else "Brought back from the archive.")
        case log.Shared():
            did = f"became {event.role}" if event.role else "was removed"
            return Told("sharing", f"{event.member} {did}.")
        case _:
            assert_never(event)


def _sample(case: Case, event: events.SampleDrawn) -> str:
    what = f"the second stage of entry {event.extends}'s sample," if event.extends else "a random sample"
    drew = f"Drew {what} of {counted(event.size, 'draw')}, with seed {event.seed}."
    if event.plan is None:
        return drew
    tolerable, expected = (money(each, case.ledger.currency) for each in (event.plan.tolerable, event.plan.expected))
    return f"{drew} Tolerable misstatement {tolerable}, expected {expected}, confidence {event.confidence:.0%}."


def _addition(case: Case, event: events.TransactionsAdded) -> str:
    sentences = [f"Added {counted(event.added, 'transaction')}, and skipped {event.skipped:,} already in the case."]
    if payments := [case.ledger.transaction_id(payment) for payment, _ in event.cancelled]:
        sentences.append(f"Reversals cancelled {counted(len(payments), 'payment')}: {first_few(payments, 20)}.")
    if event.ignored:
        sentences.append(f"Learning does not use the new columns: {', '.join(event.ignored)}.")
    return paragraph(*sentences)


def _details(case: Case, entry: log.Entry, event: log.Described) -> str:
    """Words the details without the summary's text, since a draft that was replaced must not be printed."""
    earlier = (each.event for each in reversed(case.entries[: entry.record.number - 1]))
    summary = next((each.summary for each in earlier if isinstance(each, log.Described)), "")
    labels = {"Author": event.author, "Currency": event.currency, "Cost unit": event.cost_unit}
    labels["Mark"] = event.confidentiality
    listed = "; ".join(f"{label}: {text}" for label, text in labels.items() if text)
    return paragraph(listed and f"{listed}.", "The summary was changed." if event.summary != summary else "")


def findings_of(case: Case, entry: log.Entry, event: events.Audited | events.Corrected) -> list[str]:
    """The finding on each role, as recorded. A party that was not examined shows any status that it had then."""
    parties = case.ledger.graph.parties(event.row)
    statuses = case.casework.record.statuses_at.get(entry.record.number)
    words = []
    for role, finding in enumerate(events.outcome_of(event, len(parties)).findings):
        if parties[role] == NOBODY:
            words.append("")
        elif finding is not Finding.KNOWN:
            words.append(finding.value)
        elif statuses and statuses[role] is not None:
            words.append(f"{Finding.of(statuses[role])} (already known)")
        else:
            words.append(NOT_EXAMINED)
    return words


def advice_of(case: Case, entry: log.Entry, event: events.Audited) -> events.Advice | None:
    """What was suggested when an audit was made, or when it was claimed if it was."""
    audit = case.casework.audits.get(event.row)
    return audit.advice if audit and audit.number == entry.record.number else event.advice


def standings(case: Case) -> dict[int, str]:
    """A remark on each log entry that a later one has changed, by its number."""
    later = {
        event.number: f"Undone in entry {record.number}."
        for record, event in case.entries
        if isinstance(event, events.Undone)
    }
    for record, event in case.entries:
        if isinstance(event, events.BroughtBack) and record.number not in case.casework.undone:
            later[event.number] = f"Brought back in entry {record.number}."
        if isinstance(event, events.FlagRestored) and record.number not in case.casework.undone:
            later[event.number] = f"Restored in entry {record.number}."
    for audit in case.casework.audits.values():
        corrected = f"Corrected in entry {', '.join(map(str, audit.corrections))}." if audit.corrections else ""
        if remark := paragraph(corrected, *_changed_since(case, audit)):
            later[audit.number] = remark
    not_counting = defaultdict(list)
    for ground in case.casework.record.grounds:
        if ground.overruled_by and not ground.is_from_audit:
            not_counting[ground.number].append(case.ledger.label(ground.entity))
    for number, names in not_counting.items():
        later[number] = f"The status of {first_few(names, 20)} does not count, because another entry overrules it."
    return later


def _changed_since(case: Case, audit: Audit) -> list[str]:
    """A sentence on each party that the audit did not examine, and whose status has changed since."""
    statuses = case.casework.record.statuses_at[audit.number]
    sides = zip(case.ledger.graph.parties(audit.row), audit.findings, statuses, strict=True)
    # Where a verdict was given, a later finding on a party that was then unsettled does not bear on this audit.
    filled_in = [(party, then) for party, finding, then in sides if finding is Finding.KNOWN]
    filled_in = [(party, then) for party, then in filled_in if then is not None or not audit.outcome.verdict]
    changed = [party for party, then in filled_in if case.state.status(party) != then]
    words = {True: "recorded as corrupt", False: "recorded as legitimate", None: "not settled"}
    return [f"{case.ledger.label(party)} is now {words[case.state.status(party)]}." for party in dict.fromkeys(changed)]


def _outcome(case: Case, entry: log.Entry, event: events.Audited | events.Corrected) -> str:
    return paragraph(as_recorded(case, entry, event), f"Cost {case.cost(event.cost)}.")


def as_recorded(case: Case, entry: log.Entry, event: events.Audited | events.Corrected) -> str:
    verdict = f"Verdict: {event.verdict}." if event.verdict else ""
    if event.improper_amount is not None:
        verdict = f"Verdict: {money(event.improper_amount, case.ledger.currency)} improper."
    verdict += " An error, with no sign of intent." if event.is_error else ""
    by_party = zip(case.ledger.graph.parties(event.row), findings_of(case, entry, event), strict=True)
    examined = [(party, words) for party, words in by_party if words not in ("", NOT_EXAMINED)]
    sides = dict.fromkeys(f"{case.ledger.label(party)}: {words}" for party, words in examined)
    return paragraph(verdict, f"{'; '.join(sides)}." if sides else "")


def _choice(case: Case, entry: log.Entry, event: events.Audited) -> str:
    advice = advice_of(case, entry, event)
    if advice is None:
        return "The analyst's own choice."
    if advice.row == event.row and advice.policy == SAMPLE:
        return "Drawn for the random sample."
    if advice.row == event.row:
        return f"Suggested by {_policy(advice.policy)}."
    return f"The analyst's own choice; {_policy(advice.policy)} suggested {case.ledger.transaction_id(advice.row)}."


def _policy(name: str) -> str:
    return POLICIES[name].label if name in POLICIES else f"the {name}"


def _because(reason: str) -> str:
    return f'Reason: "{reason}".' if reason else ""
