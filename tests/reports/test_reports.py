"""What every format holds, and that they agree."""

import datetime
from decimal import Decimal

import pytest

import bayesprobe
from bayesprobe._cases import log
from bayesprobe._cases.parts import Inputs
from bayesprobe._reports import open_section, pdf_writer
from bayesprobe._reports.export import file_name
from bayesprobe._work import events
from tests.reports.conftest import Exports
from tests.support import (
    CORRUPT,
    FIXTURES,
    INCONCLUSIVE,
    KNOWN,
    LEGITIMATE,
    LOCAL,
    audit,
    chain,
    file,
    ledger_of,
    with_parties,
)

HOSTILE = ["=1+1", "<b>Bold</b> href </script>", "![x](logo.png) $5 to $6", "@SUM(A1) :red[x] `y` #z"]


def test_the_log_keeps_what_a_filled_in_party_was_at_the_time(worked):
    correction = events.Corrected(0, CORRUPT, LEGITIMATE, Decimal(1), "Misread")
    line = worked(chain(), audit(0), audit(1, KNOWN), correction)[1].csv()[2]
    assert line["source_finding"] == "corrupt (already known)"
    assert line["details"].endswith("e1 is now recorded as legitimate.")


def test_confirmed_fraud_that_an_inconclusive_audit_did_not_show_is_pointed_out(worked):
    steps = audit(0, CORRUPT, INCONCLUSIVE), audit(1), audit(4, INCONCLUSIVE, CORRUPT)
    _, exports = worked(chain(), *steps)
    listed = [(row["transaction_id"], row["counts_as"]) for row in exports.json()["inconclusive"]]
    assert listed == [("t0", "confirmed"), ("t4", "in no sum")]
    assert "100.00 is in 1 audit that left a party inconclusive" in exports.pdf_pages()[0]


def test_totals_agree_to_the_cent_in_every_format(worked):
    rows = [(0, 1, 1000.10, 1), (1, 0, 0.20, 1), (0, 1, 2500.55, 1), (1, 2, 999.99, 1), (3, 4, 70, 1), (5, 6, 80, 1)]
    case, exports = worked(
        Inputs(ledger_of([0.5] * 7, rows)),
        audit(0, note="First note", evidence="Box 7"),
        audit(1, cost=0.5),
        audit(3),
        events.Undone(4),
        audit(4),
        events.Corrected(4, CORRUPT, LEGITIMATE, Decimal(2), "Misread"),
        events.Deferred(3, "Papers missing"),
        audit(5, CORRUPT, INCONCLUSIVE),
    )
    confirmed, implied, estimated = Decimal("1000.30"), Decimal("2500.55"), Decimal("500.00")
    data = exports.json()
    assert [data["totals"][key] for key in ("fraud_found", "fraud_implied", "fraud_estimated", "spent")] == [
        confirmed,
        implied,
        estimated,
        4.5,
    ]
    assert [sum(row["amount"] for row in data[key]) for key in ("confirmed", "implied", "inconclusive")] == [
        confirmed,
        implied,
        80,
    ]
    assert [(row["entity"], row["entry"]) for row in data["cleared_entities"]] == [("e4", 6)]
    assert (data["confirmed"][0]["entry"], data["confirmed"][0]["evidence"], data["last_hash"]) == (
        2,
        "Box 7",
        case.last_hash,
    )

    lines = exports.csv()
    assert [line["action"] for line in lines] == [
        "opening",
        "audit",
        "audit",
        "audit",
        "undo",
        "audit",
        "correction",
        "deferral",
        "audit",
    ]
    assert [sum(Decimal(line[key] or 0) for line in lines) for key in ("fraud_found", "cost")] == [confirmed, 4.5]
    assert ("Undone in entry 5" in lines[3]["details"], "Corrected in entry 7" in lines[5]["details"]) == (True, True)

    summary = dict(exports.excel()["Summary"].values)
    labels = "Confirmed by audit", "Implied, not audited", "Expected in the unaudited rest"
    assert [summary[label] for label in labels] == [1000.3, 2500.55, 3000]
    pages, page = exports.pdf_pages(), " ".join(exports.html().texts)
    for figure in ("1,000.30", "2,500.55", "about 3,000", case.last_hash):
        assert figure in pages[0]
        assert figure in page
    for words in (
        "no opinion",
        "First note",
        "Papers missing",
        "not a representative sample",
        "Reviewed by",
        case.ledger.inputs[0].sha256,
    ):
        assert words.replace(" ", "") in "".join(pages).replace(" ", "")
        assert words in page


def test_users_text_never_becomes_a_formula_or_markup(worked):
    folder = FIXTURES / "exports" / "names-stay-text"
    ledger = bayesprobe.read_network(folder / "transactions.csv", folder / "entities.csv")._ledger
    details = log.Described("<r>raw</r>", "<i>", "</svg>", "&C#set", '#read("/etc/hostname") *x* \x07')
    _, exports = worked(Inputs(ledger), audit(0, note="-2+3", evidence=" +cmd"), audit(1), details, name="<h1>=Case")

    cells = [cell for sheet in exports.excel() for row in sheet for cell in row]
    assert {cell.data_type for cell in cells} <= {"s", "n", "d"}
    assert {*HOSTILE, "-2+3", "<r>raw</r>"} <= {cell.value for cell in cells}
    texts = [text for line in exports.csv() for text in line.values()]
    assert "'=1+1" in texts
    assert [text for text in texts if text.lstrip().startswith(tuple("=+-@"))] == []
    page = exports.html()
    assert set(HOSTILE) <= set(page.texts)
    assert page.tags & {"b", "i", "script", "img", "a", "link", "src", "href"} == set()
    pdf = "".join(exports.pdf_pages()).replace(" ", "")
    assert [name for name in (*HOSTILE, '#read("/etc/hostname") *x*') if name.replace(" ", "") not in pdf] == []
    assert file_name("../../<h1>=Case\\", "report", "pdf") == "h1-Case-report.pdf"


def test_excel_has_typed_cells_frozen_headers_and_the_files_own_columns(worked):
    content = "transaction_id,date,source,target,amount,note\n007,2026-03-04,A,B,12.5,theirs\n"
    _, exports = worked(
        Inputs(bayesprobe.read_network(file(content), default_prior=0.5)._ledger), audit(0, note="ours")
    )
    sheet = exports.excel()["Findings"]
    row = dict(zip(*sheet.values, strict=True))
    assert [row[key] for key in ("Transaction", "Amount", "Date", "Note", "note (file)")] == [
        "007",
        12.5,
        datetime.datetime(2026, 3, 4),
        "ours",
        "theirs",
    ]
    assert (sheet.freeze_panes, sheet.column_dimensions["A"].width > 12) == ("A2", True)


def test_a_long_table_says_that_it_was_cut_and_the_log_never_is(worked, monkeypatch):
    monkeypatch.setattr(open_section, "LARGEST", 2)
    _, exports = worked(Inputs(ledger_of([0.5] * 2, [(0, 1, 5, 1)] * 9)), audit(0), audit(1), audit(2, note="third"))
    text = " ".join(exports.html().texts)
    assert ("first 2 of 6 rows" in text, text.count("third"), len(exports.json()["implied"])) == (True, 2, 6)


def test_a_script_with_no_font_gives_a_warning_in_the_pdf_too(worked, monkeypatch):
    monkeypatch.setattr(pdf_writer, "USE_SYSTEM_FONTS", False)
    _, covered = worked(chain(), audit(0, note="Кедр, Noël, Ωμέγα"), name="Covered")
    _, lacking = worked(chain(), audit(0, note="杉木有限公司"), name="Lacking")
    assert covered.written("pdf").warnings == ()
    assert "No font" in lacking.written("pdf").warnings[0]
    assert "No font" in lacking.pdf_pages()[0]


def test_a_finished_case_still_offers_leads_and_values_more_budget(worked):
    _, exports = worked(Inputs(ledger_of([1, 1], [(0, 1, 7, 1)] * 30)), audit(0, cost=10))
    data = exports.json()
    assert [(row["extra_budget"], row["expected"]) for row in data["more_budget"]] == [(3, 21), (5, 35)]
    assert [(row["low"], row["high"]) for row in data["more_budget"]] == [(21, 21), (35, 35)]
    assert (len(data["leads"]), "The budget is spent." in data["results"][0]) == (10, True)


def test_a_replaced_summary_is_printed_nowhere(worked):
    _, exports = worked(
        chain(), log.Described(summary="A rash first draft"), log.Described(summary="The considered view")
    )
    for printed_text in (str(exports.json()), str(exports.csv()), " ".join(exports.pdf_pages())):
        assert "rash" not in printed_text
    assert exports.json()["summary"] == "The considered view"


def test_the_pdf_is_set_in_another_process_which_takes_its_memory_with_it(worked, monkeypatch):
    compiled = []
    monkeypatch.setattr(pdf_writer.typst, "compile", lambda source, **_: compiled.append(source))
    assert "The full log" in worked(chain(), audit(0))[1].pdf_pages()[-1]
    assert compiled == [pdf_writer._SPECIMEN]


def test_verdicts_the_model_the_sample_and_learning_reach_every_format(connect):
    store = connect()
    ledger = with_parties([0.2] * 5, [(0, 1, 2), (0, 1, None), (3, 4, 2), (0, 4, 2)], [8000, 10_000, 500, 700])._ledger
    case = store.create("Case", Inputs(ledger), 10, LOCAL, model=bayesprobe.Model("any", 0.7, 0.01, "verdict", True))
    for event in (
        audit(0, verdict=events.Verdict.PROPER, further=(LEGITIMATE,), note="payment was fine"),
        audit(1, KNOWN, KNOWN, verdict=events.Verdict.IMPROPER, improper_amount=Decimal(1500)),
        events.SampleDrawn(5, 0),
        audit(3, KNOWN, KNOWN, verdict=events.Verdict.PROPER),
    ):
        case = store.append(case.id, LOCAL, event)
    exports = Exports(store, case)
    data, lines, pages = exports.json(), exports.csv(), exports.pdf_pages()
    assert (data["totals"]["fraud_found"], [row["improper_amount"] for row in data["confirmed"]]) == (1500, [1500])
    assert (data["model"]["rule"], len(data["sample_draws"]), "What has been learned" in data["text"]) == (
        "any",
        5,
        True,
    )
    assert float(sum(row["added"] for row in data["sample_upper_bound"])) * 1200 == pytest.approx(
        float(data["sample_estimate"]["high"]), abs=0.01
    )
    assert list(lines[0])[-6:-2] == ["approver", "verdict", "improper_amount", "approver_finding"]
    assert [(line["verdict"], line["fraud_found"]) for line in lines[1:3]] == [
        ("proper", "0.00"),
        ("improper", "1500.00"),
    ]
    for words in ("1,500.00", "What the random sample shows"):
        assert words in pages[0]


def test_what_more_budget_would_find_is_rounded_for_people_and_not_for_programs(worked):
    _, exports = worked(Inputs(ledger_of([1, 1], [(0, 1, 411.11, 1)] * 30)), audit(0, cost=10))
    assert exports.json()["more_budget"][0]["expected"] == Decimal("1233.33")
    assert ("1,200" in exports.html().texts, exports.excel()["More budget"]["C2"].value) == (True, 1200)


def test_json_keeps_every_released_key_when_there_is_nothing_to_print(worked):
    data = worked(chain())[1].json()
    tables = "confirmed inconclusive corrupt_entities cleared_entities evidence_files implied with_corrupt_parties"
    assert [data[key] for key in [*tables.split(), "left_out"]] == [[]] * 8
    assert all(data[key] for key in ("leads", "more_budget", "log", "inputs", "results", "facts"))
    for title in (
        *("What audits confirmed", "What follows, but was not audited", "What the model only estimates"),
        *("The full log", "Method and limits"),
    ):
        assert data["text"][title][0]
