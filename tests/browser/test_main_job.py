import csv
import io

from playwright.sync_api import expect

from tests.browser.driver import Server
from tests.support import FIXTURES

CLEAN = FIXTURES / "exports" / "clean"


def test_upload_audit_refresh_restart_and_download(new_tab, tmp_path):
    with Server(tmp_path) as server:
        tab = new_tab(server)
        tab.upload(CLEAN / "transactions.csv", CLEAN / "entities.csv")
        tab.sees("3 transactions worth 17,000.50 among 3 entities")
        tab.next_step()
        tab.click("Two parties collude")
        tab.sees("Also which of its parties")
        tab.page.get_by_text("Learn who is risky").click()
        tab.next_step()
        tab.fill("Case name", "First quarter")
        tab.fill("Budget", 5.5)
        tab.page.get_by_text("Another policy").click()
        tab.select("Policy", "Greedy")
        tab.click("Start the case")

        tab.shows(transaction="T3", remaining="5.5 left", rest="270")
        tab.fill("Note", "No delivery found")
        tab.record("Both corrupt")
        tab.shows(transaction="T2", remaining="2 left", confirmed="15,000.00", rest="240")
        tab.record("Both corrupt")
        tab.shows(confirmed="15,800.00", implied="1,200.50")
        tab.sees("does not cover any transaction")
        tab.click("Undo")
        tab.shows(transaction="T2", implied="0.00")
        tab.page.reload()
        tab.shows(transaction="T2", confirmed="15,000.00")

        server.kill()
        server.start()
        tab.page.reload()
        tab.shows(transaction="T2", confirmed="15,000.00")
        tab.go("Report")
        expect(tab.page.get_by_alt_text("15,000.00")).to_be_visible()
        log = list(csv.DictReader(io.StringIO(tab.download("Audit log").decode("utf-8-sig"))))
        assert [(line["action"], line["transaction_id"], line["note"]) for line in log[1:]] == [
            ("audit", "T3", "No delivery found"),
            ("audit", "T2", ""),
            ("undo", "", ""),
        ]
        assert tab.download("PDF").startswith(b"%PDF")


def test_an_example_opens_in_one_click_and_fits_the_screen(new_tab):
    tab = new_tab().visit("investigate")
    tab.sees("No case is open")
    tab.go("Cases")
    tab.click("Try an example")
    tab.shows(remaining="100 left")
    for _ in range(3):
        tab.record("Run this practice audit")
    tab.sees("of 3 audits")
    expect(tab.page.locator(".bp-figures").get_by_text("90% range")).to_have_count(2)
    for part in (tab.button("Defer"), tab.page.locator(".bp-graph, .bp-evidence")):
        expect(part).to_be_in_viewport(ratio=1)


def test_the_strategy_screen_compares_and_switches_policies(new_tab):
    tab = new_tab().visit()
    tab.pick("Other examples", "Eight hubs")
    tab.shows(remaining="8 left")
    tab.go("Strategy")
    tab.sees("With a further 4")
    tab.sees("12 audits (4 more than now)")
    tab.select("Runs", "40")
    tab.open_tab("Compare policies")
    tab.sees("No policy can average more than")
    tab.table_has("Explore-exploit (stars)")
    for name, words in (
        ("If the scores are wrong", "Too high"),
        ("What is proved", "at least 1 part in 64"),
    ):
        tab.open_tab(name)
        tab.sees(words)
    tab.select("This case's policy", "Non-adaptive")
    tab.click("Use this policy")
    tab.sees("The policy is now Non-adaptive")


def test_cases_are_renamed_archived_deleted_and_imported(new_tab, tmp_path):
    with Server(tmp_path) as server:
        tab = new_tab(server).visit()
        tab.click("Import a case file")
        tab.choose_file("A .bayesprobe file", FIXTURES / "format-1" / "case.bayesprobe")
        tab.click("Import")
        tab.shows(confirmed="£1,200.50")
        tab.go("Cases")
        tab.sees("3.5 of 12 spent on 2 audits")
        for steps, result in ((["Rename"], "Second name"), (["Archive"], "Archived (1)")):
            tab.click("Manage")
            tab.fill("Name", "Second name")
            tab.click(*steps)
            expect(tab.dialog).to_have_count(0)
            tab.sees(result)
        tab.page.get_by_text("Archived (1)").click()
        tab.click("Manage")
        tab.click("Delete…")
        tab.click("Delete for good")
        tab.sees("Deleted.")
        expect(tab.page.get_by_text("Archived (1)")).to_have_count(0)
