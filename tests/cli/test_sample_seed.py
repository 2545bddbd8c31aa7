import hashlib
import json

import pytest

from tests.cli.test_cli import run


@pytest.fixture
def drawn(tmp_path):
    ledger = tmp_path / "ledger.csv"
    ledger.write_text("id,payer,payee,amount\n" + "".join(f"T{row},Roads,V{row % 9},1\n" for row in range(1000)))

    def draw(name, *options):
        run("new", name, ledger, "--default-prior", 0.05, "--budget", 9, *options)
        return run("sample", name, 6).splitlines()[1:]

    return draw


def test_nobody_can_know_the_sample_beforehand_but_anyone_can_check_it(drawn, tmp_path):
    first = drawn("A")
    assert first != drawn("B")
    run("export", "A", tmp_path / "report.json")
    report = (tmp_path / "report.json").read_text()
    seed = json.loads(report)["log"][1]["details"].split()[-1].rstrip(".")
    points = (int(hashlib.sha256(f"{seed}:{draw}".encode()).hexdigest()[:12], 16) / 16**12 for draw in range(1, 7))
    assert first == list(dict.fromkeys(f"T{int(1000 * point)}" for point in points))
    assert "nobody could know the draws beforehand" in report


@pytest.mark.parametrize("seed", [0, 7])
def test_a_seed_that_was_given_repeats_the_sample(drawn, seed):
    assert drawn("A", "--seed", seed) == drawn("B", "--seed", seed)
