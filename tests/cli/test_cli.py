import json
import os
import subprocess
import sys
import types

import click
import pytest
from click.testing import CliRunner

import bayesprobe
from bayesprobe._cases.store import Store
from bayesprobe._cli import cli, main
from tests.support import FIXTURES, LOCAL, ROOT

CLEAN = [FIXTURES / "exports" / "clean" / name for name in ("transactions.csv", "entities.csv")]
STARS = [ROOT / "data" / "stars" / name for name in ("transactions.csv", "entities.csv")]


def attempt(*arguments):
    return CliRunner().invoke(cli, list(map(str, arguments)), catch_exceptions=False)


def run(*arguments):
    result = attempt(*arguments)
    assert result.exit_code == 0, result.output
    return result.stdout


def test_a_whole_case(tmp_path):
    run("new", "Q1", *CLEAN, "--budget", 5.5, "--policy", "greedy")
    suggestion = json.loads(run("next", "Q1", "--json"))
    assert [suggestion[key] for key in ("transaction_id", "source", "target", "cost")] == [
        "T3",
        "Alder Ltd",
        "Cedar Inc",
        3.5,
    ]
    assert "fraud of 15,000.00 confirmed" in run(
        "record", "Q1", "T3", "--source", "corrupt", "--target", "corrupt", "--note", "ok"
    )
    run("record", "Q1", "T1", "--source", "corrupt", "--target", "inconclusive")
    status = json.loads(run("status", "Q1", "--json"))
    assert [status[key] for key in ("audits", "spent", "remaining", "fraud_found")] == [2, 5.5, 0, 15000]
    assert (json.loads(run("next", "Q1", "--json")), "budget is spent" in run("next", "Q1")) == (None, True)
    for extension, start in {
        "pdf": b"%PDF",
        "xlsx": b"PK",
        "html": b"<!doc",
        "json": b"{",
        "csv": b"\xef",
        "bayesprobe": b"PK",
    }.items():
        run("export", "Q1", tmp_path / f"out.{extension}")
        assert (tmp_path / f"out.{extension}").read_bytes().startswith(start)
    run("import", tmp_path / "out.bayesprobe", "--name", "Copy")
    run("share", "Copy", "a@example.org", "--role", "owner")
    assert "entry 3 of 4" in run("verify", "Copy", "--hash", status["last_hash"])
    assert len(run("list").splitlines()) == 2


def test_an_export_never_replaces_the_ledger(tmp_path):
    (ledger := tmp_path / "ledger.csv").write_bytes(CLEAN[0].read_bytes())
    run("new", "Q1", ledger, CLEAN[1], "--budget", 5)
    assert "Choose another name" in attempt("export", "Q1", ledger).output
    assert ledger.read_bytes() == CLEAN[0].read_bytes()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["check", "absent.csv"], "cannot be opened"),
        (["check", CLEAN[0]], "--default-prior"),
        (["check", *CLEAN, "--column", "amount"], "ROLE=NAME"),
        (["check", *CLEAN, "--column", "price=x"], "not a role"),
        (["check", *CLEAN, "--encoding", "hex"], "no text encoding"),
        (["new", "Q1", *CLEAN, "--budget", 1], "already a case"),
        (["new", "Q2", *CLEAN, "--budget", "nan"], "above zero"),
        (["status", "Q2"], 'The cases are "Q1"'),
        (["record", "Q1", "T3", "--source", "corrupt", "--target", "corrupt"], "only 1 of the budget"),
        (["export", "Q1", "out.docx"], "known format"),
        (["export", "Q1", "absent/out.csv"], "cannot be written"),
        (["import", CLEAN[0]], "not a BayesProbe case file"),
        (["verify", "Q1", "--hash", "0" * 64], "No entry"),
        (["simulate", *CLEAN, "--budget", 3, "--policy", "ee-star"], "adapt-general"),
    ],
)
def test_a_mistake_is_one_message_on_standard_error(arguments, message):
    run("new", "Q1", *CLEAN, "--budget", 1)
    result = attempt(*arguments)
    assert (result.exit_code != 0, result.stdout, message in result.stderr) == (True, "", True)


def test_check_takes_the_reading_options_and_writes_the_problems(tmp_path):
    (tmp_path / "t.csv").write_text("1.500;A;B\nlots;B;C\n")
    options = [
        "--column",
        "amount=1",
        "--column",
        "source=2",
        "--column",
        "target=3",
        "--decimal",
        "comma",
        "--default-prior",
        0.1,
    ]
    assert attempt("check", tmp_path / "t.csv", *options, "--problems", tmp_path / "p.csv").exit_code == 1
    assert "t.csv,2,column 1,lots" in (tmp_path / "p.csv").read_text("utf-8")
    assert (
        run("check", tmp_path / "t.csv", *options, "--skip-bad-rows", "--rows")
        == "transaction_id,source,target,amount,cost\n1,A,B,1500.0,1.0\n"
    )


@pytest.mark.parametrize("target", ["t.csv", "e.csv", "truth.csv", "link.csv"])
def test_the_list_of_problems_never_replaces_a_file_that_is_read(tmp_path, monkeypatch, target):
    monkeypatch.chdir(tmp_path)
    contents = {
        "t.csv": "source,target,amount\nA,B,5",
        "e.csv": "entity,prior\nA,1\nB,1",
        "truth.csv": "entity,corrupt",
    }
    for name, content in contents.items():
        (tmp_path / name).write_text(content)
    (tmp_path / "link.csv").symlink_to("t.csv")
    result = attempt("new", "Q1", "t.csv", "e.csv", "--budget", 1, "--truth", "truth.csv", "--problems", target)
    assert "Give --problems another name" in result.output
    assert {name: (tmp_path / name).read_text() for name in contents} == contents


def test_nor_does_it_replace_a_file_that_the_case_was_made_from(tmp_path):
    (first := tmp_path / "first.csv").write_bytes(CLEAN[0].read_bytes())
    run("new", "Q1", first, CLEAN[1], "--budget", 5)
    assert "this case was made from" in attempt("add", "Q1", CLEAN[0], "--problems", first).output
    assert first.read_bytes() == CLEAN[0].read_bytes()


def test_simulate_prints_a_table_and_back_tests():
    table = run("simulate", *STARS, "--budget", 8, "--runs", 10, "--jobs", 1)
    assert [name for name in ("lookahead", "ee-star", "sort-once", "random", "Ceiling") if name not in table] == []
    back_test = run(
        "simulate",
        *STARS,
        "--budget",
        8,
        "--runs",
        2,
        "--policy",
        "greedy",
        "--truth",
        STARS[0].with_name("truth.csv"),
        "--json",
    )
    assert json.loads(back_test)["policies"]["greedy"]["mean"] == 5  # the fourth hub is the first corrupt one


def test_a_local_dask_cluster_gives_the_same_results():
    arguments = ["simulate", *STARS, "--budget", 8, "--runs", 20, "--policy", "adapt-general", "--json", "--jobs", 1]
    command = [sys.executable, "-m", "bayesprobe", *map(str, arguments), "--dask", "local"]
    assert subprocess.run(command, capture_output=True, text=True, check=True, timeout=180).stdout == run(*arguments)


def test_version():
    assert run("--version") == f"bayesprobe {bayesprobe.__version__}\n"


def test_verdicts_corrections_a_change_of_model_and_a_sample():
    folder = ROOT / "data" / "payables"
    reading = folder / "transactions.csv", folder / "entities.csv", "--party", "approver", "--default-prior", 0.08
    model = "--rule", "payee and (payer or approver)", "--hit-rate", 0.7, "--audits-reveal", "verdict", "--learn"
    run("new", "P", *reading, *model, "--red-flags", "--budget", 40)

    def found():
        return json.loads(run("status", "P", "--json"))["fraud_found"]

    name = json.loads(run("next", "P", "--json"))["transaction_id"]
    said = run("record", "P", name, "--improper-amount", 150, "--finding", "approver=corrupt")
    assert ("Found corrupt: Approver" in said, "Risk moved" in said, found()) == (True, True, 150)
    run("correct", "P", name, "--note", "Seen", "--reason", "A note only")
    assert found() == 150
    assert "from 150.00 to 0.00" in run("correct", "P", name, "--verdict", "proper", "--reason", "Papers found")
    assert ("correction" in run("undo", "P"), found()) == (True, 150)
    assert "70% of the time when any party" in run("model", "P", "--rule", "any")
    drawn = run("sample", "P", 20).splitlines()[1:]
    assert json.loads(run("next", "P", "--json"))["transaction_id"] == drawn[0]
    for refused in (("undo", "P"), ("sample", "P", 5), ("record", "P", drawn[0]), ("model", "P", "--rule", "broker")):
        assert attempt(*refused).exit_code != 0
    tested = run(
        "simulate", *reading, *model, "--budget", 5, "--truth", folder / "truth.csv", "--json", "--jobs", 1, "--runs", 2
    )
    assert set(json.loads(tested)["policies"]) == {"lookahead", "greedy", "sort-once", "random"}


def test_a_name_is_given_once(connect):
    run("whoami", " A.  Auditor ")
    run("new", "Q1", *CLEAN, "--budget", 5)
    store = connect()
    assert store.open(store.find("Q1", LOCAL), LOCAL)[0].entries[0].record.author == "A. Auditor"


def test_arguments_reach_the_log_as_typed_on_windows_too(monkeypatch):
    run("new", "Q1", *CLEAN, "--budget", 5)
    monkeypatch.setattr(click.core, "os", types.SimpleNamespace(**{**vars(os), "name": "nt"}))
    monkeypatch.setenv("SUM", "expanded")
    monkeypatch.setattr(
        sys, "argv", ["bayesprobe", "record", "Q1", "T1", "--verdict", "proper", "--note", "$SUM overpaid"]
    )
    with pytest.raises(SystemExit):
        main()
    store = Store.from_settings()
    assert store.open(store.find("Q1", LOCAL), LOCAL)[0].casework.audits[0].note == "$SUM overpaid"
