"""Seeded runs of every kind of step on a stored case, each checked against an oracle."""

import io
import random
from decimal import Decimal
from functools import partial
from typing import get_args

from bayesprobe import Model
from bayesprobe._cases import log
from bayesprobe._cases.case_file import export_case, import_case
from bayesprobe._cases.parts import Inputs
from bayesprobe._changes import adding, evidence, merging, returned_work, scores, watch_list
from bayesprobe._changes.change import Change
from bayesprobe._errors import AuditError, InputError
from bayesprobe._ingest.network.ledger import read_ledger
from bayesprobe._ingest.options import ReadOptions
from bayesprobe._ingest.reading import Reading
from bayesprobe._work import events
from bayesprobe._work.events import Finding, Verdict
from bayesprobe._work.sample_planning import first_stage
from tests.cases.oracle import Made, Oracle
from tests.support import LOCAL, file, ledger_of, table_of

SEEDS, STEPS, ENTITIES, ROWS, BUDGET = 4, 140, 7, 24, 14
OFTEN = {"audit": 6, "correction": 3, "merge": 4, "unmerge": 3, "status": 2, "undo": 3, "watch_list": 2, "scores": 2}
SELDOM = ["score", "addition", "work_list", "evidence", "deferral", "claim", "budget", "policy", "model", "upkeep"]
SELDOM += ["scope", "flag"]


def nothing(oracle):
    pass


class History:
    """Each method named in OFTEN or SELDOM tries one step of its kind."""

    def __init__(self, store, seed):
        self.store, self.luck = store, random.Random(seed)
        amounts = self.luck.sample(range(100, 999), ROWS)
        self.first_rows = [(*self.luck.sample(range(ENTITIES), 2), amount) for amount in amounts]
        self.first_scores = [self.chance() for _ in range(ENTITIES)]
        ledger = ledger_of(self.first_scores, [(*row, 1) for row in self.first_rows])
        self.case = store.create(f"Seed {seed}", Inputs(ledger), BUDGET, LOCAL, seed=seed)
        self.effects = {}  # log entry -> what it does to the oracle
        self.undoable = []  # log entries, each with how the case looked before it
        self.oracle = self.fresh_oracle()

    def fresh_oracle(self):
        oracle = Oracle(list(self.first_rows), list(self.first_scores), BUDGET)
        for effect in self.effects.values():
            effect(oracle)
        return oracle

    def chance(self):
        return self.luck.randrange(1, 99) / 100

    def row(self):
        return self.luck.randrange(len(self.oracle.rows))

    def entity(self):
        return self.luck.randrange(len(self.oracle.scores))

    def attempt(self, step, effect, allowed=True):
        """The product must agree on what is allowed, except that a merge gives it more reasons to refuse."""
        if not allowed and self.oracle.merged:
            return
        before = self.case
        try:
            change = step() if callable(step) else Change(before, [], [step])
            self.case = change.apply(self.store, LOCAL) if change.events else before
        except (AuditError, InputError):
            assert not allowed or self.oracle.merged
            assert self.store.head(before.id, LOCAL) == before.head
            return
        assert allowed
        if self.case is before:  # the product found nothing to change
            effect(unchanged := self.fresh_oracle())
            assert unchanged == self.oracle
        for record, event in self.case.entries[before.head :]:
            self.effects[record.number] = effect if record.number == self.case.head else nothing
            if not isinstance(event, log.Upkeep | events.Claimed | events.Released):
                self.undoable.append((record.number, before))
        self.oracle = self.fresh_oracle()

    def made(self):
        improper = self.luck.choice([None, None, True, False])
        part = self.luck.choice([None, 50]) if improper else None
        made = Made(
            self.luck.choices([True, False, None], [3, 1, 2], k=2), improper, part, self.luck.choice([1, 2]), ""
        )
        made.is_error = bool(improper) and self.luck.random() < 0.4
        findings = [Finding.of(flag) for flag in made.findings]
        verdict = None if improper is None else Verdict.of(improper)
        said = {"verdict": verdict, "improper_amount": part and Decimal(part), "is_error": made.is_error}
        return made, (*findings, Decimal(made.cost)), said

    def can_audit(self, row, made):
        oracle = self.oracle
        sides = zip(oracle.rows[row], made.findings, strict=False)
        agrees = all(flag is None or oracle.status(party) in (None, flag) for party, flag in sides)
        return row not in {*oracle.audits, *oracle.cancelled} and agrees and oracle.can_pay(row, made.cost)

    def audit(self):
        row, (made, found, verdict) = self.row(), self.made()
        event = events.Audited(row, *found, **verdict)
        self.attempt(event, lambda oracle: oracle.record(row, made), self.can_audit(row, made))

    def correction(self):
        if self.oracle.audits:
            row, (made, found, verdict) = self.luck.choice(list(self.oracle.audits)), self.made()
            event = events.Corrected(row, *found, "A slip", f"Note {self.case.head}", **verdict)
            allowed = self.oracle.can_pay(row, made.cost - self.oracle.audits[row].cost)
            self.attempt(event, lambda oracle: oracle.correct(row, made), allowed)

    def work_list(self):
        row, made = self.row(), Made([None, None], True, None, 1, "")
        if row not in self.oracle.audits:
            table = table_of(f"transaction_id,verdict\n{self.case.ledger.transaction_id(row)},improper\n", "outcomes")
            step = partial(returned_work.record_outcomes, self.case, table, LOCAL.name)
            self.attempt(step, lambda oracle: oracle.record(row, made), self.can_audit(row, made))

    def evidence(self):
        row, content = self.row(), str(self.case.head).encode()
        self.attempt(partial(evidence.attach, self.case, row, "scan.pdf", content), nothing, row in self.oracle.audits)

    def status(self):
        entity, corrupt = self.entity(), self.luck.choice([True, False, None])
        event = events.StatusEntered(entity, corrupt, "A letter")
        if corrupt is not None:
            allowed = self.oracle.found(entity) in (None, corrupt)
            self.attempt(event, lambda oracle: oracle.entered.update({entity: corrupt}), allowed)
        elif self.oracle.ids_with(entity) == [entity] or self.case.casework.record.grounds.status([entity]) is not None:
            self.attempt(event, lambda oracle: oracle.entered.pop(entity), entity in self.oracle.entered)

    def score(self):
        entity, score = self.entity(), self.chance()
        allowed = self.oracle.status(entity) is None
        self.attempt(events.PriorEntered(entity, score), partial(set_scores, {entity: score}), allowed)

    def scores(self):
        given = {self.entity(): self.chance() for _ in range(2)}
        table = table_of("entity,risk\n" + "".join(f"e{each},{score}\n" for each, score in given.items()), "entities")
        self.attempt(partial(scores.load_scores, self.case, table, Reading(ReadOptions())), partial(set_scores, given))

    def watch_list(self):
        entity = self.luck.choice([self.entity(), *self.oracle.merged])
        risk = self.luck.choice([None, self.chance()])
        step = partial(watch_list.load_watch_list, self.case, self.case.ledger.inputs[0], [entity], "A list", risk)
        self.attempt(step, lambda oracle: oracle.list_entities([entity], risk))

    def addition(self):
        oracle, name, score = self.oracle, f"n{self.case.head}", self.chance()
        new_row = self.entity(), len(oracle.scores), 1000 + self.case.head
        reversed_row = self.luck.choice([None, *sorted(oracle.open | oracle.deferred - oracle.held)[:1]])
        lines = ["transaction_id,source,target,amount", f"{name},e{{}},e{{}},{{}}".format(*new_row)]
        if reversed_row is not None:
            lines.append(f"{name}r,e{{}},e{{}},-{{}}".format(*oracle.rows[reversed_row]))
        options = ReadOptions(default_prior=score, negatives="cancel")
        incoming = read_ledger(file("\n".join(lines)), None, options, earlier=self.case.ledger)
        step = partial(adding.add_transactions, self.case, incoming, True)
        self.attempt(step, lambda oracle: oracle.add(new_row, score, reversed_row))

    def merge(self):
        kept, other = self.entity(), self.entity()
        allowed = kept != other and not {kept, other} & self.oracle.merged.keys()
        step = partial(merging.merge, self.case, kept, other, self.luck.choice([True, False]))
        self.attempt(step, lambda oracle: oracle.merged.update({other: kept}), allowed)

    def unmerge(self):
        if self.oracle.merged:
            other = self.luck.choice(list(self.oracle.merged))
            self.attempt(partial(merging.unmerge, self.case, other), lambda oracle: oracle.merged.pop(other))
            assert other not in self.oracle.merged

    def deferral(self):
        oracle = self.oracle
        row = self.luck.choice([self.row(), *oracle.deferred])
        if row in oracle.deferred:
            self.attempt(events.Restored(row), lambda oracle: oracle.deferred.remove(row))
        else:
            allowed = row not in {*oracle.audits, *oracle.claimed, *oracle.cancelled}
            self.attempt(events.Deferred(row), lambda oracle: oracle.deferred.add(row), allowed)

    def claim(self):
        oracle = self.oracle
        row = self.luck.choice([self.row(), *oracle.claimed])
        if row in oracle.claimed:
            self.attempt(events.Released(row), lambda oracle: oracle.claimed.remove(row))
        else:
            allowed = row not in {*oracle.audits, *oracle.cancelled} and oracle.can_pay(row, 1)
            self.attempt(
                events.Claimed(row), lambda oracle: (oracle.claimed.add(row), oracle.deferred.discard(row)), allowed
            )

    def scope(self):
        oracle, entity, number = self.oracle, self.entity(), self.case.head + 1
        if oracle.exclusions and self.luck.random() < 0.6:
            number = min(oracle.exclusions)
            self.attempt(events.BroughtBack(number), lambda oracle: oracle.exclusions.pop(number))
        else:
            allowed = any(oracle.firm(entity) in map(oracle.firm, oracle.rows[row][:2]) for row in oracle.in_scope)
            event = events.LeftOut("Tax", (entity,))
            self.attempt(event, lambda oracle: oracle.exclusions.update({number: entity}), allowed)

    def flag(self):
        standing = self.case.casework.footing.dismissals
        dismissal = events.FlagDismissed("outsize", "Known", entities=(self.entity(),))
        self.attempt(events.FlagRestored(standing[0].number) if standing else dismissal, nothing)

    def budget(self):
        budget = self.oracle.budget + self.luck.randrange(-3, 9)
        allowed = budget >= max(1, self.oracle.spent + len(self.oracle.held))
        self.attempt(events.BudgetChanged(Decimal(budget)), lambda oracle: setattr(oracle, "budget", budget), allowed)

    def policy(self):
        self.attempt(events.PolicyChanged(self.luck.choice(["greedy", "lookahead"])), nothing)

    def model(self):
        rule = "all" if self.oracle.rule == "target" else "target"
        event = events.ModelChanged(Model(rule, learn=self.luck.random() < 0.5))
        self.attempt(event, lambda oracle: setattr(oracle, "rule", rule))

    def upkeep(self):
        name = f"{self.case.id} at {self.case.head}"
        steps = [log.Archived(True), log.Archived(False), log.Renamed(name), log.Shared("a@example.org", "viewer")]
        for event in [*steps, log.Described(currency="£"), log.Commented("e0", "A view")]:
            self.attempt(event, nothing)

    def sample(self):
        self.attempt(events.BudgetChanged(Decimal(40)), lambda oracle: setattr(oracle, "budget", 40))
        while not self.oracle.in_scope:
            self.scope()
        self.case = self.store.append(self.case.id, LOCAL, first_stage(self.case.casework, self.case.sample_seed, 3))
        rows = set(self.case.casework.samples[0].rows)
        assert rows <= self.oracle.in_scope | self.oracle.claimed
        self.effects[self.case.head] = lambda oracle: (
            oracle.sampled.update(rows),
            oracle.deferred.difference_update(rows),
        )
        self.undoable, self.oracle = [], self.fresh_oracle()

    def undo(self):
        number, before = self.undoable[-1] if self.undoable else (self.case.head, None)
        try:
            self.case = self.store.append(self.case.id, LOCAL, events.Undone(number))
        except AuditError:
            assert before is None or number < self.case.head  # only something later can stand in its way
            return
        del self.effects[number], self.undoable[-1]
        self.oracle = self.fresh_oracle()
        if not any(isinstance(event, events.Claimed | events.Released) for _, event in self.case.entries[number:]):
            assert looks(self.case) == looks(before)

    def check(self):
        oracle, case, state = self.oracle, self.case, self.case.state

        def firms_status(entity):
            own = {oracle.status(each) for each in oracle.ids_with(entity)} - {None}
            status = state.status(oracle.firm(entity))
            if oracle.ids_with(entity) == [entity]:
                assert (status, case.casework.prior(entity)) == (oracle.status(entity), oracle.scores[entity])
            assert status is None or status in own  # a firm never has a status that none of its ids was given
            return status

        statuses = [firms_status(entity) for entity in range(len(oracle.scores))]
        assert case.totals.fraud_found == oracle.confirmed(statuses.__getitem__)
        assert case.totals.errors_found == oracle.errors
        assert (state.budget, state.spent, state.reserved) == (oracle.budget, oracle.spent, len(oracle.held))
        assert set(state.open.nonzero()[0]) == oracle.open
        assert list(zip(state.graph.source, state.graph.target, state.graph.amount, strict=True)) == [
            (oracle.firm(payer), oracle.firm(payee), 0 if row in oracle.cancelled else amount)
            for row, (payer, payee, amount) in enumerate(oracle.rows)
        ]


def set_scores(given, oracle):
    for entity, score in given.items():
        oracle.scores[entity] = score


def looks(case):
    return case.totals, case.casework.audits, case.casework.settled_by, case.state.belief.tolist(), case.queue


def test_any_history_agrees_with_the_oracle_and_with_reopening_importing_and_undoing(connect):
    store, kinds, seen = connect(), [*(kind for kind, times in OFTEN.items() for _ in range(times)), *SELDOM], set()
    for seed in range(SEEDS):
        history = History(store, seed)
        for step in range(1, STEPS + 1):
            getattr(history, "sample" if step == STEPS * 2 // 3 else history.luck.choice(kinds))()
            history.check()
            while step % 35 == 0 and history.oracle.merged:  # the case is then as if no merge had happened
                history.unmerge()
                history.check()
            if step % 35 == 20:
                content = io.BytesIO(export_case(store, history.case.id, LOCAL))
                imported = import_case(store, content, LOCAL, f"Copy {seed} {step}")
                assert looks(imported) == looks(store.verify(history.case.id, LOCAL)) == looks(history.case)
        seen |= {type(entry.event) for entry in history.case.entries}
    assert seen == set(get_args(log.AnyEvent))
