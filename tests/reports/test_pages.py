"""What the person who signs the report reads."""

import re
from decimal import Decimal

import pytest

import bayesprobe
from bayesprobe._cases import log
from bayesprobe._cases.parts import Inputs
from bayesprobe._reports.widths import fitted
from bayesprobe._wording.messages import without_advice
from bayesprobe._work import events
from tests.support import CORRUPT, KNOWN, LEGITIMATE, audit, chain, file, ledger_of

PAYABLES = """id,date,payer,payee,approver,amount,invoice
T0,2026-01-05,Roads,Fox,Desk 1,2725.64,F-101
T1,2026-01-08,Roads,Fox,Desk 1,2725.64,F-101
T2,2026-02-01,Parks,Elm,Desk 2,5000.00,E-77
T3,2026-02-03,Parks,Elm,Desk 2,5000.00,E-77
T4,2026-03-01,Roads,Oak,,48.72,O-12
T5,2026-03-02,Roads,Oak,,48.72,O-12
T6,2026-03-09,Parks,Tax,,4000.00,X-90
T7,2026-04-30,Parks,Yew,,451.28,Y-31
"""
VERDICTS = bayesprobe.Model("target", 0.7, 0.003, "verdict")
IMPROPER, PROPER = events.Verdict.IMPROPER, events.Verdict.PROPER


def payables():
    network = bayesprobe.read_network(file(PAYABLES), default_prior=0.1, parties=["approver"], approval_limit=6000)
    return Inputs(network._ledger.in_currency("£"))


def verdict(row, given=IMPROPER, **more):
    return audit(row, KNOWN, KNOWN, verdict=given, **more)


@pytest.fixture
def worked_payables(worked):
    def work(*more, **settings):
        steps = (
            verdict(1, improper_amount=Decimal("1200.50"), note="No second delivery", evidence="Box 7"),
            verdict(3, is_error=True),
            verdict(7, PROPER),
            events.Corrected(1, KNOWN, KNOWN, Decimal(1), "The whole bill was false", verdict=IMPROPER),
            events.FlagDismissed("duplicate", "Two equal fees", (5,)),
            events.LeftOut("Statutory", rows=(6,)),
        )
        return worked(payables(), *steps, *more, model=VERDICTS, **settings)[1]

    return work


def between(text, start, end):
    return text.partition(start)[2].partition(end)[0]


def test_the_first_page_answers_a_manager(worked_payables):
    page = worked_payables().pdf_pages()[0]
    for words in (
        "8 transactions worth £20,000.00",
        "2026-01-05 to 2026-04-30",
        '1 transaction worth £4,000.00, or 20.0% of the ledger\'s value. The reason given is "Statutory"',
        "3 transactions worth £8,176.92: 38% of the ledger by count, and 41% by value",
        "£2,725.64 of fraud and £5,000.00 of errors",
        "Elm 1 – 5,000.00 5,000.00 Fox 1 2,725.64 – 2,725.64 In all 2 2,725.64 5,000.00 7,725.64",
        "have findings: 2 transactions worth £7,725.64",
        "90% range",
    ):
        assert words in page


def test_a_finding_has_its_particulars_and_cites_its_correction(worked_payables):
    comments = log.Commented("Fox", "A rash draft"), log.Commented("Fox", "They billed twice", "Recover it")
    exports = worked_payables(*comments, log.Commented("Yew", "Nothing was found here"))
    whole = " ".join(exports.pdf_pages())
    finding = between(whole, "1.2 Fox", "2. Coverage")
    for words in (
        *("They billed twice", "Recommendation. Recover it", "by date", "2026-01-08 T1 F-101 2,725.64 2,725.64 Fraud"),
        *("Roads paid Fox. Approver: Desk 1.", "Possibly paid twice. T0", "No second delivery", "Box 7"),
        *("Recorded in log entry 2", "Corrected: In log entry 5", "The whole bill was false", "£1,200.50 improper"),
    ):
        assert words in finding
    assert ("rash" in whole, "Nothing was found here" in whole) == (False, False)
    assert [(row["entry"], row["corrected_in"]) for row in exports.json()["confirmed"]] == [(2, "5"), (3, "")]
    by_party = list(exports.excel()["Findings by party"].values)
    assert (by_party[2][1:7], by_party[2][8:]) == (
        ("Fox", 1, 2725.64, 0, 0, 2725.64),
        ("They billed twice", "Recover it"),
    )


def test_a_comment_follows_its_id_into_a_merge_and_out_again(worked_payables):
    fox, yew = (payables().ledger.entity_ids.to_pylist().index(name) for name in ("Fox", "Yew"))
    merged = log.Commented("Fox", "On Fox"), log.Commented("Yew", "On Yew"), events.Merged(yew, fox)
    said = [
        {row["name"]: row["comment"] for row in worked_payables(*steps, name=name).json()["findings_by_party"]}
        for name, steps in (("Merged", merged), ("Apart", (*merged, events.Unmerged(fox))))
    ]
    assert said == [{"Elm": "", "Yew": "On Yew\nOn Fox"}, {"Elm": "", "Fox": "On Fox"}]


def test_coverage_counts_and_values_what_became_of_each_flag(worked_payables):
    exports = worked_payables()
    [doubles] = (row for row in exports.json()["flag_kinds"] if row["flag"] == "duplicate")
    stages = "raised", "audited", "improper", "dismissed", "open"
    assert [(doubles[stage], str(doubles[f"{stage}_value"])) for stage in stages] == [
        *((3, "7774.36"), (2, "7725.64"), (2, "7725.64"), (1, "48.72"), (0, "0.00"))
    ]
    coverage = between(" ".join(exports.pdf_pages()), "2. Coverage", "3. Open leads")
    assert all(words in coverage for words in ("3 7,774.36", "approval limit is £6,000.00", "Two equal fees"))


def test_the_short_version_ends_at_the_sign_off_in_each_format_that_people_read(worked_payables):
    whole, short = worked_payables(), worked_payables(name="Short", is_short=True)
    assert short.pdf_pages()[-1].count("Approved by") == 1
    for texts, has_them in ((whole.html().texts, True), (short.html().texts, False), (short.pdf_pages(), False)):
        assert any("Appendix" in text for text in texts) is has_them
    assert ("Log" in whole.excel(), "Log" in short.excel(), "log" in short.json()) == (True, False, True)


def test_a_case_with_no_audit_has_no_empty_part_and_no_option_of_the_command_line(worked):
    network = bayesprobe.read_network(file(PAYABLES), file("entity,region\nFox,North\n"), default_prior=0.1)
    case, exports = worked(Inputs(network._ledger), model=VERDICTS)
    assert any("--" in notice.text for notice in case.ledger.notices)
    whole, book = " ".join(exports.pdf_pages()), exports.excel()
    assert [words for words in ("None.", "--", "Findings", "What was found") if words in whole] == []
    assert [sheet.title for sheet in book if sheet.max_row < 2] == []
    assert not any("--" in str(cell) for sheet in book for row in sheet.values for cell in row)


def test_nothing_is_called_fraud_that_no_auditor_recorded_as_such(worked):
    steps = audit(0), audit(3, CORRUPT, LEGITIMATE), verdict(4, is_error=True), events.SampleDrawn(3, 0)
    _, exports = worked(chain(), *steps, model=bayesprobe.Model(learn=True))
    whole = " ".join(exports.pdf_pages())
    assert "100.00 of payments with corrupt parties" in whole
    assert re.findall(".{0,40}fraud.{0,40}", whole, re.IGNORECASE) == []
    assert b">fraud<" not in exports.written("graphml").content
    assert "For 1 of the improper and 1 of the proper, that is no auditor's verdict" in whole


def test_in_a_network_each_finding_is_listed_once_and_never_under_a_cleared_party(worked):
    improper = {"verdict": IMPROPER}
    steps = audit(0, CORRUPT, LEGITIMATE, **improper), audit(1, KNOWN, KNOWN, **improper)
    data = worked(chain(), *steps)[1].json()
    assert {row["transaction_id"]: row["party"] for row in data["findings"]} == {"t0": "e0", "t1": "e2"}
    assert sum(row["improper_amount"] for row in data["findings_by_party"]) == data["totals"]["fraud_found"]


def test_a_corrupt_approver_has_the_finding_and_not_the_supplier_who_was_cleared(worked):
    step = audit(0, KNOWN, LEGITIMATE, verdict=IMPROPER, further=(CORRUPT,))
    page = worked(payables(), step, model=bayesprobe.Model("approver", 0.7, 0.003))[1].pdf_pages()[0]
    assert "Desk 1, recorded as corrupt 1 2,725.64" in page
    assert "recorded as corrupt: 1 transaction worth £2,725.64" in page
    assert "Fox" not in between(page, "What was found", "What is left to do")


def test_a_withdrawn_finding_is_in_the_short_version_with_its_reason(worked_payables):
    correction = events.Corrected(3, KNOWN, KNOWN, Decimal(1), "Two lifts were serviced", verdict=PROPER)
    withdrawn = between(" ".join(worked_payables(correction, is_short=True).pdf_pages()), "withdrawn", "Coverage")
    assert [words in withdrawn for words in ("T3", "Two lifts were serviced", "T1")] == [True, True, False]


def test_rows_that_never_entered_and_a_stray_date_are_owned_up_to_on_the_first_page(worked):
    more = "T8,1900-01-01,Parks,Yew,,1,Y-1\nT9,,Parks,Yew,,abc,\nT10,,Parks,Yew,,n/a,\nT11,,Parks,,,5,\n"
    network = bayesprobe.read_network(file(PAYABLES + more), default_prior=0.1, skip_bad_rows=True)
    page = worked(Inputs(network._ledger))[1].pdf_pages()[0]
    assert "2026-01-05 to 2026-04-30, apart from 1" in page
    assert (
        "3 rows of the files never entered the case: the amount is not a finite number (2); the payee is blank (1)"
        in page
    )


def test_a_long_note_goes_under_its_row_and_is_printed_whole(worked):
    note = " ".join(f"word{number}" for number in range(220))
    pages = worked(chain(), audit(0, note=note))[1].pdf_pages()
    assert "See below. Note: word0" in pages[-1] and note in pages[-1]


def test_the_first_page_stays_one_page_however_many_parties_have_findings(worked):
    rows = "".join(f"Us,Supplier {number} with a name {'that goes on ' * 20},{100 + number}\n" for number in range(12))
    inputs = Inputs(bayesprobe.read_network(file(f"payer,payee,amount\n{rows}"), default_prior=0.1)._ledger)
    page = worked(inputs, *map(verdict, range(10)), model=VERDICTS)[1].pdf_pages()[0]
    assert ("4 other parties 4 406.00 In all 10 1,045.00" in page, "is spent" in page) == (True, True)


def test_figures_and_ids_never_wrap_while_prose_shares_the_room_that_is_left():
    cells = [["12,345,678.90"], ["INV-2026-0001"], ["A long note. " * 40], ["A shorter note. " * 8]]
    amount, number, longer, shorter = fitted(["Amount", "Invoice", "Note", "Evidence"], cells, 58)
    assert [each.wraps for each in (amount, number, longer, shorter)] == [False, False, True, True]
    assert longer.ems > shorter.ems > amount.ems
    assert amount.ems + number.ems + longer.ems + shorter.ems == pytest.approx(58, abs=0.05)


@pytest.mark.parametrize(
    ("notice", "printed"),
    [
        ("a.csv: no score was seen (--column prior=NAME).", "a.csv: no score was seen."),
        ('a.csv: "No. 2" may be money in. Read both (--column "amount=In (net)").', 'a.csv: "No. 2" may be money in.'),
        (
            "a.csv: Two are odd. They may be refunds. Drop them (--negatives drop), or not.",
            "a.csv: Two are odd. They may be refunds.",
        ),
    ],
)
def test_a_notice_is_printed_without_its_advice(notice, printed):
    assert without_advice(notice) == printed


def test_a_corrupt_payer_has_the_findings_that_it_shares_with_several_corrupt_payees(worked):
    rows = [(0, 1, 5, 1), (0, 2, 6, 1), (3, 4, 1, 1), (3, 5, 1, 1)]
    data = worked(Inputs(ledger_of([0.5] * 6, rows)), audit(0), audit(1))[1].json()
    assert [(row["entity"], row["corrupt_parties"]) for row in data["findings_by_party"]] == [("e0", 11)]


def test_a_statements_findings_go_under_those_that_its_holder_dealt_with(worked):
    rows = [(0, 1, 5, 1), (2, 0, 6, 1), (0, 1, 30, 1), (0, 3, 400, 1), (4, 0, 500, 1)]
    model = bayesprobe.Model("source or target", 0.7, 0.003, "verdict")
    exports = worked(Inputs(ledger_of([0.5] * 5, rows)), verdict(0), verdict(1), model=model)[1]
    assert [row["entity"] for row in exports.json()["findings_by_party"]] == ["e2", "e1"]
    assert "the parties that have findings: 1 transaction worth 30.00" in exports.pdf_pages()[0]
