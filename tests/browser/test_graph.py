import math

import networkx as nx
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
    tab.dialog.get_by_text("Improper", exact=True).click()
    for side in ("Payer", "Payee"):
        tab.dialog.get_by_role("radiogroup", name=side).get_by_text("Corrupt").click()
    tab.click("Record outcome")
    tab.sees("fraud of 600.00 confirmed")
    tab.page.wait_for_function("document.querySelector('.bp-graph').nodes.get('6').shape === 'diamond'")
    assert tab.graph(VIEW) == arranged
    tab.open_tab("Findings")
    tab.sees("found corrupt; audits: 1 fraud")


def test_a_large_network_opens_on_its_findings_and_has_bubbles_that_open(new_tab, new_case, stored):
    rows = [(leaf % 2 * 5001, leaf, leaf, 1) for leaf in range(1, 5001)]
    case = stored.append(new_case(Inputs(ledger_of([0.1] * 5002, rows))).id, LOCAL, audit(6))
    tab = new_tab().visit("network", case)
    tab.sees("1 improper transaction, and 12 leads")
    tab.page.wait_for_function("document.querySelector('.bp-graph')?.shownWords?.includes('1 fraud')")
    tab.click("Overview")
    tab.sees("Showing 5,002 entities as 2 groups")
    tab.settle()
    tab.page.mouse.click(*tab.point_at("g1"))
    tab.sees("Showing 2,501 of 5,002 entities")
    tab.click("Overview")
    tab.click("Filters")
    tab.fill("Amount at least", 4991)
    tab.sees("Showing 12 of 5,002 entities")
    tab.page.keyboard.press("Escape")
    tab.fill("Search", "e4995")
    tab.sees("1 entity and 1 transaction match")
    tab.page.locator(".bp-picker").get_by_text("e4995").first.click()
    tab.sees("1 transaction, 1 counterparty")


def test_a_ring_stands_apart_and_the_view_downloads(new_tab, new_case):
    rows = [(0, leaf, 100, 1) for leaf in range(1, 60)] + [(60 + at, 60 + (at + 1) % 4, 900, 1) for at in range(4)]
    tab = new_tab().visit("network", new_case(Inputs(ledger_of([0.1] * 64, [*rows, (1, 60, 50, 1)]))))
    tab.sees("Showing 64 of 64")
    (ring,) = tab.graph("g.halos.filter(halo => halo.is_ring)")
    places = tab.graph("g.network.getPositions()")
    inside = [name for name, at in places.items() if math.dist(at.values(), (ring["x"], ring["y"])) < ring["radius"]]
    assert inside == ["60", "61", "62", "63"]
    assert tab.download("Download as a picture").startswith(b"\x89PNG")
    drawn = nx.parse_graphml(tab.download("GraphML").decode())
    assert (drawn.number_of_nodes(), drawn.number_of_edges()) == (64, 64)
    tab.open_tab("Rings")
    tab.page.locator(".bp-picker").get_by_text("e60").click()
    tab.sees("The 4 parties of this ring")
    tab.page.wait_for_function("document.querySelector('.bp-graph').edges.length === 4")
    assert tab.graph("g.edges.map(edge => edge.kind)") == ["ring"] * 4
    assert tab.graph("g.edges.get().filter(edge => !edge.arrows.to.enabled).map(edge => edge.from)") == [
        tab.graph("g.mark.source")
    ]


def test_names_stay_text_on_every_screen(new_tab, new_case, stored):
    folder = FIXTURES / "exports" / "names-stay-text"
    tab = new_tab(color_scheme="dark")
    tab.upload(folder / "transactions.csv", folder / "entities.csv")
    tab.sees("![x](logo.png) $5 to $6")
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
    check_screen(title, "Budget spent (<b>hours</b>)")
    for name in names[2:]:
        expect(tab.page.locator(".st-key-card")).to_contain_text(name)
    tab.record("Both corrupt")
    check_screen(names[0], names[1])
    tab.page.mouse.move(*tab.point_at(1), steps=4)
    expect(tab.page.locator(".vis-tooltip")).to_contain_text(names[1])
    stored.append(case.id, LOCAL, audit(0))
    tab.go("Red flags")
    for name in names[1::2]:
        expect(tab.page.locator(".bp-ranking")).to_contain_text(name)
    check_screen(title)
    for screen, words in (
        ("Network", "Showing 4"),
        ("Strategy", "to spend"),
        ("Cases", "Your cases"),
        ("Report", "Your summary"),
    ):
        tab.go(screen)
        check_screen(title, words)
    expect(tab.page.locator(".bp-page")).to_be_visible()
