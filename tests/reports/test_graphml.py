import io
import re
from xml.etree import ElementTree

import networkx as nx

import bayesprobe
from bayesprobe._cases.parts import Inputs
from bayesprobe._reports.graphml_writer import write_graphml
from tests.support import LOCAL, file


def test_ids_are_tokens_that_stay_apart_and_each_edge_weighs_its_amount(store):
    names = ["Fox & Co", "Fox_x0020__x0026__x0020_Co", "V-001", "Müller", "a/b 😀"]
    rows = "".join(f"Us,{name},{amount},Head of unit\n" for amount, name in enumerate([*names, "V-001"], 1))
    content = file(f"source,target,amount,signed by\n{rows}")
    ledger = bayesprobe.read_network(content, default_prior=0.1, parties=["signed by"])._ledger
    written = write_graphml(store.create("Case", Inputs(ledger), 5, LOCAL))

    tokens = [each.get(key) for each in ElementTree.fromstring(written).iter() for key in ("id", "source", "attr.name")]
    assert [token for token in filter(None, tokens) if not re.fullmatch("[A-Za-zü0-9._:-]+", token)] == []
    graph = nx.read_graphml(io.BytesIO(written))
    assert {entity for _, entity in graph.nodes(data="entity")} == {"Us", "Head of unit", *names}
    assert (graph.degree("V-001", weight="weight"), graph.degree("Müller", weight="weight")) == (3 + 6, 4)
