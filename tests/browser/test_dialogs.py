"""The dialogs under More."""

import pytest
from playwright.sync_api import expect

from bayesprobe import read_network
from bayesprobe._cases.parts import Inputs
from tests.support import CORRUPT, LEGITIMATE, LOCAL, audit, file

LEDGER = "id,payer,payee,amount\nT1,900,1,1000\nT2,900,2,5000\nT3,900,3,700\nT4,900,4,900\n"
NAMES = "entity,prior,name\n900,.1,Roads\n1,.02,Birch Suply\n2,.05,Birch Supply\n3,.1,Quillon Ltd\n4,.1,Sorrel Paving\n"


@pytest.fixture
def case(new_case):
    return new_case(Inputs(read_network(file(LEDGER), file(NAMES, "entities.csv"))._ledger), 9)


@pytest.fixture
def latest(stored, case):
    return lambda: stored.open(case.id, LOCAL)[0]


@pytest.fixture
def bring(new_tab, case, tmp_path):
    """Opens a dialog and gives it a file."""
    tab = new_tab().visit("investigate", case)

    def open_with(action, label, content):
        (tmp_path / "brought.csv").write_text(content)
        tab.pick("More", action)
        tab.choose_file(label, tmp_path / "brought.csv")
        return tab

    return open_with


def finish(tab, button):
    tab.click(button)
    expect(tab.dialog).to_have_count(0)


def corrupt(case):
    return case.ledger.entities["entity"][case.state.corrupt].tolist()


def test_a_watch_list_shows_each_match_and_counts_only_the_ticked_ones(bring, latest):
    tab = bring("Load a watch list", "A list of names", "No,Firm Name\n1,QUILLON\n2,Sorel Paving\n3,Roads\n")
    tab.sees('Read 3 names from "Firm Name". 2 entities match, and 1 more may.')
    tab.tick("may be Sorrel Paving (4)")
    tab.tick("is Roads (900)")
    tab.tick("Enter it as corrupt")
    tab.sees("This enters 2 entities as corrupt: Quillon Ltd and Sorrel Paving.")
    finish(tab, "Apply the list")
    assert corrupt(latest()) == ["3", "4"]


def test_a_watch_lists_numbers_count_on_the_analysts_word(bring, latest):
    tab = bring("Load a watch list", "A list of names", "Ref,Firm Name\n3,Formerly Other Ltd\n")
    tab.sees("0 entities match")
    tab.select("Ids", "Ref")
    tab.tick("These are this ledger's own ids")
    tab.sees("This sets the risk score of 1 entity to 50%: Quillon Ltd.")
    finish(tab, "Apply the list")
    assert latest().casework.prior(3) == 0.5


def test_new_scores_a_work_list_and_a_changed_id_are_each_asked_about(bring, latest):
    tab = bring("Load new risk scores", "A table of entity ids", "Vendor,Points\n3,80\n4,5\n")
    tab.select("Risk score", "Points")
    tab.fill("Top of the risk score's scale", 100)
    tab.sees("This raises 1 risk score and lowers 1")
    finish(tab, "Load the scores")
    assert latest().state.belief[3:].tolist() == [0.8, 0.05]

    tab = bring("Bring back a work list", "The work list", "transaction_id,verdict\nT1,Yes\nT3,No\n")
    tab.sees("could be either verdict")
    expect(tab.button("Record them")).to_have_count(0)
    tab.click("Yes, true or 1 means proper")
    finish(tab, "Record them")
    assert latest().totals.fraud_found == 700

    tab = bring("Add transactions", "New transactions", "id,payer,payee,amount\nT4,900,3,75\n")
    tab.sees("1 known id has other values now")
    tab.tick("add them as new")
    finish(tab, "Add them")
    assert latest().ledger.transaction_id(4) == "T4+"


def test_a_merge_with_conflicting_findings_and_taking_it_apart(new_tab, case, stored):
    stored.append_all(case.id, LOCAL, [audit(0, CORRUPT, LEGITIMATE), audit(1)], {})
    tab = new_tab().visit("investigate", case)
    tab.pick("More", "Merge two ids")
    tab.sees("Their findings conflict")
    tab.dialog.get_by_text("Legitimate", exact=True).click()
    finish(tab, "Merge them")
    tab.shows(confirmed="0.00")
    tab.pick("More", "Merge two ids")
    tab.tick("Any two")
    tab.fill("The one to keep", "Roads")
    tab.fill("The other", "Quillon")
    tab.sees("Go ahead only if they really are one firm")
    tab.tick("Undo a merge")
    tab.sees("This counts again: Birch Supply as corrupt")
    finish(tab, "Take them apart")
    tab.shows(confirmed="5,000.00")


def test_the_model_can_be_changed_with_a_reason(new_tab, case, latest):
    tab = new_tab().visit("investigate", case)
    tab.pick("More", "Change how fraud works here")
    expect(tab.button("Use this model")).to_be_disabled()
    tab.click("A bad supplier")
    tab.sees("when the payee is corrupt")
    tab.fill("Reason", "One payer")
    finish(tab, "Use this model")
    assert (latest().state.model.rule, latest().entries[-1].event.reason) == ("target", "One payer")
