"""What a case should hold, kept in plain dictionaries with none of the product's code.

It knows a merge only as a set of ids. All that it is told stays with the id that was named.
"""

from dataclasses import dataclass, field, replace


@dataclass
class Made:
    findings: list  # of the payer and the payee: True, False or None
    improper: bool | None
    part: int | None
    cost: int
    rule: str
    is_error: bool = False


@dataclass
class Oracle:
    rows: list  # each is a payer, a payee and an amount; every audit is listed at a cost of 1
    scores: list
    budget: int
    rule: str = "all"
    audits: dict = field(default_factory=dict)
    entered: dict = field(default_factory=dict)
    merged: dict = field(default_factory=dict)
    claimed: set = field(default_factory=set)
    deferred: set = field(default_factory=set)
    sampled: set = field(default_factory=set)
    cancelled: set = field(default_factory=set)
    exclusions: dict = field(default_factory=dict)  # log entry -> an entity

    def found(self, entity):
        """By audits alone."""
        for row, made in self.audits.items():
            for party, flag in zip(self.rows[row], made.findings, strict=False):
                if party == entity and flag is not None:
                    return flag
        return None

    def status(self, entity):
        found = self.found(entity)
        return self.entered.get(entity) if found is None else found

    def firm(self, entity):
        return self.firm(self.merged[entity]) if entity in self.merged else entity

    def ids_with(self, entity):
        return [each for each in range(len(self.scores)) if self.firm(each) == self.firm(entity)]

    @property
    def spent(self):
        return sum(made.cost for made in self.audits.values())

    @property
    def held(self):
        return (self.claimed | self.sampled) - self.audits.keys()

    @property
    def in_scope(self):
        """And neither audited, held nor cancelled."""
        gone = {self.firm(entity) for entity in self.exclusions.values()}
        rows = {row for row, (*parties, _) in enumerate(self.rows) if not gone.intersection(map(self.firm, parties))}
        return rows - self.audits.keys() - self.held - self.cancelled

    @property
    def open(self):
        return self.in_scope - self.deferred

    @property
    def errors(self):
        return sum(made.part or self.rows[row][2] for row, made in self.audits.items() if made.is_error)

    def can_pay(self, row, cost):
        return self.spent + len(self.held - {row}) + cost <= self.budget

    def confirmed(self, status):
        total = 0
        for row, made in self.audits.items():
            payer, payee, amount = self.rows[row]
            by_findings = status(payee) and (made.rule == "target" or status(payer))
            if by_findings if made.improper is None else made.improper:
                total += amount if made.part is None else made.part
        return total

    def record(self, row, made):
        self.audits[row] = replace(made, findings=list(made.findings), rule=self.rule)
        self.claimed.discard(row)
        self.deferred.discard(row)

    def correct(self, row, made):
        for party, flag in zip(self.rows[row], made.findings, strict=False):
            if flag is not None:
                self._withdraw(party, not flag)
        self.audits[row] = replace(made, findings=list(made.findings), rule=self.audits[row].rule)

    def _withdraw(self, entity, flag):
        if self.entered.get(entity) is flag:
            del self.entered[entity]
        for row, made in self.audits.items():
            sides = zip(self.rows[row], made.findings, strict=False)
            made.findings = [None if (party, found) == (entity, flag) else found for party, found in sides]

    def list_entities(self, entities, risk):
        for entity in entities:
            if self.status(entity) is None and risk is None:
                self.entered[entity] = True
            elif self.status(entity) is None:
                self.scores[entity] = max(self.scores[entity], risk)

    def add(self, new_row, new_score, reversed_row):
        self.rows.append(new_row)
        self.scores.append(new_score)
        if reversed_row is not None:
            self.cancelled |= {reversed_row, len(self.rows)}
            self.deferred.discard(reversed_row)
            self.rows.append(self.rows[reversed_row])
