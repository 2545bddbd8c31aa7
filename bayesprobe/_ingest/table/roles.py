"""The roles that a column can have in each kind of file, and the headers that usually mean them."""

from dataclasses import dataclass, replace

from bayesprobe._ingest.values.currencies import ISO_CODES

PAIR_ROLES = ("debit", "credit", "sign")  # only ever chosen, never guessed
FURTHER = "party:"  # starts the role of a further party, whose header follows


@dataclass(frozen=True)
class Role:
    """What a column can be for. The patterns match a squeezed header; `fallback` counts only if `usual` finds none."""

    name: str
    label: str
    usual: str
    fallback: str = ""
    required: bool = False
    cosmetic: bool = False  # it changes no result, so with two candidates the first will do
    repeats: bool = False  # any number of columns can have it

    @property
    def spoken(self) -> str:
        """The screen's name for the role, with the command line's where that differs."""
        return self.name if self.label.lower() == self.name else f"{self.label.lower()} ({self.name})"


_PAYER = (
    "source|src|from|payer|payor|sender|sending|originator|origin|orig|debtor|remitter|buyer|paidby|start|debit(?=acc)"
)
_PAYEE = (
    "target|tgt|dst|to|payee|receiver|receiving|recipient|beneficiary|bene|destination|dest|creditor|supplier|vendor"
    "|seller|merchant|paidto|end|credit(?=acc)"
)
_PARTY = "(name|id)?({})(account|acct|acc|node|entity|party|customer|company)?(name|id|number|num|no|code|iban)?"
_RISK = (
    "prior|priorprobability|probability|prob|fraud(score|probability)"
    "|(fraud|corruption)?risk(score|rating|level|band|probability|prob|pct|percent)?"
)
TRANSACTION_ID = "(transaction|txn|tx|trans|payment)(id|number|num|no|ref)?"
_DOCUMENT = "(document|doc|invoice|voucher)(id|number|num|no|ref)|reference|ref"
_CODE = "|".join(sorted(ISO_CODES)).lower()
FIRM = (
    "firm|company|entity|supplier|vendor|contractor|party|business|organi[sz]ation|payee|payer|counterparty|customer"
    "|creditor|beneficiary|individual|person"
)
_LISTED = "listed|debarred|sanctioned|excluded|blocked|designated|legal|registered|full|primary|whole|account|sdn|bus"
_ENTITY = Role(
    "entity",
    "Entity id",
    "(entity|account|acct|node|party|customer|supplier|vendor|company|counterparty)(id|number|num|no|code)?|id|iban",
    "(entity|account|party|customer|supplier|vendor|company|counterparty)?name|label|organi[sz]ation|payee|payer",
    required=True,
)

ROLES: dict[str, tuple[Role, ...]] = {
    "transactions": (
        Role(
            "source",
            "Payer",
            _PARTY.format(_PAYER),
            "(department|directorate|body|entity|customer|account|organi[sz]ation|authority|agency)(name|id)?",
            required=True,
        ),
        Role("target", "Payee", _PARTY.format(_PAYEE), "counterparty(name|id|account)?", required=True),
        Role(
            "amount",
            "Amount",
            f"({_CODE})?(transaction|txn|tx|trans|payment|transfer|invoice|net|gross|total|base)?"
            f"(amount|amt|value|weight)(paid|received|sent)?(in)?({_CODE})?",
            "(?!vat|tax).*amount.*|total(paid)?|sum|paid|spend|betrag|montant|importe|valor|bedrag",
            required=True,
        ),
        Role(
            "cost",
            "Audit cost",
            f"((audit|review|investigation)?cost|costtoaudit|costofaudit)(in)?({_CODE}|hours|days)?|audithours",
        ),
        Role(
            "transaction_id",
            "Transaction id",
            "(transaction|txn|tx|trans|tran|payment|transfer|edge)(id|number|num|no|ref|reference)|id",
            f"{_DOCUMENT}|transaction",
            cosmetic=True,
        ),
        Role(
            "date",
            "Date",
            "(transaction|txn|tx|trans|payment|paid|posting|posted|booking)?(date|datetime|timestamp)|date(paid|ofpayment)",
            "(value|invoice|document|effective|entry|created)date|createdat|time|datum|data|fecha",
            cosmetic=True,
        ),
        Role("currency", "Currency", "(transaction|payment|amount)?(currency|ccy|curr)(code)?"),
        Role("source_prior", "Payer's risk score", f"({_PAYER})({_RISK}|score)|({_RISK})({_PAYER})"),
        Role("target_prior", "Payee's risk score", f"({_PAYEE})({_RISK}|score)|({_RISK})({_PAYEE})"),
        Role("score", "Another system's score for each payment", ""),  # only ever chosen
    ),
    "entities": (
        _ENTITY,
        Role("prior", "Risk score", f"{_RISK}|score", "p|rating|likelihood|chance", required=True),
        Role(
            "name", "Name", "(entity|account|party|customer|supplier|vendor|company|full)?name", "label", cosmetic=True
        ),
    ),
    "outcomes": (
        Role("transaction_id", "Transaction id", TRANSACTION_ID, f"id|{_DOCUMENT}", required=True),
        Role("verdict", "Verdict", "verdict", "(is)?(improper|fraud)"),
        Role("improper_amount", "Improper amount", "(improperamount|amountimproper)(in)?([a-z]{3})?"),
        Role("kind", "Kind: fraud or error", "(improper|verdict)?kind"),
        Role("source_finding", "Finding on the payer", "(source|payer)s?finding"),
        Role("target_finding", "Finding on the payee", "(target|payee)s?finding"),
        Role("findings", "Findings, such as payee=corrupt", "findings"),
        Role("cost", "Cost", "cost"),
        Role("note", "Note", "notes?", ".*(notes?|comments?|remarks?)", cosmetic=True),
        Role("evidence", "Evidence", "evidence"),
        Role("rank", "Rank", "rank"),
        # These only show that a row is the case's own transaction.
        Role("source", "Payer", "(source|payer)(id)?", "paidby", cosmetic=True),
        Role("source_name", "Payer's name", "(source|payer)name", cosmetic=True),
        Role(
            "target",
            "Payee",
            "(target|payee)(id)?",
            "(supplier|vendor|beneficiary|recipient|creditor)(id|number|no|code)?|paidto",
            cosmetic=True,
        ),
        Role(
            "target_name",
            "Payee's name",
            "(target|payee)name",
            "(supplier|vendor|beneficiary|recipient|creditor)name",
            cosmetic=True,
        ),
        Role(
            "amount",
            "Amount",
            f"amount(in)?({_CODE})?",
            "(invoice|payment|total)amount|amountpaid|total",
            cosmetic=True,
        ),
        Role("date", "Date of the payment", "date", "(payment|transaction|paid)date|datepaid", cosmetic=True),
        Role("currency", "Currency", "currency|ccy", cosmetic=True),
    ),
    "watch list": (
        Role(
            "name",
            "Names",
            f"({_LISTED}|{FIRM}|or)*names?(of(the)?({_LISTED}|{FIRM}|or)+)?",
            f"({_LISTED})?({FIRM})s?|firms|companies|entities|label|caption"
            "|firma|firmenname|unternehmen|nom|raisonsociale|nombre|raz[oó]nsocial|empresa|nome|naam",
        ),
        Role(
            "entity",
            "Ids",
            f"({FIRM}|account|acct|node)(id|number|num|no|code)|id|iban",
            "entity|account|party|customer|supplier|vendor",
        ),
        Role(
            "first_name",
            "First and middle names",
            "(first|given|fore|mid|middle)names?|first|middle|name[1-5]|vornamen?|pr[eé]noms?|voornaam",
            repeats=True,
        ),
        Role(
            "last_name",
            "Last names",
            "(last|family|sur|nach|familien)name|last|name6|(primer|segundo)?apellidos?|cognome|sobrenome|achternaam",
            repeats=True,
        ),
        Role(
            "alias",
            "Other names",
            r"(alias(es)?|akas?|fka|dba|alsoknownas|tradingas|doingbusinessas"
            r"|(other|alternate|alternative|former|previous|trading|trade|alias)names?)\d*|namenonlatinscript",
            repeats=True,
        ),
    ),
    "truth": (
        replace(
            _ENTITY, fallback=f"{_ENTITY.fallback}|{TRANSACTION_ID}|(invoice|document|doc|voucher)(id|number|no)|ref"
        ),
        Role("corrupt", "Corrupt", "(is)?(corrupt|fraud)|truth", "status|label|flag|verdict|improper", required=True),
    ),
}
# One set of options serves the files of a network together, so each of them accepts the others' roles.
NETWORK_FILES = ("transactions", "entities", "truth")
ROLE_NAMES = (*dict.fromkeys(role.name for kind in NETWORK_FILES for role in ROLES[kind]), "verdict", *PAIR_ROLES)
_ANY_OF: dict[str, list[tuple[str, ...]]] = {
    "outcomes": [("transaction_id",), ("verdict", "improper_amount", "findings", "source_finding", "target_finding")],
    "watch list": [("name", "entity", "first_name", "last_name")],
}


def needed_roles(kind: str) -> list[list[Role]]:
    """What a header must name: one role from each of these groups."""
    if kind in _ANY_OF:
        return [[role for role in ROLES[kind] if role.name in names] for names in _ANY_OF[kind]]
    return [[role] for role in ROLES[kind] if role.required]
