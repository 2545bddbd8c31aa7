import sqlite3
from contextlib import closing


def test_a_download_outlasts_the_redrawing_of_other_tabs(new_tab, new_case):
    case = new_case()
    tab, other = new_tab().visit("report", case), new_tab().visit("investigate", case)
    tab.sees("Audit log")
    held = []
    tab.page.route("**/{download,media}/*", lambda route: held.append(route))
    with tab.page.expect_download() as started:
        with tab.page.expect_request(lambda request: "/download/" in request.url or "/media/" in request.url):
            tab.click("Audit log")
        for _ in range(3):
            other.record("Both corrupt")
        held[0].continue_()
    assert started.value.suggested_filename.endswith("-log.csv")
    assert b"entry,time_utc" in started.value.path().read_bytes()


def test_a_download_that_fails_says_why(new_tab, new_case, server):
    case = new_case()
    tab = new_tab().visit("report", case)
    assert tab.download("Case file").startswith(b"PK")
    with closing(sqlite3.connect(server.home / "cases.sqlite3")) as database, database:
        database.execute("UPDATE parts SET content = x'00' WHERE case_id = ?", [case.id])
    tab.click("Case file")
    tab.sees("This case is damaged or was altered")
