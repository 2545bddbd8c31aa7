"""New scores, watch lists and merges."""

import pytest


def belief(desk, entity_id):
    case = desk.case
    return case.state.belief[case.ledger.entities["entity"].tolist().index(entity_id)]


def test_new_scores_replace_old_ones_and_leave_findings_alone(desk):
    desk.start()("record", "T1", "--target", "legitimate")
    scores = desk.file("Vendor,Risk\ns1,90\nS3,60\nS77,5\n")
    assert "--prior-scale" in desk.refused("priors", scores)
    assert '"S77"' in desk("priors", scores, "--prior-scale", 100)
    assert [belief(desk, name) for name in ("S1", "S2", "S3")] == [0, 0.3, 0.6]
    desk("undo")
    assert belief(desk, "S3") == 0.2
    assert "None of its ids" in desk.refused("priors", desk.file("entity,risk\nZ,0.5\n"))


def test_a_watch_list_counts_sure_matches_and_only_confirmed_doubtful_ones(desk):
    listed = desk.start().file("The Quill Company Inc.\nHarbour Frieght\nSomeone Else\n")
    said = desk("watchlist", listed, "--source", "Debarment list", "--risk", 0.7)
    assert ('--accept "S1"' in said, [belief(desk, name) for name in ("S1", "S3")]) == (True, [0.1, 0.7])
    desk("record", "T3", "--target", "legitimate")
    said = desk("watchlist", listed, "--source", "Debarment list", "--corrupt", "--accept", "S1")
    assert ("stays legitimate" in said, [belief(desk, name) for name in ("S1", "S2", "S3")]) == (True, [1, 0.3, 0])
    assert [(row["entity"], row["note"]) for row in desk.report()["corrupt_entities"]] == [("S1", "Debarment list")]


def test_a_lists_own_numbering_is_not_taken_for_ids(desk):
    said = desk.start()("watchlist", desk.file("id,name\nS3,Wholly Other Ltd\n"), "--source", "List", "--corrupt")
    assert ("Not counted" in said, desk.case.head) == (True, 1)


def test_a_merge_shares_findings_and_can_be_undone_later(desk):
    desk.start()("record", "T1", "--source", "corrupt", "--target", "corrupt")
    assert "S1 and S2: nearly the same name" in desk("merge")
    desk("merge", "S2", "S1")
    case = desk.case
    assert (case.totals.fraud_implied, case.totals.corrupt_entities, case.ledger.graph.degree[2]) == (
        pytest.approx(1200.5),
        2,
        0,
    )
    assert "was merged into" in desk.refused("merge", "S1", "S3")
    desk("add", desk.file("id,date,payer,payee,amount\nT1,2026-01-05,Roads,S1,100\nT9,2026-02-01,Roads,S1,9\n"))
    assert desk.case.totals.fraud_implied == pytest.approx(1209.5)
    desk("unmerge", "S1")
    assert (desk.case.totals.fraud_implied, belief(desk, "S2"), belief(desk, "S1")) == (9, 0.3, 1)


def test_conflicting_findings_are_put_to_the_analyst(desk):
    desk.start()("record", "T1", "--verdict", "improper", "--target", "corrupt")
    desk("record", "T2", "--verdict", "proper", "--target", "legitimate")
    assert "Say which stands" in desk.refused("merge", "S1", "S2")
    desk("merge", "S1", "S2", "--status", "legitimate")
    assert (belief(desk, "S1"), desk.case.totals.fraud_found) == (0, 100)
    desk("undo")
    assert (belief(desk, "S1"), belief(desk, "S2")) == (1, 0)


def test_taking_a_merge_apart_gives_back_the_findings_that_it_overruled(desk):
    desk.start()("record", "T1", "--source", "corrupt", "--target", "legitimate")
    desk("record", "T2", "--source", "corrupt", "--target", "corrupt")
    assert "does not count: HARBOR FREIGHT LIMITED as corrupt" in desk("merge", "S1", "S2", "--status", "legitimate")
    desk("correct", "T2", "--note", "Seen again", "--reason", "A note")
    assert desk.case.totals.fraud_found == 0
    assert "goes from 0.00 to 1,200.50" in desk("unmerge", "S2")
    assert (desk.case.totals.fraud_found, belief(desk, "S1"), belief(desk, "S2")) == (1200.5, 0, 1)


def test_a_later_finding_on_the_same_id_outlasts_the_merge(desk):
    desk.start()("record", "T1", "--target", "corrupt")
    desk("record", "T2", "--target", "legitimate")
    desk("merge", "S2", "S1", "--status", "legitimate")
    desk("record", "T4", "--target", "legitimate")
    assert ("stays overruled" in desk("unmerge", "S1"), belief(desk, "S1")) == (True, 0)


@pytest.mark.parametrize(
    ("command", "content", "options", "merged", "own"),
    [
        ("watchlist", "Quill & Co\n", ["--source", "A list", "--corrupt"], 1, 1),
        ("watchlist", "Quill & Co\n", ["--source", "A list", "--risk", 0.25], 0.3, 0.25),
        ("priors", "entity,risk\nS3,0.9\n", [], 0.9, 0.9),
        ("priors", "entity,risk\nS3,0.05\n", [], 0.05, 0.05),
        ("priors", "entity,risk\nS2,0.3\nS3,0.05\n", [], 0.3, 0.05),
    ],
)
def test_what_is_given_during_a_merge_stays_with_its_own_id(desk, command, content, options, merged, own):
    desk.start()("merge", "S2", "S3")
    desk(command, desk.file(content), *options)
    assert belief(desk, "S2") == merged
    desk("unmerge", "S3")
    assert (belief(desk, "S2"), belief(desk, "S3")) == (0.3, own)


def test_merging_a_payer_with_its_own_payee_is_warned_of(desk):
    assert "Warning: Roads and Harbour Freight Ltd are both parties" in desk.start()(
        "merge", "Roads", "S1", "--dry-run"
    )
    assert "Warning" not in desk("merge", "S1", "S2", "--dry-run")


def test_a_listing_that_waits_behind_a_finding_counts_once_that_is_withdrawn(desk):
    desk.start()("record", "T1", "--target", "legitimate")
    desk("merge", "S1", "S3")
    assert "stays legitimate" in desk("watchlist", desk.file("Quill & Co\n"), "--source", "A list", "--corrupt")
    desk("correct", "T1", "--target", "inconclusive", "--reason", "Not shown")
    assert belief(desk, "S1") == 1
    desk("unmerge", "S3")
    assert (belief(desk, "S1"), belief(desk, "S3")) == (0.1, 1)


def test_previews_say_who_loses_a_status_or_a_raised_risk(desk):
    desk.start()("watchlist", desk.file("Quill & Co\n"), "--source", "A list", "--risk", 0.8)
    assert "a watch list had raised: Quill & Co" in desk("priors", desk.file("entity,risk\nS3,0.01\n"), "--dry-run")
    desk("merge", "S1", "S3")
    said = desk("watchlist", desk.file("Quill & Co\n"), "--source", "A list", "--corrupt")
    assert "you merged Quill & Co with Harbour Freight Ltd" in said
    assert "Harbour Freight Ltd is then no longer corrupt" in desk("unmerge", "S3")
