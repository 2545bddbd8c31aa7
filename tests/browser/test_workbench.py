import io

import pandas as pd
from playwright.sync_api import expect

from bayesprobe._cases.access import User
from bayesprobe._cases.log import Commented, Described
from bayesprobe._work import events
from tests.support import CORRUPT, INCONCLUSIVE, KNOWN, LEGITIMATE, LOCAL, audit, chain


def audits(stored, case):
    return stored.open(case.id, LOCAL)[0].casework.audits


def choose(tab, side, finding):
    tab.dialog.get_by_role("radiogroup", name=side).get_by_text(finding, exact=True).click()


def other_outcome(tab):
    tab.click("Other outcome…")
    choose(tab, "The payment was", "No verdict")


def test_no_click_counts_before_the_guard_is_on_and_a_double_click_records_once(new_tab, new_case, stored):
    tab = new_tab().visit("investigate", case := new_case(chain(7)))
    tab.button("Both corrupt").hover()
    tab.page.evaluate("delete document.documentElement.dataset.clicksGuarded")
    tab.page.mouse.down()
    tab.page.mouse.up()
    tab.page.evaluate("document.documentElement.dataset.clicksGuarded = ''")
    tab.record("Defer")
    assert not audits(stored, case)

    tab.settle()
    tab.button("Both corrupt").dblclick()
    tab.shows(transaction="t4")
    tab.settle()
    tab.page.mouse.down(click_count=2)  # a second click that comes only after the screen has moved on
    tab.page.mouse.up(click_count=2)
    tab.record("Defer")
    assert list(audits(stored, case)) == [5]


def test_keys_record_but_not_while_typing_or_behind_a_dialog(new_tab, new_case, stored):
    tab = new_tab().visit("investigate", case := new_case())
    tab.shows(transaction="t5")
    tab.page.get_by_placeholder("Note").press_sequentially("1d")
    tab.click("Change budget")
    tab.dialog.get_by_text("already spent").click()
    tab.page.keyboard.press("1")
    tab.fill("Total budget", 9)
    tab.click("Save budget")
    tab.shows(remaining="9 left")
    expect(tab.dialog).to_have_count(0)
    tab.page.keyboard.press("2")
    tab.shows(transaction="t4")
    expect(tab.button("Neither")).to_be_disabled()  # its payee is known now
    tab.page.keyboard.press("1")
    tab.shows(confirmed="500.00")
    made = [(row, each.findings, each.note) for row, each in audits(stored, case).items()]
    assert made == [(5, (CORRUPT, LEGITIMATE), "1d"), (4, (CORRUPT, KNOWN), "")]


def test_a_key_acts_only_on_a_card_in_view_and_after_a_search(new_tab, new_case, stored):
    tab = new_tab().visit("investigate", case := new_case())
    tab.page.get_by_text("Are the risks holding up?").scroll_into_view_if_needed()
    tab.page.mouse.move(20, 400)
    tab.page.mouse.wheel(0, 2000)
    expect(tab.transaction).not_to_be_in_viewport()
    tab.page.keyboard.press("1")
    tab.open_tab("Search")
    tab.page.get_by_label("Find a transaction").fill("t0")
    tab.page.keyboard.press("Enter")
    tab.sees("1 transaction found")
    tab.click_first_row()
    tab.shows(transaction="t0")
    expect(tab.page.get_by_test_id("remaining")).to_be_in_viewport(ratio=1)
    tab.settle()
    tab.page.keyboard.press("4")
    tab.shows(remaining="4 left", confirmed="0.00")
    assert list(audits(stored, case)) == [0]


def test_on_a_narrow_screen_the_card_comes_first(new_tab, new_case):
    tab = new_tab().visit("investigate", new_case())
    tab.page.set_viewport_size({"width": 420, "height": 800})
    tab.shows(transaction="t5", remaining="5 left")
    expect(tab.transaction).to_be_in_viewport(ratio=1)
    # In one step inside the page, since the figures are redrawn as the forecast comes in.
    top = "document.querySelector('[data-testid={}]')?.getBoundingClientRect().top"
    tab.page.wait_for_function(f"{top.format('transaction')} < {top.format('remaining')}")


def test_an_untidy_outcome_a_contradiction_and_a_correction(new_tab, new_case, stored):
    tab = new_tab().visit("investigate", case := new_case())
    other_outcome(tab)
    choose(tab, "Payer", "Corrupt")
    choose(tab, "Payee", "Inconclusive")
    tab.fill("Actual cost", 1.5)
    tab.fill("Evidence reference", "Box 7")
    tab.click("Record outcome")
    tab.shows(transaction="t4", remaining="3.5 left")
    first = audits(stored, case)[5]
    assert (first.findings, first.evidence) == ((CORRUPT, INCONCLUSIVE), "Box 7")

    other_outcome(tab)
    choose(tab, "Payer", "Legitimate")
    choose(tab, "Payee", "Legitimate")
    tab.sees('e5 was recorded as corrupt in log entry 2, the audit of "t5"')
    tab.fill("Why was entry 2 wrong?", "Wrong file")
    tab.fill("Actual cost", 2)  # changed after the contradiction came up
    choose(tab, "Payer", "Inconclusive")
    tab.click("Correct entry 2, then record this")
    tab.shows(remaining="1.5 left")
    assert [each.findings for each in audits(stored, case).values()] == [
        (LEGITIMATE, INCONCLUSIVE),
        (INCONCLUSIVE, LEGITIMATE),
    ]

    tab.open_tab("History")
    tab.click("Correct it")
    choose(tab, "Payer", "Corrupt")
    choose(tab, "Payee", "Corrupt")
    tab.fill("Reason for the correction", "New papers")
    tab.fill("Evidence reference", "Box 8")
    tab.click("Save correction")
    tab.sees("Fraud confirmed went from 0.00 to 500.00")
    assert audits(stored, case)[4].evidence == "Box 8"

    tab.open_tab("Search")
    tab.fill("Find a transaction", "e4")
    tab.click("Enter a status or score")
    tab.dialog.get_by_text("It is legitimate").click()
    tab.fill("Why was entry 4 wrong?", "Court ruling")
    tab.click("Correct entry 4")
    tab.shows(confirmed="0.00")


def test_an_outcome_half_entered_outlasts_a_colleague_escape_and_a_change_of_budget(new_tab, new_case, stored):
    tab = new_tab().visit("investigate", case := new_case())
    other_outcome(tab)
    choose(tab, "Payer", "Corrupt")
    choose(tab, "Payee", "Inconclusive")
    tab.fill("Actual cost", 9)
    tab.click("Record outcome")
    tab.sees("only 5 of the budget is free")
    tab.dialog.locator("textarea").press_sequentially("Half")
    stored.append(case.id, User("colleague", False), audit(1))
    tab.dialog.locator("textarea").press_sequentially(" typed", delay=600)  # long enough for two polls
    tab.page.keyboard.press("Escape")
    tab.settle()
    tab.page.keyboard.press("Escape")
    tab.shows(confirmed="200.00")
    tab.click("Change budget")
    tab.fill("Total budget", 20)
    tab.click("Save budget")
    tab.shows(remaining="19 left", transaction="t5")
    tab.click("Other outcome…")
    tab.click("Record outcome")
    tab.shows(remaining="10 left")
    made = audits(stored, case)[5]
    assert (made.findings, made.note) == ((CORRUPT, INCONCLUSIVE), "Half typed")


def test_undo_takes_back_a_claim_before_the_audit_under_it(new_tab, new_case):
    tab = new_tab().visit("investigate", new_case())
    tab.record("Both corrupt")
    tab.record("Claim")
    tab.click("Undo claim")
    tab.shows(remaining="4 left", confirmed="600.00")
    tab.click("Undo audit")
    tab.shows(remaining="5 left", confirmed="0.00")


def test_a_case_that_waits_on_claims_leads_to_them(new_tab, new_case):
    tab = new_tab().visit("investigate", new_case(budget=1))
    tab.click("Claim")
    tab.click("Show pending work")
    expect(tab.button("Release")).to_be_in_viewport(ratio=1)


def test_report_details_and_comments_outlast_other_screens_and_tabs_and_reach_a_download(new_tab, new_case, stored):
    case = stored.append(new_case().id, LOCAL, audit(0))
    tab = new_tab().visit("report", case)
    tab.click("Write…")
    tab.fill("What you recommend", "Stop paying them")
    stored.append(case.id, LOCAL, Commented("e1", "A colleague's view"))
    tab.click("Save the comment")
    tab.sees("changed elsewhere")
    tab.click("Save the comment")
    expect(tab.page.get_by_role("dialog")).to_have_count(0)
    tab.click("Next page")
    expect(tab.page.get_by_alt_text("Page 2 of")).to_be_visible()
    tab.page.get_by_text("Short version").click()
    tab.fill("Cost unit", "days")
    tab.sees("Not saved yet")
    tab.go("Network")
    tab.sees("Showing 7 of 7")
    tab.go("Report")
    tab.sees("Not saved yet")
    tab.settle()
    stored.append(case.id, LOCAL, Described(summary="Theirs", cost_unit="weeks"))
    tab.click("Save to the report")
    tab.sees("the cost unit changed elsewhere")
    tab.click("Save to the report")
    tab.sees("Saved.")
    assert stored.open(case.id, LOCAL)[0].details == Described(summary="Theirs", cost_unit="days")
    tab.settle()
    tab.page.get_by_label("Your summary").press_sequentially("Typed a moment ago")
    page = tab.download("HTML")
    assert [words in page for words in (b"Typed a moment ago", b"Stop paying them", b"Appendix A")] == [
        True,
        True,
        False,
    ]


def test_deferring_claiming_and_the_analysts_own_choice(new_tab, new_case, stored):
    tab = new_tab().visit("investigate", case := new_case())
    assert pd.read_excel(io.BytesIO(tab.download("Work list")), engine="calamine")["transaction_id"][0] == "t5"
    tab.record("Defer")
    tab.fill("Note", "Asked the bank")
    tab.fill("Evidence", "Letter 3")
    tab.record("Claim")
    assert stored.open(case.id, LOCAL)[0].casework.claims[4].evidence == "Letter 3"
    tab.sees("1 of it is reserved")
    tab.open_tab("Pending")
    tab.click("Restore")
    tab.shows(transaction="t5")
    tab.click("Record")
    tab.sees("Your claimed audit")
    expect(tab.page.get_by_placeholder("Note")).to_have_value("Asked the bank")
    tab.record("Both corrupt")
    tab.open_tab("Search")
    tab.fill("Find a transaction", "t0")
    tab.sees("1 transaction found")
    tab.click_first_row()
    tab.sees("Your own choice")
    tab.fill("Note", "Kept")
    tab.go("Network")
    tab.sees("Showing 7 of 7")
    tab.go("Investigate")
    tab.shows(transaction="t0")
    expect(tab.page.get_by_placeholder("Note")).to_have_value("Kept")
    tab.record("Neither")
    tab.open_tab("Search")
    assert [(row, each.suggested) for row, each in audits(stored, case).items()] == [(4, True), (0, False)]
    tab.fill("Find a transaction", "e6")
    tab.click("Enter a status or score")
    tab.dialog.get_by_text("It is corrupt").click()
    tab.click("Save")
    tab.sees("Say where you learned it")
    tab.fill("Where did you learn it?", "A conviction")
    tab.click("Save")
    tab.shows(implied="600.00")


def test_a_colleagues_outcome_shows_up_without_moving_the_card_or_the_note(new_tab, new_case, stored):
    tab = new_tab().visit("investigate", case := new_case())
    tab.page.get_by_placeholder("Note").fill("Half typed")
    stored.append(case.id, User("colleague", False), audit(5))
    tab.shows(confirmed="600.00", transaction="t5")
    tab.sees("Already recorded by colleague")
    expect(tab.button("Proper")).to_be_disabled()
    expect(tab.page.get_by_placeholder("Note")).to_have_value("Half typed")
    tab.click("Go to the suggestion")
    tab.shows(transaction="t4")


def test_whoever_loses_a_race_is_told_and_keeps_their_note(new_tab, new_case, stored):
    tab = new_tab().visit("investigate", case := new_case())
    tab.fill("Note", "My findings")
    other_outcome(tab)
    choose(tab, "Payer", "Legitimate")
    choose(tab, "Payee", "Legitimate")
    stored.append(case.id, User("colleague", False), audit(5))
    tab.click("Record outcome")
    tab.sees('Not recorded. Transaction "t5" was already audited by colleague')
    expect(tab.dialog.locator("textarea")).to_have_value("My findings")
    assert [(row, each.author) for row, each in audits(stored, case).items()] == [(5, "colleague")]


def test_a_finished_plan_offers_lookahead(new_tab, new_case, stored):
    case = new_case(budget=1, policy="non-adaptive")
    stored.append(case.id, LOCAL, events.Deferred(5))
    tab = new_tab().visit("investigate", case)
    tab.click("Go on with Lookahead")
    tab.shows(transaction="t4")
