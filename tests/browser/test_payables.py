"""A company's payables, with no risk scores, worked by verdicts over several weeks."""

import io
import re

import openpyxl
import pandas as pd
from playwright.sync_api import expect

from bayesprobe._work.events import Verdict
from bayesprobe._work.sample import waiting
from tests.support import KNOWN, LOCAL, ROOT, audit

PAYABLES = ROOT / "data" / "payables"


def test_a_bare_ledger_goes_from_upload_to_a_report_with_a_sample(new_tab, stored, tmp_path):
    ledger = pd.read_csv(PAYABLES / "transactions.csv", dtype=str)
    ledger[:600].to_csv(tmp_path / "spring.csv", index=False)
    ledger[550:700].to_csv(tmp_path / "summer.csv", index=False)
    tab = new_tab()
    tab.upload(tmp_path / "spring.csv")
    tab.click('Count "approver" as a party')
    tab.next_step()
    tab.sees("when the payee and either the payer or the approver are corrupt")
    tab.next_step()
    tab.fill("Budget", 20)
    tab.click("Start the case")

    tab.click("Why?")
    tab.sees("It has no risk score, so it")
    tab.page.keyboard.press("Escape")
    expect(tab.dialog).to_have_count(0)
    tab.click("Partly improper…")
    tab.fill("Improper amount", 150)
    tab.click("Record outcome")
    tab.shows(confirmed="150.00")
    tab.sees("fraud of 150.00 confirmed, out of")
    tab.record("Proper")

    tab.pick("More", "Draw a random sample")
    tab.fill("Draws", 2)
    tab.sees(re.compile("^2 draws will cost"))
    tab.click("Draw the sample")
    tab.sees("Sampled audit")
    tab.record("Proper")

    tab.pick("More", "Add transactions")
    tab.choose_file("New transactions", tmp_path / "summer.csv")
    tab.sees("This adds 100 transactions")
    tab.click("Add them")
    tab.sees("skipped 50 already in the case")
    tab.go("Report")
    expect(tab.page.get_by_alt_text("The ledger holds 700 transactions")).to_be_visible()
    assert tab.download("PDF").startswith(b"%PDF")
    assert stored.verify(stored.find("spring", LOCAL), LOCAL).totals.fraud_found == 150


def test_a_work_list_comes_back_and_evidence_is_only_downloaded(new_tab, new_case, tmp_path):
    tab = new_tab().visit("investigate", new_case())
    book = openpyxl.load_workbook(io.BytesIO(tab.download("Work list")))
    sheet = book.worksheets[0]
    sheet.cell(2, [cell.value for cell in sheet[1]].index("verdict") + 1, "improper")
    book.save(tmp_path / "back.xlsx")
    tab.click("Bring it back filled in")
    tab.choose_file("The work list", tmp_path / "back.xlsx")
    tab.click("Record them")
    tab.shows(confirmed="600.00")

    (page := tmp_path / "invoice.html").write_text("<script>alert(1)</script>")
    tab.open_tab("History")
    tab.click("Attach evidence")
    tab.choose_file("The file", page)
    tab.click("Attach it")
    tab.sees("Attached evidence")
    assert tab.download("Download") == page.read_bytes()


def test_a_payee_is_left_out_at_the_start_and_a_double_payment_is_recorded_as_an_error(new_tab, stored, tmp_path):
    payees = ["Tax office" if at < 3 else f"Firm {at % 18}" for at in range(40)]
    rows = [f"P{at},Roads,{payee},{9000 - 190.5 * at},N{at}7" for at, payee in enumerate(payees)]
    lines = ["id,payer,payee,amount,invoice", *rows, "again,Roads,Firm 2,5190.0,N-207"]
    (tmp_path / "roads.csv").write_text("\n".join(lines))
    tab = new_tab()
    tab.upload(tmp_path / "roads.csv")
    tab.next_step(2)
    tab.tick("Tax office")
    tab.fill("Why?", "Statutory")
    tab.sees("This leaves out 3 transactions")
    tab.fill("Budget", 2)
    tab.click("Start the case")
    tab.shows(transaction="again")
    tab.sees("Possibly paid twice. P20 paid the same amount")
    tab.click("Error…")
    tab.click("Record outcome")
    tab.sees("0.00 of fraud and 5,190.00 of errors")
    assert stored.verify(stored.find("roads", LOCAL), LOCAL).totals.left_out_count == 3
    tab.pick("More", "Leave out, or bring back")
    tab.click("Bring back")
    tab.sees("Brought back Tax office")


def test_a_total_is_planned_at_the_start_and_reaches_a_conclusion_in_two_stages(new_tab, stored, tmp_path):
    lines = ["payer,payee,amount", *(f"Roads,Firm {at % 9},100" for at in range(900))]
    (tmp_path / "totals.csv").write_text("\n".join(lines))
    tab = new_tab()
    tab.upload(tmp_path / "totals.csv")
    tab.next_step(2)
    tab.tick("I must also state a total")
    tab.sees("59 draws will cost")
    expect(tab.button("Start the case")).to_be_disabled()
    tab.fill("Tolerable", 27_000)
    tab.sees(re.compile("^9 draws will cost"))
    tab.click("Start the case")
    tab.sees("of it is reserved")
    case = stored.open(stored.find("totals", LOCAL), LOCAL)[0]

    def audit_the_rest():
        for row in waiting(stored.open(case.id, LOCAL)[0].casework):
            stored.append(case.id, LOCAL, audit(row, KNOWN, KNOWN, verdict=Verdict.PROPER))

    tab.click("Partly improper…")
    tab.fill("Improper amount", 50)
    tab.click("Record outcome")
    tab.shows(confirmed="50.00")
    audit_the_rest()
    tab.sees("not shown to be tolerable")
    tab.click("Draw the sample's second stage")
    tab.click("Draw the sample")
    tab.sees("random draws. Their audits now come first")
    audit_the_rest()
    tab.sees("within what is tolerable")
