"""A network, as programs see it."""

import pandas as pd

from bayesprobe._flags import flag_table, flagged_transactions
from bayesprobe._network.ledger import Ledger


class Network:
    """Transactions between entities, each entity with a prior. Made by `read_network`."""

    def __init__(self, _ledger: Ledger) -> None:
        self._ledger = _ledger

    @property
    def transactions(self) -> pd.DataFrame:
        """In file order: transaction_id, source, target, amount, cost, then the file's other columns."""
        return self._ledger.transactions.copy(deep=False)

    @property
    def entities(self) -> pd.DataFrame:
        """entity, prior, then the file's other columns."""
        return self._ledger.entities.copy(deep=False)

    @property
    def notices(self) -> list[str]:
        """Everything that was assumed, changed or skipped."""
        return [notice.text for notice in self._ledger.notices]

    @property
    def red_flags(self) -> pd.DataFrame:
        """entity, flag, detail: leads from the ledger itself, whether or not the priors came from them."""
        return flag_table(self._ledger)

    @property
    def flagged_transactions(self) -> pd.DataFrame:
        """transaction_id, flag, detail: the transactions behind those leads. Of a duplicate pair, the later one."""
        return flagged_transactions(self._ledger)

    def __repr__(self) -> str:
        graph = self._ledger.graph
        return f"<Network of {graph.row_count:,} transactions and {graph.entity_count:,} entities>"
