import json

import pytest

from tests.cli.test_cli import CLEAN, run


@pytest.mark.parametrize(
    ("options", "found"),
    [
        (["--verdict", "improper", "--note", "Saw the invoice"], 50),
        (["--note", "Saw the invoice"], 50),
        (["--target", "corrupt"], 50),
        (["--verdict", "improper", "--cost", 1], 50),
        (["--improper-amount", 70], 70),
        (["--verdict", "improper", "--improper-amount", 15_000], 15_000),
        (["--verdict", "proper"], 0),
        (["--verdict", "none", "--target", "legitimate"], 0),
    ],
)
def test_a_correction_keeps_what_it_does_not_give(options, found):
    run("new", "Q", *CLEAN, "--budget", 9)
    run("record", "Q", "T3", "--verdict", "improper", "--improper-amount", 50)
    run("correct", "Q", "T3", *options, "--reason", "A slip")
    assert json.loads(run("status", "Q", "--json"))["fraud_found"] == found
