"""A planned sample, worked from the command line to its conclusion."""

import hashlib
import json

import pytest

from bayesprobe._reports import outlook
from bayesprobe._wording.conclusions import conclusions_in_brief

HEAD = "id,date,payer,payee,amount\n"
LEDGER = (
    HEAD + "".join(f"T{at},2026-01-15,Roads,S{at % 40},100\n" for at in range(1000)) + "C1,2026-01-20,Roads,S1,-7000\n"
)
OPTIONS = "--default-prior", 0.03, "--rule", "target", "--audits-reveal", "verdict", "--seed", 3, "--budget", 200


@pytest.fixture
def case(desk):
    return desk.start(LEDGER, *OPTIONS, entities="")


def audit(desk, printed, improper=0):
    names = [line for line in printed.splitlines()[1:] if " " not in line]
    lines = [f"{name},{'improper' if at < improper else 'proper'}" for at, name in enumerate(names)]
    desk("outcomes", desk.file("\n".join(["id,verdict", *lines])), "--yes")
    return json.loads(desk("status", "--json"))


def test_a_clean_sample_of_the_tables_size_is_within_and_leaves_credits_out(case):
    case("record", "T0", "--verdict", "improper")
    printed = case("sample", "--tolerable", 9990)
    status = audit(case, printed)
    assert (printed.split()[0], status["conclusions"], case.case.casework.samples[0].value) == (
        "29",
        ["within"],
        99_900,
    )
    assert status["total_estimate"]["value"] == 100 < status["total_estimate"]["high"] <= 9990 + 100
    for words in (
        "is within the tolerable 9,990.00",
        "100.00 confirmed outside them, the total may be beyond it",
        "Credits were left out of it: 1",
    ):
        assert words in case("status")
    assert "Give N" in case.refused("sample")
    assert "has its random sample" in case.refused("sample", 5)


def test_many_improper_draws_are_beyond(case):
    assert audit(case, case("sample", "--tolerable", 10_000, "--confidence", 0.9), 9)["conclusions"] == ["beyond"]


def test_a_second_stage_settles_it_once_and_can_be_repeated_from_the_report(case):
    first = case("sample", "--tolerable", 10_000)
    assert "Give N" in case.refused("sample")  # its audits are still to be made
    assert audit(case, first, 1)["conclusions"] == ["not yet shown"]
    assert "The plan allows a second stage" in case("status")
    assert audit(case, case("sample"))["conclusions"] == ["within"]
    case.refused("sample")
    draws = case.report()["sample_draws"]
    points = [
        int(hashlib.sha256(f"3:{draw}".encode()).hexdigest()[:12], 16) / 16**12 for draw in range(1, len(draws) + 1)
    ]
    assert [draw["transaction_id"] for draw in draws] == [f"T{int(1000 * point)}" for point in points]
    assert len(draws) == 29 + case.case.casework.samples[0].plan.second_size


def test_transactions_added_later_have_a_sample_of_their_own(case):
    before = audit(case, case("sample", 20))["sample_estimate"]
    case("add", case.file(HEAD + "".join(f"N{at},2026-02-15,Roads,S{at},50\n" for at in range(10))), "--yes")
    printed = case("sample", 3)
    assert {line[0] for line in printed.splitlines()[1:]} == {"N"}
    assert audit(case, printed, 3)["total_estimate"]["value"] == 500
    report = case.report()
    assert (report["sample_estimate"]["high"], len(report["sample_draws_2"])) == (
        pytest.approx(before["high"] + 500),
        3,
    )
    assert "each with 90% confidence" in case("status")


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (["--tolerable", 0.05], "is a sum of money"),
        (["--tolerable", 200_000], "under the 100,000.00 sampled"),
        (["--tolerable", 5000, "--expected", 5000], "under the tolerable"),
        (["--tolerable", 500], "would cost"),
        ([10, "--confidence", 0.8], "0.9, 0.95 or 0.99"),
        ([10, "--expected", 5], "give --tolerable too"),
    ],
)
def test_a_plan_that_cannot_be_carried_out(case, options, words):
    assert words in case.refused("sample", *options)


def test_rounding_never_takes_a_bound_past_the_sum_that_it_is_within(case):
    audit(case, case("sample", "--tolerable", 4951.5))
    assert "bounds of 0 to 4,951.50" in case("status")


@pytest.mark.parametrize(("found_later", "conclusion"), [(45, "not yet shown"), (51, "beyond")])
def test_a_sample_that_findings_refute_is_never_within(case, found_later, conclusion):
    printed = case("sample", 120, "--tolerable", 5000)
    assert audit(case, printed)["conclusions"] == ["within"]
    others = [name for at in range(1000) if (name := f"T{at}") not in printed.split()][:found_later]
    status = audit(case, "\n".join(["", *others]), found_later)
    confirmed = 100 * found_later
    assert status["conclusions"] == [conclusion]
    assert status["total_estimate"] == {
        "value": confirmed,
        "low": confirmed,
        "high": 100_000 - 100 * (len(printed.splitlines()) - 1),
    }
    assert "The sample gives no upper bound" in case("status")
    assert ("would stay too high" in case("status")) == (conclusion == "not yet shown")
    assert "go by the random sample" not in " ".join(outlook.expectations(case.case))


def test_one_samples_conclusion_is_not_given_for_another(case):
    audit(case, case("sample", 20), 10)
    case("add", case.file(HEAD + "".join(f"N{at},2026-02-15,Roads,S{at},100\n" for at in range(40))), "--yes")
    audit(case, case("sample", "--tolerable", 1000))
    assert conclusions_in_brief(case.case.casework).endswith("the total has no conclusion")
    assert f"sampled in log entry {case.case.casework.samples[1].number} is within" in case("status")
    audit(case, "\n".join(["", *(f"N{at}" for at in range(40) if 1001 + at not in case.case.casework.audits)]), 11)
    assert conclusions_in_brief(case.case.casework) == "Part of what was sampled: beyond what is tolerable"


def test_the_tables_size_bears_the_one_improper_draw_that_the_table_allows(case):
    printed = case("sample", "--tolerable", 5000, "--expected", 1000)
    [drawn] = case.case.casework.samples
    assert (len(drawn.rows), drawn.times_drawn[drawn.rows[0]]) == (93, 1)
    assert audit(case, printed, 1)["conclusions"] == ["within"]


def test_a_later_credit_is_named_as_left_out_and_promised_no_sample(case):
    audit(case, case("sample", 20))
    case("add", case.file(HEAD + "N1,2026-02-15,Roads,S1,-7777\nN2,2026-02-15,Roads,S2,50\n"), "--yes")
    case("record", "N2", "--verdict", "proper")
    assert "Credits added later are left out: 1 transaction worth 7,777" in case("status")
    assert "can have a sample" not in case("status")


@pytest.mark.parametrize(("improper", "conclusion"), [(1, "within"), (2, "beyond")])
def test_nothing_is_projected_once_every_transaction_has_a_verdict(desk, improper, conclusion):
    case = desk.start(HEAD + "".join(f"T{at},2026-01-15,Roads,S{at},100\n" for at in range(6)), *OPTIONS, entities="")
    case("sample", 8, "--tolerable", 150)
    status = audit(case, "\n".join(["", *(f"T{at}" for at in range(6))]), improper)
    assert (status["conclusions"], set(status["total_estimate"].values())) == ([conclusion], {100 * improper})
    assert f"the improper sum is the {improper}00.00 confirmed" in case("status")
    case("add", case.file(HEAD + "N1,2026-02-15,Roads,S1,5000\n"), "--yes")
    assert f"the improper sum is at least the {improper}00.00 confirmed" in case("status")


def test_an_inconclusive_draw_is_named_as_the_thing_to_settle(case):
    heading, first, *others = case("sample", "--tolerable", 10_000).splitlines()
    case("record", first, "--verdict", "inconclusive")
    assert audit(case, "\n".join([heading, *others]))["conclusions"] == ["not yet shown"]
    assert f"first try to settle {first}." in case("status")
    case("correct", first, "--verdict", "proper", "--reason", "Papers came")
    assert json.loads(case("status", "--json"))["conclusions"] == ["within"]


def test_a_hopeless_second_stage_is_called_so_despite_an_inconclusive_draw(case):
    heading, first, *others = case("sample", "--tolerable", 5000).splitlines()
    case("record", first, "--verdict", "inconclusive")
    audit(case, "\n".join([heading, *others]), 5)
    assert "would stay too high" in case("status")


def test_a_second_stage_that_could_reach_every_transaction_is_not_hopeless(desk):
    case = desk.start(HEAD + "".join(f"T{at},2026-01-15,Roads,S{at},100\n" for at in range(20)), *OPTIONS, entities="")
    assert audit(case, case("sample", "--tolerable", 250), 2)["conclusions"] == ["not yet shown"]
    assert "would stay too high" not in case("status")


def test_just_the_tolerable_sum_is_not_beyond_it(desk):
    case = desk.start(HEAD + "T0,2026-01-15,Roads,S0,100.20\nT1,2026-01-15,Roads,S1,900\n", *OPTIONS, entities="")
    case("sample", 2, "--tolerable", 100.2)
    assert audit(case, "\nT0\nT1", 1)["conclusions"] == ["within"]
    assert "is within the tolerable 100.20" in case("status")


def test_what_only_the_rule_clears_does_not_make_a_total_certain(desk):
    rows = "".join(f"T{at},2026-01-15,P{at},S{at},100\n" for at in range(8))
    case = desk.start(HEAD + rows, "--default-prior", 0.1, "--seed", 3, "--budget", 20, entities="")
    case("sample", 2)
    for at in range(8):
        case("record", f"T{at}", "--source", "legitimate", "--target", "corrupt")
    assert json.loads(case("status", "--json"))["total_estimate"]["high"] == pytest.approx(800 * (1 - 0.05**0.5))
