from playwright.sync_api import expect

import bayesprobe
from bayesprobe._cases import log
from bayesprobe._cases.parts import Inputs
from tests.support import FIXTURES, LOCAL, audit, ledger_of

VIEW = "[g.network.getPositions(['0', '3', '6']), g.network.getScale(), g.network.getViewPosition()]"


def test_a_click_opens_details_and_the_view_survives_an_outcome(new_tab, new_case):
    tab = new_tab().visit("network", new_case())
    tab.sees("Showing 7 of 7 entities")
    tab.page.get_by_label("Zoom out").click()
    mouse, (x, y) = tab.page.mouse, tab.point_at(3)
    mouse.move(x, y)
    mouse.down()
    mouse.move(x + 25, y + 30, steps=5)
    mouse.up()
    arranged = tab.graph(VIEW)
    mouse.click(*tab.point_at(0))
    tab.sees("1 transaction, 1 counterparty")

    middle = tab.graph("g.network.canvasToDOM(g.network.body.edges['5>6'].edgeType.getPoint(0.5))")
    tab.page.locator(".bp-canvas").click(position=middle)
    tab.sees("Transaction t5")
    tab.click("Audit this")
    for side in ("Payer", "Payee"):
        tab.dialog.get_by_role("radiogroup", name=side).get_by_text("Corrupt").click()
    tab.click("Record outcome")
    tab.sees("fraud of 600.00 confirmed")
    tab.page.wait_for_function("document.querySelector('.bp-graph').nodes.get('6').shape === 'diamond'")
    assert tab.graph(VIEW) == arranged
    tab.open_tab("Rings")
    tab.table_has("e5, e6")


def test_a_hub_is_cut_down_and_can_be_expanded_and_filtered(new_tab, new_case):
    rows = [(0, leaf, leaf, 1) for leaf in range(1, 5001)] + [(0, 5000, 1, 1)]
    tab = new_tab().visit("network", new_case(Inputs(ledger_of([0.1] * 5001, rows))))
    tab.sees("Showing 30 of 5,001 entities")
    assert tab.graph("g.edges.get('0>5000').label") == "Suggested ×2"
    tab.fill("Search", "e0")
    tab.sees("1 entity and 5,001 transactions match")
    tab.click_first_row()
    tab.click("Add neighbours")
    tab.sees("Showing 42 of 5,001 entities")
    tab.settle()
    tab.page.mouse.dblclick(*tab.point_at(0), delay=40)
    tab.sees("Showing 54 of 5,001 entities")
    tab.open_tab("Rings")
    tab.sees("No ring yet")
    tab.sees("Showing 54 of 5,001 entities")
    tab.click("Filters")
    tab.fill("Amount at least", 4991)
    tab.sees("Showing 11 of 5,001 entities")


def test_names_stay_text_on_every_screen(new_tab, new_case, stored):
    folder = FIXTURES / "exports" / "names-stay-text"
    tab = new_tab(color_scheme="dark")
    tab.upload(folder / "transactions.csv", folder / "entities.csv")
    tab.table_has("![x](logo.png) $5 to $6")
    ledger = bayesprobe.read_network(folder / "transactions.csv", folder / "entities.csv")._ledger
    case, names = new_case(Inputs(ledger)), ledger.entities["entity"].tolist()
    title = " ".join(names[1:])
    stored.rename(case.id, LOCAL, title)
    stored.append(case.id, LOCAL, log.Described(cost_unit="<b>hours</b>", currency="$"))

    def check_screen(*words):
        for expected in words:
            tab.sees(expected)
        tab.settle()
        expect(tab.page.locator("img[src*=logo], .katex, [data-testid=stMain] b")).to_have_count(0)

    tab.visit("investigate", case)
    check_screen(title, names[2], names[3], "Budget spent (<b>hours</b>)")
    tab.record("Both corrupt")
    check_screen(names[0], names[1])
    tab.page.mouse.move(*tab.point_at(1), steps=4)
    expect(tab.page.locator(".vis-tooltip")).to_contain_text(names[1])
    stored.append(case.id, LOCAL, audit(0))
    for screen, words in (
        ("Network", "Showing 4"),
        ("Strategy", "to spend"),
        ("Cases", "Your cases"),
        ("Report", "Your summary"),
    ):
        tab.go(screen)
        check_screen(title, words)
    for name in names:
        expect(tab.page.frame_locator("iframe").get_by_role("cell", name=name, exact=True).first).to_be_attached()
