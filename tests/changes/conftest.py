import json
from pathlib import Path

import pytest

from tests.cli.test_cli import attempt, run
from tests.support import LOCAL

JANUARY = """id,date,payer,payee,amount,description
T1,2026-01-05,Roads,S1,100,Gravel
T2,2026-01-13,Roads,S2,1200.50,Tarmac
T3,2026-01-20,Parks,S3,300,Bulbs
T4,2026-01-27,Parks,S1,40,Sand
"""
ENTITIES = """entity,name,risk
Roads,,0.5
Parks,,0.5
S1,Harbour Freight Ltd,0.1
S2,HARBOR FREIGHT LIMITED,0.3
S3,Quill & Co,0.2
"""


class Desk:
    """One case, worked from the command line."""

    def __init__(self, folder, connect):
        self.folder, self.connect = folder, connect

    def file(self, content, name="new.csv"):
        path = Path(self.folder, name)
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    def start(self, transactions=JANUARY, *options, entities=ENTITIES):
        files = [self.file(transactions, "first.csv"), *([self.file(entities, "entities.csv")] if entities else [])]
        run("new", "Q", *files, "--budget", 10, *options)
        return self

    def __call__(self, command, *arguments):
        return run(command, "Q", *arguments)

    def refused(self, command, *arguments):
        """The message, having checked that nothing was stored."""
        before, result = self.case.last_hash, attempt(command, "Q", *arguments)
        assert (result.exit_code != 0, self.case.last_hash) == (True, before)
        return result.stderr

    @property
    def case(self):
        """Rebuilt from the stored bytes alone."""
        store = self.connect()
        return store.verify(store.find("Q", LOCAL), LOCAL)

    def report(self):
        self("export", self.folder / "report.json")
        return json.loads((self.folder / "report.json").read_text())


@pytest.fixture
def desk(tmp_path, connect):
    return Desk(tmp_path, connect)
