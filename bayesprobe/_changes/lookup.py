"""Finding a case's entities by the ids in a later file."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from bayesprobe._errors import AuditError
from bayesprobe._ingest import settings
from bayesprobe._network.graph import Indices
from bayesprobe._network.ledger import Ledger


def entities_named(ledger: Ledger, ids: pa.Array | pa.ChunkedArray, match_zeros: bool = False) -> Indices:
    """Each id's entity, or -1. As within one file, letter case counts only where the case has both spellings."""
    known = ledger.entity_ids
    found = [pc.index_in(ids, value_set=known), pc.index_in(pc.utf8_lower(ids), value_set=pc.utf8_lower(known))]
    if match_zeros or settings.recalled(ledger.settings).options.match_zeros:
        found.append(pc.index_in(pc.utf8_ltrim(ids, "0"), value_set=pc.utf8_ltrim(known, "0")))
    return np.array(pc.coalesce(*found, -1), np.intp)


def entity_named(ledger: Ledger, entity_id: str) -> int:
    entity = int(entities_named(ledger, pa.array([entity_id.encode(errors="replace").decode()], pa.large_string()))[0])
    if entity < 0:
        raise AuditError(f'There is no entity "{entity_id}". Give its id, as in the files.')
    return entity
