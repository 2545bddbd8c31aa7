"""A watch list names firms as corrupt, so a wrong match is the worst fault that the product can have."""

import random
import string

import openpyxl
import pytest
from rapidfuzz import fuzz

from bayesprobe import Model
from bayesprobe._cases.parts import Inputs
from bayesprobe._changes.watch_list import load_watch_list
from bayesprobe._network import near_names
from tests.support import CORRUPT, LEGITIMATE, LOCAL, audit, ledger_of

LEDGER = "id,payer,payee,amount\n" + "".join(
    f"T{at},900,{payee},100\n" for at, payee in enumerate([*"1234567", "V8", "009"])
)
NAMES = """entity,prior,name
900,.1,Roads
1,.1,Alder Works
2,.1,Birch Supply
3,.1,Quillon Imports Ltd
4,.1,Sorrel Paving Inc
5,.1,John Smith
6,.1,Smith Ltd
7,.1,Martin James
V8,.1,Teasel GmbH
009,.1,Umber plc
"""


def entered(desk, listed, *options):
    """The ids that the list enters as corrupt, and what the command said."""
    said = desk("watchlist", listed, "--source", "A list", "--corrupt", *options)
    case = desk.case
    return set(case.ledger.entities["entity"][case.state.corrupt]), said


@pytest.fixture
def numbered(desk):
    return desk.start(LEDGER, entities=NAMES)


@pytest.mark.parametrize(
    ("content", "sure", "doubtful", "names_read"),
    [
        ("No,Firm Name,Country\n1,Quillon Imports Ltd,UK\n2,Sorrel Paving Inc,US\n", "3 4", "", 2),
        ("id,name\n1,Quillon Imports Limited\n2,Nobody Known\n", "3", "", 2),
        ("Vendor No;Bezeichnung\n1;Quillon Imports Ltd\n2;Birch Supply\n", "2 3", "", 2),
        ("Date listed,Firm Name\n2026-01-01,Quillon Imports Ltd\n2026-02-01,Other Firm\n", "3", "", 2),
        ("Debarred firms, 2026\n\nRef,Company,Reported by\nD-1,SORREL PAVING,Roads\n", "4", "", 1),
        ("1,Quillon Imports Ltd,UK\n2,Sorrel Paving Inc,US\n", "3 4", "", 2),
        ("2026-01-01,bid rigging in a tender,Quillon Imports Ltd\n2026-01-02,false invoices,Other Firm\n", "3", "", 2),
        ("Quillon Imports Ltd\n1\nSorrel Paving Inc\n", "3 4", "1", 3),
        ("Quillon Imports Ltd\nSmith, John\nSorrel Paving, Inc.\n", "3 4 5", "6", 3),
        ("Name\nSmith, John\nQuillon Imports Ltd\n", "3 5", "6", 2),
        ('Name,Country\n"SMITH, John",UK\n', "5", "6", 1),
        ("Smith,John\nDoe,Jane\n", "5", "6", 2),
        ("Surname,First name\nSmith,John\nJames,Tom\n", "5", "", 2),
        ("Name,Aliases\nZed Holdings,Zed Co; Quillon Imports\nYew Ltd,Teasel\n", "3", "V8", 2),
        ("Name,AKA 1,AKA 2\nZed Holdings,,Birch Supply\n", "2", "", 1),
        ("Name\nZed Holdings (a.k.a. Birch Supply)\nSorrel Paving Inc t/a Sorrels\n", "2 4", "", 2),
        ("Name\nJames Martin\nTeasel Ltd\nQuilon Imports\n", "", "3 7 V8", 3),
        ("Name 6,Name 1,Name 2\nSMITH,Peter,\nJAMES,Martin,\nQUILLON IMPORTS LTD,,\n", "3 7", "", 3),
        ("N°;Nom;Prénom\n1;Smith;John\n2;Teasel;Paul\n", "5", "", 2),
        ("Nombre;Apellidos\nTeasel;Perez Ruiz\nJohn;Smith\n", "5", "", 2),
        ("Teasel,Peter,2020-01-01\nJames,Martin,2021-01-01\nde la Cruz,Maria,2021-01-01\n", "7", "V8", 3),
        ("Soyad,Ad\nTeasel,Peter\nSmith,John\n", "5", "6 V8", 3),
        ("Name,First,Middle,Last\nBirch Supply,,,\n,John,Quincy,Smith\n", "2", "5", 2),
        ("LASTNAME,FIRSTNAME,BUSNAME\n,,BIRCH SUPPLY\nSMITH,JOHN,\n", "2 5", "", 2),
        ("Company,First Name,Last Name\nBirch Supply,John,Smith\n", "2", "5", 1),
        ("Name,Company\nPeter Pan,Birch Supply\n", "", "2", 1),
        ("Firm Name,Country\nUMBER PLC*123,UK\nTeasel,DE\n3. Birch Supply,UK\n", "009 V8 2", "", 3),
        ("Name,Remarks\nZed Holdings,DOB 1960; a.k.a. 'BIRCH SUPPLY'.\nAlder Works - see email,\n", "", "1 2", 2),
        ("Vendor No\n1\n2\n", "", "1 2", None),
        ("Supplier\n1\n9\nv8\n", "V8", "1", None),
        ("1\n2\n", "", "1 2", None),
        ("id,name\nV8,Wholly Other Ltd\n", "", "V8", 1),
    ],
)
def test_who_is_matched_and_how_surely(numbered, content, sure, doubtful, names_read):
    corrupt, said = entered(numbered, numbered.file(content))
    assert corrupt == set(sure.split())
    assert {part.partition('"')[0] for part in said.split('--accept "')[1:]} == set(doubtful.split())
    assert names_read is None or f"Read {names_read} name" in said


def test_each_match_is_shown_and_can_be_rejected(numbered):
    listed = numbered.file("No,Firm Name\n1,QUILLON IMPORTS\n2,Sorrel Paving Inc\n")
    corrupt, said = entered(numbered, listed, "--reject", 4)
    assert 'Line 2: listed as "QUILLON IMPORTS", is Quillon Imports Ltd (3).' in said
    assert (corrupt, "Alder" in said, "Birch" in said) == ({"3"}, False, False)


def test_numbers_count_once_the_analyst_says_that_they_are_this_ledgers_ids(numbered):
    corrupt, said = entered(numbered, numbered.file("Ref,Why\n1,Late\n2,Late\n9,Late\n"), "--column", "entity=Ref")
    assert (corrupt, '--accept "009"' in said) == ({"1", "2"}, True)


def test_the_column_of_names_can_be_chosen(numbered):
    listed = numbered.file("Company name,Supplier name,Partner\nAlder Works,Birch Supply,Umber plc\n")
    assert "More than one column" in numbered.refused("watchlist", listed, "--source", "A list", "--corrupt")
    assert "not a role" in numbered.refused("watchlist", listed, "--source", "x", "--corrupt", "--column", "prior=1")
    assert entered(numbered, listed, "--column", "name=2", "--column", "alias=Partner")[0] == {"2", "009"}


def test_a_workbook_with_a_title_and_serial_numbers(numbered):
    book = openpyxl.Workbook()
    for row in (["Debarred suppliers"], [], ["#", "Name of firm"], [1, "Birch Supply"], [3, "Unknown Ltd"]):
        book.active.append(row)
    book.save(numbered.folder / "list.xlsx")
    assert entered(numbered, numbered.folder / "list.xlsx")[0] == {"2"}


def test_a_name_that_two_entities_have_is_asked_about(desk):
    desk.start(LEDGER, entities=NAMES.replace("Alder Works", "Birch Supply"))
    corrupt, said = entered(desk, desk.file("Birch Supply\n"))
    assert (corrupt, said.count("2 entities have that name")) == (set(), 2)


def test_the_quick_search_of_long_lists_finds_what_comparing_every_pair_does(monkeypatch):
    luck = random.Random(0)
    words = ["".join(luck.choices(string.ascii_lowercase, k=7)) for _ in range(150)]
    known = sorted({" ".join(luck.sample(words, 2)) for _ in range(2000)})
    slips = [(name, luck.randrange(len(name))) for name in luck.sample(known, 200)]
    wanted = [name[:at] + "_" + name[at + 1 :] for name, at in slips]
    slowly = {(i, j) for i, one in enumerate(wanted) for j, other in enumerate(known) if fuzz.ratio(one, other) >= 85}
    assert set(zip(*near_names.near(wanted, known, 85)[:2], strict=True)) >= slowly
    monkeypatch.setattr(near_names, "MOST_COMPARED", 0)
    quickly = set(zip(*near_names.near(wanted, known, 85)[:2], strict=True))
    assert (quickly <= slowly, len(quickly) > 0.97 * len(slowly)) == (True, True)


def test_rows_with_no_name_are_counted_and_a_piece_of_an_untidy_name_is_offered(desk):
    desk.start(LEDGER, entities=NAMES.replace("Alder Works", "D Jones t/a Elm Cars (do not use)"))
    corrupt, said = entered(desk, desk.file("No,Name\n1,Elm Cars\n2,\n"))
    assert (corrupt, '--accept "1"' in said, "1 row has none there (line 3)" in said) == (set(), True, True)


def test_the_preview_says_so_when_a_listing_lowers_a_risk(connect):
    store, priors = connect(), [0.02] * 80 + [0.45] * 80 + [0.02]
    ledger = ledger_of(priors, [(2 * at, 2 * at + 1, 100, 1) for at in range(80)] + [(160, 0, 100, 1)])
    case = store.create("Case", Inputs(ledger), 99, LOCAL, model=Model(learn=True))
    case = case.after([audit(row, *[CORRUPT if row < 40 else LEGITIMATE] * 2) for row in range(80)])
    change = load_watch_list(case, ledger.inputs[0], [160], "A list", 0.5)
    assert case.after(change.events, change.files).state.belief[160] < case.state.belief[160]
    assert "raise" not in " ".join(change.preview)
    assert "the listing lowers the risk: e160" in change.warnings[0]
