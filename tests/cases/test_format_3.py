"""The fixture holds every field that format 3 brought. Never regenerate it."""

import shutil

from bayesprobe._cases.case_file import import_case
from bayesprobe._changes import merging
from bayesprobe._reports.export import FORMATS, export
from bayesprobe._reports.narrative import standings
from bayesprobe._work.sample import conclusion
from tests.support import FIXTURES, LOCAL

VERSION_3 = FIXTURES / "format-3"


def check_version_3(store, case_id):
    case = store.verify(case_id, LOCAL)
    assert case.last_hash == (VERSION_3 / "last-hash.txt").read_text().strip()
    assert (case.totals.fraud_found, case.totals.corrupt_entities, case.state.model.ignore) == (5000, 2, ("region",))
    assert case.ledger.graph.amount.tolist() == [1000, 5000, 0, 400, 0, 60]
    assert case.ledger.cancelled_keys == ("4|roads|s3|90.0|2026-01-15", "5|roads|s3|-90.0|2026-01-16")
    assert (case.casework.samples[0].value, case.entries[-1].event.is_fresh) == (460, True)
    assert all(export(store, case_id, LOCAL, kind).content for kind in FORMATS)
    assert "Damson plc does not count" in standings(case)[8]
    assert merging.unmerge(case, 4).apply(store, LOCAL).totals.corrupt_entities == 3


def test_a_version_3_database_opens_whole(connect, tmp_path):
    shutil.copy(VERSION_3 / "cases.sqlite3", tmp_path)
    store = connect("", tmp_path)
    check_version_3(store, store.find("Format three", LOCAL))


def test_a_version_3_case_file_opens_whole(store):
    with (VERSION_3 / "case.bayesprobe").open("rb") as file:
        check_version_3(store, import_case(store, file, LOCAL).id)


def test_a_version_3_case_file_with_signals_an_error_and_a_scope_opens_whole(store):
    with (VERSION_3 / "scoped.bayesprobe").open("rb") as file:
        case = store.verify(import_case(store, file, LOCAL).id, LOCAL)
    totals, model = case.totals, case.state.model
    assert (totals.fraud_found, totals.errors_found, totals.left_out_value) == (320, 20, 900)
    assert (model.transaction_signals, model.allow) == (True, ("Class",))
    assert (case.ledger.id_header, case.ledger.score_header) == ("Invoice No", "Alert")
    assert standings(case)[3] == "Brought back in entry 4."


def test_a_version_3_case_file_with_dismissed_flags_and_a_planned_sample_opens_whole(store):
    with (VERSION_3 / "planned.bayesprobe").open("rb") as file:
        case = store.verify(import_case(store, file, LOCAL).id, LOCAL)
    (drawn,) = case.casework.samples
    assert [(each.flag, each.rows) for each in case.ledger.dismissals] == [("duplicate", (40,))]
    assert (drawn.value, drawn.credits.tolist(), drawn.plan.tolerable, drawn.confidence) == (4100, [41], 1500, 0.9)
    assert [len(stage.rows) for stage in drawn.stages] == [6, drawn.plan.second_size]
    assert (case.totals.fraud_found, conclusion(drawn, case.state)) == (100, "within")


def test_a_version_3_case_file_with_a_comment_on_a_party_opens_whole(store):
    with (VERSION_3 / "commented.bayesprobe").open("rb") as file:
        case = store.verify(import_case(store, file, LOCAL).id, LOCAL)
    assert [(party, each.paragraph, each.recommendation) for party, each in case.comments.items()] == [
        ("e1", "No goods arrived.", "Recover it.")
    ]
