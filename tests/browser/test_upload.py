from playwright.sync_api import expect

from tests.support import LOCAL

TRANSACTIONS = "Zahler;Empfänger;Wert;Datum\nA;B;1.200,50;01/02/2026\nB;C;offen;03/02/2026\nA;Z;80,00;04/02/2026\n"
ENTITIES = "Account,Risk\nA,High\nB,Low\nC,Low\n"


def test_questions_problems_and_remembered_settings(new_tab, tmp_path, stored):
    (tmp_path / "bank.csv").write_text(TRANSACTIONS, "cp1252")
    (tmp_path / "risks.csv").write_text(ENTITIES)
    tab = new_tab()
    tab.upload(tmp_path / "bank.csv", tmp_path / "risks.csv")
    tab.sees("No column was recognised as the payer")
    for role, header in (("Payer", "Zahler"), ("Payee", "Empfänger"), ("Amount", "Wert")):
        tab.select(role, header)
    tab.select("Order of dates", "day-first")
    for index, prior in enumerate(("0.4", "0.05")):
        tab.settle()
        tab.page.get_by_label("Risk for").nth(index).fill(prior)
        tab.page.keyboard.press("Enter")
    tab.sees('bank.csv, line 3, column "Wert": The amount "offen"')
    tab.page.get_by_text("Leave out the rows with problems").click()
    tab.sees("2 transactions worth 1,280.50")
    tab.page.get_by_text("1 row left out").first.click()
    assert "bank.csv,3,Wert,offen" in tab.download("Download 1 problem").decode()
    tab.next_step()
    tab.fill("Bad in a hundred", 2)
    tab.next_step()
    tab.click("Start the case")
    expect(tab.transaction).to_be_visible()
    ledger = stored.open(stored.find("bank", LOCAL), LOCAL)[0].ledger
    assert (ledger.entities["prior"].tolist(), ledger.left_out[0].line) == ([0.4, 0.05, 0.05, 0.02], 3)

    (tmp_path / "bank.csv").write_text(TRANSACTIONS.replace("offen", "5,00"), "cp1252")
    tab.upload(tmp_path / "bank.csv", tmp_path / "risks.csv")
    tab.sees("3 transactions worth 1,285.50")


def test_the_templates_can_be_uploaded_as_they_are_and_junk_cannot(new_tab, tmp_path):
    tab = new_tab().visit("new")
    for index, name in enumerate(("t.csv", "e.csv")):
        with tab.page.expect_download() as started:
            tab.page.get_by_role("button", name="Template").nth(index).click()
        started.value.save_as(tmp_path / name)
    tab.upload(tmp_path / "t.csv", tmp_path / "e.csv")
    tab.sees("2 transactions worth 2,000.50 among 3 entities")
    (tmp_path / "junk.csv").write_bytes(bytes(range(256)) * 4)
    tab.upload(tmp_path / "junk.csv")
    tab.sees("not a text file")


def test_the_browsers_back_and_forward_keep_the_files_and_the_answers(new_tab, tmp_path):
    (tmp_path / "spend.csv").write_text("Zahler,payee,amount\nA,B,10\nA,C,25\n")
    tab = new_tab().visit()
    tab.click("New case")
    tab.choose_file("Transactions", tmp_path / "spend.csv")
    tab.sees("spend.csv")
    tab.next_step()
    tab.select("Payer", "Zahler")
    tab.sees("2 transactions worth 35.00")
    tab.next_step(2)
    tab.fill("Budget", 7)
    tab.tick("I must also state a total")
    tab.sees("of the 7 free")  # so the server has the budget, which `settle` alone does not show
    tab.settle()
    tab.page.go_back()
    tab.sees("What makes a payment fraudulent?")
    tab.page.go_forward()
    expect(tab.page.get_by_label("Budget: how many")).to_have_value("7")
    for words in (
        "What makes a payment fraudulent?",
        "2 transactions worth 35.00",
        "spend.csv",
        "Start from your own ledger",
    ):
        tab.settle()
        tab.page.go_back()
        tab.sees(words)
    for words in ("Still using spend.csv", "2 transactions worth 35.00"):
        tab.settle()
        tab.page.go_forward()
        tab.sees(words)
    tab.click("Back")
    tab.click("Remove it")
    tab.sees("Choose a transactions file to begin")
