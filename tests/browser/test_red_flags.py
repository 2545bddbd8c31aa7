from playwright.sync_api import expect

from tests.support import LOCAL


def bare_ledger():
    rows = [
        (f"Firm {at % 18}", 9000.25 - 190.5 * at, f"2026-{1 + at % 6:02}-{13 + at % 9}", f"N{at}7") for at in range(40)
    ]
    rows += [
        ("<b>Ash</b> & Co", 7150.4, day, invoice) for day, invoice in (("2026-02-14", "A-771"), ("2026-02-23", "771"))
    ]
    rows += [("Birch", 640.5, day, "B-52") for day in ("2026-03-14", "2026-05-20")]
    return "\n".join(["Supplier,Amount,Date,Invoice", *(",".join(map(str, row)) for row in rows)])


def test_a_bare_ledger_goes_through_red_flags_to_a_recorded_double_payment(new_tab, stored, tmp_path):
    (tmp_path / "bare.csv").write_text(bare_ledger())
    tab = new_tab()
    tab.upload(tmp_path / "bare.csv")
    expect(tab.button("These are all our own payments")).to_be_visible()
    tab.settle()
    expect(tab.page.locator(".bp-callout")).to_have_count(1)
    tab.click("These are all our own payments")
    tab.sees("Read 44 transactions")
    tab.next_step(2)
    tab.click("Start the case")
    tab.sees("Compare the two invoices")
    tab.click("Why?")
    tab.sees('The red flag "Possibly paid twice"')
    tab.page.keyboard.press("Escape")
    expect(tab.dialog).to_have_count(0)

    tab.go("Red flags")
    tab.shows(total="227,001.80")
    tab.sees("Possibly paid twice (2)")
    expect(tab.page.get_by_test_id("evidence")).to_contain_text("Payee<b>Ash</b> & Co<b>Ash</b> & CoInvoice ≠A-771771")
    expect(tab.page.locator(".bp-picker").last).to_contain_text("<b>Ash</b> & Co")
    tab.click("Audit it…")
    tab.dialog.get_by_text("Error", exact=True).click()
    tab.click("Record outcome")
    tab.sees("1 error, 1 open")
    tab.click("Dismiss…")
    tab.click("Dismiss the flag")
    tab.sees("Give a reason")
    tab.fill("Reason", "Two instalments")
    tab.click("Dismiss the flag")
    tab.sees("1 error, 1 dismissed, 0 open")
    case = stored.verify(stored.find("bare", LOCAL), LOCAL)
    assert (float(case.totals.errors_found), list(case.casework.audits), case.ledger.dismissals[0].rows) == (
        7150.4,
        [41],
        (43,),
    )

    tab.go("Network")
    tab.sees("the 20 payees of")
    tab.click_until(tab.page.locator(".scatterlayer .trace").last.locator(".point").first, "Turnover")
    tab.page.set_viewport_size({"width": 700, "height": 480})
    tab.visit("investigate", case)
    expect(tab.button("Proper")).to_be_in_viewport(ratio=1)
