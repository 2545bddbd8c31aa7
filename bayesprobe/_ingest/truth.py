"""A truth file: which entities really are corrupt. For practice and back-tests only."""

import numpy as np
import pyarrow.compute as pc

from bayesprobe._ingest.ids import canonical
from bayesprobe._ingest.limits import refusal
from bayesprobe._ingest.options import FileOptions, ReadOptions
from bayesprobe._ingest.reading import Reading
from bayesprobe._ingest.source import Readable, load
from bayesprobe._ingest.text_columns import flags, text_array
from bayesprobe._ingest.tidy import open_sheet, read_table
from bayesprobe._network.graph import Flags
from bayesprobe._network.ledger import Ledger

_YES = ["1", "1.0", "true", "t", "yes", "y", "corrupt", "fraud"]
_NO = ["0", "0.0", "false", "f", "no", "n", "legitimate", "clean"]


def read_truth(readable: Readable, ledger: Ledger) -> Flags:
    """One flag for each of the ledger's entities. Every entity that has a transaction must be listed."""
    reading = Reading(ReadOptions())
    sheet = open_sheet(read_table(load(readable, "truth"), FileOptions(), {}), reading)
    reading.stop_at_problems()
    header = sheet.roles["corrupt"]
    answers = pc.utf8_lower(sheet.table.columns[header])
    yes, no = (flags(pc.is_in(answers, text_array(words))) for words in (_YES, _NO))
    sheet.reject(~yes & ~no, header, "{value} is neither yes nor no.", "Write 1 for corrupt and 0 for legitimate.")

    ids = canonical(sheet.table.columns[sheet.roles["entity"]])
    in_any_case = pc.index_in(pc.utf8_lower(ids), value_set=pc.utf8_lower(ledger.entity_ids))
    entity_of = pc.coalesce(pc.index_in(ids, value_set=ledger.entity_ids), in_any_case, -1).to_numpy()
    corrupt, legitimate = (np.isin(np.arange(ledger.graph.entity_count), entity_of[said]) for said in (yes, no))
    torn = (entity_of >= 0) & (corrupt & legitimate)[entity_of]
    sheet.reject(torn, sheet.roles["entity"], "{value} is listed as both corrupt and legitimate.", "Keep one row.")
    reading.stop_at_problems()
    if len(missing := np.flatnonzero(~corrupt & ~legitimate & (ledger.graph.degree > 0))):
        fault = f'{len(missing):,} of the entities are not listed, such as "{ledger.entity_id(missing[0])}".'
        raise refusal(sheet.table.name, fault, "List every entity, with 1 for corrupt and 0 for legitimate.")
    return corrupt
