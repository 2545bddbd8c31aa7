"""Which of a case's entities a watch list names, and how surely."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from rapidfuzz import fuzz

from bayesprobe._cases.case import Case
from bayesprobe._changes.lookup import entities_named
from bayesprobe._ingest.listed_names import Name
from bayesprobe._ingest.text_columns import text_array
from bayesprobe._ingest.watch_list import Listing, WatchList
from bayesprobe._network import names
from bayesprobe._network.ledger import Ledger
from bayesprobe._network.near_names import in_word_order, near
from bayesprobe._numbers import counted

DOUBTFUL_FROM = 85  # likeness, out of 100
MOST_FOR_EACH_NAME = 3
_BETWEEN_PIECES = r"(?i)[()]| - | (?:t/a|d/?b/?a|trading as) "


class Match(NamedTuple):
    entity: int  # the id that was matched, even if it is merged into another
    listed_as: str
    line: int
    doubt: str = ""  # why it needs the analyst's word; empty for a sure match

    def in_words(self, ledger: Ledger) -> str:
        verb, why = ("may be", f": {self.doubt}") if self.doubt else ("is", "")
        words = f'Line {self.line}: listed as "{self.listed_as}", {verb} {ledger.label_with_id(self.entity)}{why}'
        return words.removesuffix(".") + "."


class Matches(NamedTuple):
    found: list[Match]  # one for each entity, the sure ones first
    summary: str
    notices: list[str]


def find_matches(case: Case, listed: WatchList) -> Matches:
    matcher = _Matcher(case, listed)
    best: dict[int, Match] = {}
    for match in sorted([*matcher.by_id(), *matcher.by_name()], key=lambda each: (bool(each.doubt), each.line)):
        best.setdefault(match.entity, match)
    sure = sum(not match.doubt for match in best.values())
    found = counted(sure, "entity matches", "entities match")
    more = f", and {len(best) - sure:,} more may" if len(best) > sure else ""
    return Matches(list(best.values()), f"{listed.summary} {found}{more}.", matcher.notices())


class _Matcher:
    def __init__(self, case: Case, listed: WatchList) -> None:
        self._ledger = case.casework.footing.as_written
        self._merges = case.casework.footing.merges
        self._listed = listed
        self._known = self._ledger.derived(_known_names)
        self._settled_lines: set[int] = set()  # by an id that the analyst vouched for
        self._other_names: list[Match] = []  # the id fits, but the name beside it does not

    def by_id(self) -> Iterator[Match]:
        listings = [listing for listing in self._listed.listings if listing.entity_id]
        if not listings:
            return
        ids = text_array([listing.entity_id for listing in listings])
        exact = entities_named(self._ledger, ids).tolist()
        unpadded = pc.index_in(pc.utf8_ltrim(ids, "0"), value_set=pc.utf8_ltrim(self._ledger.entity_ids, "0"))
        for listing, entity, padded in zip(listings, exact, unpadded.to_pylist(), strict=True):
            if entity >= 0:
                yield from self._with_id(listing, entity)
            elif padded is not None and (self._listed.has_ledgers_ids or not listing.names):
                yield Match(padded, listing.written, listing.line, "the ids differ in their leading zeros")

    def _with_id(self, listing: Listing, entity: int) -> Iterator[Match]:
        """The match, if any, for a listing that has this entity's id. The name beside the id decides how sure it is."""
        match = Match(entity, listing.written, listing.line)
        is_number = not _has_letters(listing.entity_id)
        wanted = names.plain(text_array([name.text for name in listing.names])).to_pylist() if listing.names else []
        agrees = any(fuzz.token_sort_ratio(name, self._known[entity]) >= DOUBTFUL_FROM for name in wanted)
        differs = bool(wanted) and not agrees and _has_name(self._ledger, entity)
        if differs:
            self._other_names.append(match)
        if self._listed.has_ledgers_ids:
            self._settled_lines.add(listing.line)
            yield match
        elif agrees or not (is_number or differs):
            yield match
        elif not differs:
            yield match._replace(doubt=f"only the number {listing.entity_id} agrees")
        elif not is_number:
            yield match._replace(doubt="the id agrees, but the name does not")

    def by_name(self) -> Iterator[Match]:
        asked = [(listing, name) for listing in self._listed.listings for name in listing.names]
        written = text_array([name.text for _, name in asked])
        plain = names.plain(written).to_pylist()
        as_ids = entities_named(self._ledger, written).tolist()
        wanted = list(map(in_word_order, plain))
        same = self._same(wanted)
        close = self._close(plain)
        pairs = [(at, entity) for at, name in enumerate(wanted) for entity in same.get(name, ())]
        pieces = self._ledger.derived(_pieces_of_names)
        differences = _differences(self._ledger, written, pairs)
        for at, (listing, name) in enumerate(asked):
            shown = _as_listed(listing, name)
            equals = same.get(wanted[at], [])
            for entity in equals:
                doubt = self._doubt(listing, name, equals) or differences.get((at, entity), "")
                yield Match(entity, shown, listing.line, doubt)
            if as_ids[at] >= 0 and as_ids[at] not in equals:  # an id among the names
                doubt = self._doubt(listing, name, []) if _has_letters(name.text) else "only a number agrees"
                yield Match(as_ids[at], shown, listing.line, doubt)
            for entity in pieces.get(plain[at], ()):
                yield Match(entity, shown, listing.line, "a part of its name agrees")
            if not equals:
                yield from (Match(entity, shown, listing.line, "the names are alike") for entity in close[at])

    def _same(self, wanted: list[str]) -> dict[str, list[int]]:
        asked = set(filter(_has_letters, wanted))
        same = defaultdict(list)
        for entity, name in enumerate(map(in_word_order, self._known)):
            if name in asked:
                same[name].append(entity)
        return same

    def _close(self, wanted: list[str]) -> dict[int, list[int]]:
        pairs = near(wanted, self._known, DOUBTFUL_FROM)
        close = defaultdict[int, list[int]](list)
        best_first = (-pairs.likeness).argsort(kind="stable")
        for at, entity in zip(pairs.one[best_first].tolist(), pairs.other[best_first].tolist(), strict=True):
            if len(close[at]) < MOST_FOR_EACH_NAME and entity not in close[at] and _has_letters(wanted[at]):
                close[at].append(entity)
        return close

    def _doubt(self, listing: Listing, name: Name, namesakes: list[int]) -> str:
        if listing.line in self._settled_lines:
            return "the name agrees, but the id is another's"
        if len(set(map(self._merges.firm_of, namesakes))) > 1:
            return f"{len(namesakes):,} entities have that name"
        return "" if name.is_whole else f'only "{name.text}" agrees'

    def notices(self) -> list[str]:
        notices = []
        if self._other_names:
            first = self._other_names[0]
            ids = counted(len(self._other_names), "listed id")
            if self._listed.has_ledgers_ids:
                advice = f"so check the column. {first.in_words(self._ledger)}"
            else:
                advice = (
                    f"as on line {first.line}, so they may be the list's own numbering. If they are this ledger's ids, "
                    "say so (--column entity=HEADER)."
                )
            notices.append(f"The case has another name for {ids}, {advice}")
        if not any(map(_has_letters, self._known)):
            notices.append("This case has only numbers for its entities, so no name can match.")
        return notices


def _differences(ledger: Ledger, written: pa.Array, pairs: list[tuple[int, int]]) -> dict[tuple[int, int], str]:
    """What could make two firms of names that have the same words."""
    listed = written.take(pa.array([at for at, _ in pairs], pa.int64()))
    known = names.names_of(ledger).take(pa.array([entity for _, entity in pairs], pa.int64()))
    is_in_order = pc.equal(names.plain(listed), names.plain(known))
    is_inverted = pc.or_(pc.match_substring(listed, ","), pc.match_substring(known, ","))  # as in "Smith, John"
    forms = zip(names.legal_forms(listed), names.legal_forms(known), strict=True)
    found = {}
    for pair, order_fits, (one, other) in zip(pairs, pc.or_(is_in_order, is_inverted).to_pylist(), forms, strict=True):
        if not order_fits:
            found[pair] = "the words are in another order"
        elif one and other and one != other:
            found[pair] = "the legal forms differ"
    return found


def _as_listed(listing: Listing, name: Name) -> str:
    if listing.written in name.text:
        return name.text
    return listing.written if name.text in listing.written else f"{listing.written}, also {name.text}"


def _pieces_of_names(ledger: Ledger) -> dict[str, list[int]]:
    """The entities by each piece of a name like "1001 - Birch Supply", "Cedar (do not use)" or "D Jones t/a Elm"."""
    known = names.names_of(ledger)
    untidy = np.flatnonzero(np.asarray(pc.match_substring_regex(known, _BETWEEN_PIECES)))
    split = pc.split_pattern_regex(known.take(untidy), _BETWEEN_PIECES)
    entities = np.repeat(untidy, pc.list_value_length(split).to_numpy()).tolist()
    found = defaultdict(list)
    for piece, entity in zip(names.plain(pc.list_flatten(split)).to_pylist(), entities, strict=True):
        if len(piece) > 3 and _has_letters(piece):
            found[piece].append(entity)
    return {piece: each for piece, each in found.items() if len(each) <= MOST_FOR_EACH_NAME}


def _known_names(ledger: Ledger) -> list[str]:
    return ledger.derived(names.plain_names).to_pylist()


def _has_name(ledger: Ledger, entity: int) -> bool:
    return ledger.label(entity) != ledger.entity_id(entity)


def _has_letters(text: str) -> bool:
    return any(map(str.isalpha, text))
