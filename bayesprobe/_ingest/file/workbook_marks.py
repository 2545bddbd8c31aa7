"""What a worksheet's cells show that their stored values do not: errors, currencies, percentages and zeros."""

import re
import zipfile
from collections.abc import Iterator
from typing import NamedTuple
from xml.etree import ElementTree

from xlsxwriter.utility import xl_col_to_name

from bayesprobe._ingest.values.currencies import currency_of

UNCALCULATED = "#UNCALCULATED"
_PIECE_BYTES = 8_000_000
_CELL = re.compile(rb"<(?:\w+:)?c\s([^>]*)(?<!/)>(.*?)</(?:\w+:)?c>", re.DOTALL)
_VALUE = re.compile(rb"<(?:\w+:)?v>([^<]+)<")
_FORMULA = re.compile(rb"<(?:\w+:)?f[\s>/]")
_PLACE = re.compile(rb"""\br=["']([A-Za-z]+)(\d+)""")
_ROW_NUMBER = re.compile(rb"""\br=["'](\d+)""")
_ROW_OR_CELL = re.compile(rb"(<(?:\w+:)?(row|c))((?:[\s/][^>]*)?)>")
_UNPLACED_CELL = re.compile(rb"<(?:\w+:)?c(?=[\s>/])(?![^>]*\br=)")
LONG_NUMBER = re.compile(rb"\d{16,}")  # more digits than floating point keeps, as in an account number
_LONG_VALUE = re.compile(rb"v>\d{16}")
_SHARED_TEXT = re.compile(rb"<(?:\w+:)?si[\s>/]")
_SHARED_USE = re.compile(rb"""\bt=["']s["'][^>]*>\s*<(?:\w+:)?v>(\d+)<""")
_STYLE = re.compile(rb"""\bs=["'](\d+)""")
_TYPE = re.compile(rb"""\bt=["'](\w+)""")
_BUILT_IN_FORMATS: dict[str | None, str] = {"9": "0%", "10": "0.00%"}
Place = tuple[int, int]  # a cell's row and column, counted from 0
Merged = tuple[Place, Place]  # its first cell and its last


class Mark(NamedTuple):
    text: str = ""  # shown in place of the value
    currency: str = ""
    digits: int = 0  # padded with zeros to this many
    is_percent: bool = False


def column_number(letters: bytes) -> int:
    return sum((letter - ord("A") + 1) * 26**place for place, letter in enumerate(reversed(letters.upper())))


def pieces(archive: zipfile.ZipFile, member: str) -> Iterator[bytes]:
    """A member in pieces that end between rows where they can."""
    with archive.open(member) as stream:
        rest = b""
        while piece := stream.read(_PIECE_BYTES):
            whole, end, after = (rest + piece).rpartition(b"row>")
            rest = after if end else after[-200:]
            yield whole + end if end else after
        yield rest


def placed_pieces(archive: zipfile.ZipFile, member: str) -> Iterator[bytes]:
    """A member's pieces, with every cell given its reference. Some tools leave those out, as the order implies them."""
    if not any(map(_UNPLACED_CELL.search, pieces(archive, member))):
        yield from pieces(archive, member)
        return
    row = column = 0

    def placed(tag: re.Match[bytes]) -> bytes:
        nonlocal row, column
        if tag[2] == b"row":
            number = _ROW_NUMBER.search(tag[3])
            row = int(number[1]) if number else row + 1
            column = 0
            return tag[0]
        place = _PLACE.search(tag[3])
        column = column_number(place[1]) if place else column + 1
        return tag[0] if place else b'%s r="%s%d"%s>' % (tag[1], xl_col_to_name(column - 1).encode(), row, tag[3])

    for piece in pieces(archive, member):
        yield _ROW_OR_CELL.sub(placed, piece)


def shared_text_size(archive: zipfile.ZipFile, cells: int, most: int) -> int:
    """How many bytes the cells' text would take, since a long text can be stored once for a million cells.

    It is only counted if it could be above `most`.
    """
    member = next((name for name in archive.namelist() if name.lower().endswith("sharedstrings.xml")), None)
    lengths = [len(each) for each in _SHARED_TEXT.split(archive.read(member))[1:]] if member else []
    if max(lengths, default=0) * cells <= most:
        return 0
    uses = (
        int(at) for name in archive.namelist() for piece in pieces(archive, name) for at in _SHARED_USE.findall(piece)
    )
    return sum(lengths[at] for at in uses if at < len(lengths))


def marks(archive: zipfile.ZipFile, sheet: str) -> Iterator[tuple[Place, Mark]]:
    """Each cell that shows something which its value does not."""
    styles = _styles(archive)
    for piece in placed_pieces(archive, _member_of(archive, sheet)):
        if not styles and not _may_have_special_values(piece):
            continue
        for attributes, inside in _CELL.findall(piece):
            if (mark := _mark_of_cell(attributes, inside, styles)) is None:
                continue
            if place := _PLACE.search(attributes):
                yield (int(place[2]) - 1, column_number(place[1]) - 1), mark


def _may_have_special_values(piece: bytes) -> bool:
    return bool(_FORMULA.search(piece) or b't="e"' in piece or _LONG_VALUE.search(piece))


def _mark_of_cell(attributes: bytes, inside: bytes, styles: dict[int, Mark]) -> Mark | None:
    typed = _TYPE.search(attributes)
    kind = typed[1] if typed else b"n"  # a number
    if value := _VALUE.search(inside):
        if kind == b"e" or (kind == b"n" and LONG_NUMBER.fullmatch(value[1])):
            return Mark(value[1].decode())
    elif kind != b"str" and _FORMULA.search(inside):
        return Mark(UNCALCULATED)
    style = _STYLE.search(attributes)
    return styles.get(int(style[1])) if style else None


def _member_of(archive: zipfile.ZipFile, sheet: str) -> str:
    book = ElementTree.fromstring(archive.read("xl/workbook.xml"))
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    listed = next(each for each in book.iterfind(".//{*}sheet") if each.get("name") == sheet)
    link_id = next(value for name, value in listed.attrib.items() if name.endswith("}id"))
    target = next(link.attrib["Target"] for link in links if link.get("Id") == link_id)
    return target[1:] if target.startswith("/") else f"xl/{target}"


def _styles(archive: zipfile.ZipFile) -> dict[int, Mark]:
    if "xl/styles.xml" not in archive.namelist():
        return {}
    root = ElementTree.fromstring(archive.read("xl/styles.xml"))
    codes = {each.get("numFmtId"): each.get("formatCode", "") for each in root.iterfind("{*}numFmts/{*}numFmt")}
    codes = _BUILT_IN_FORMATS | codes
    by_style = (_mark_of_format(codes.get(style.get("numFmtId"), "")) for style in root.iterfind("{*}cellXfs/{*}xf"))
    return {index: mark for index, mark in enumerate(by_style) if mark}


def _mark_of_format(code: str) -> Mark | None:
    if re.fullmatch("00+", code):
        return Mark(digits=len(code))
    if "%" in re.sub(r'"[^"]*"|\\.', "", code):
        return Mark(is_percent=True)
    # [$€-407] names a currency and a locale; [$-409] only a locale.
    words = re.findall(r'\[\$([^\]-]*)[^\]]*\]|"([^"]*)"|([$€£¥₹])', code)
    currency = next(filter(None, (currency_of("".join(word)) for word in words if any(word))), None)
    return Mark(currency=currency) if currency else None
