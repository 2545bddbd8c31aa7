"""Any supported text encoding, turned into UTF-8 with one kind of line end."""

import codecs
import re
import unicodedata
from typing import NamedTuple

from bayesprobe._ingest.limits import refusal

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SAMPLE_BYTES = 4096
_CHECKED_BYTES = 200_000
_EAST_ASIAN = ("gbk", "big5", "cp932", "cp949")
_WESTERN_MARKS = "£€¥°§©®™–—‘’“”„‚…«»´·•½¼¾²³×±¡¿\xa0\xad"
_CONTROL = re.compile(rb"[\x00-\x08\x0e-\x19\x1c-\x1f]")
_NOT_UTF8 = re.compile("[\udc80-\udcff]+")
_CHOOSE = "Choose the encoding (--encoding), such as cp1251, gbk or cp932, or save the file as CSV UTF-8."


class Text(NamedTuple):
    utf8: bytes
    encoding: str
    notice: str | None = None


def to_utf8(name: str, content: bytes, encoding: str | None) -> Text:
    encoding = encoding or _marked_encoding(content)
    text = Text(_decode(name, content, encoding), encoding) if encoding else _unmarked(name, content)
    utf8 = text.utf8.removeprefix(codecs.BOM_UTF8).rstrip(b"\x1a")  # DOS programs end a file with Ctrl-Z
    if b"\r" in utf8:
        utf8 = utf8.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    return text._replace(utf8=utf8)


def _marked_encoding(content: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    # UTF-16 with no mark still gives itself away: every other byte of its header is zero.
    head = content[:64]
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 4 and min(even, odd) <= len(head) / 32:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _decode(name: str, content: bytes, encoding: str) -> bytes:
    try:
        return content.decode(encoding).encode()
    except LookupError as error:
        raise refusal(name, f'There is no text encoding called "{encoding}".', _CHOOSE) from error
    except UnicodeError as error:
        line = content.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise refusal(name, f"The text is not valid {encoding}.", _CHOOSE, line) from error


def _unmarked(name: str, content: bytes) -> Text:
    sample = content[:_SAMPLE_BYTES]
    if len(_CONTROL.findall(sample)) > max(8, len(sample) / 20):
        raise refusal(name, "This is not a text file or an Excel workbook.", "Export the table as CSV or .xlsx.")
    if content.isascii():
        return Text(content, "utf-8")
    try:
        content.decode()
    except UnicodeDecodeError as error:
        return _windows_text(name, content, error.start)
    _check_not_east_asian(name, content, "utf-8")
    return Text(content, "utf-8")


def _check_not_east_asian(name: str, content: bytes, read_as: str) -> None:
    """Refuses GBK, Big5, Shift JIS or EUC-KR. A short name in one can pass for UTF-8 or cp1252, but spells nothing."""
    lines = content[:_CHECKED_BYTES].rpartition(b"\n")[0] or content[:_CHECKED_BYTES]
    text = lines.decode("utf-8", "surrogateescape") if read_as == "utf-8" else lines.decode("cp1252", "replace")
    words = re.findall(r"[^\s,;|\"\d]*[^\x00-\x7f][^\s,;|\"\d]*", text)[:500]
    garbled = [word for word in words if _is_garbled(word, read_as)]
    fitting = [codec for codec in _EAST_ASIAN if "\ufffd" not in lines.decode(codec, "replace")]
    if fitting and len(garbled) > len(words) / 2:
        line = text.count("\n", 0, text.index(garbled[0])) + 1
        fault = f"The text looks like an East Asian encoding, such as {' or '.join(fitting)}."
        raise refusal(name, fault, _CHOOSE, line)


def _is_garbled(word: str, read_as: str) -> bool:
    high = [character for character in word if not character.isascii()]
    if read_as == "cp1252":
        has_odd_sign = any(not sign.isalpha() or sign == "ƒ" for sign in high if sign not in _WESTERN_MARKS)
        return has_odd_sign or (len(high) == len(word) > 1 and word.isalpha())
    if any(len(character.encode(errors="replace")) > 2 for character in high) or len(high) < len(word):
        return False
    scripts = {unicodedata.name(character, "UNKNOWN").split()[0] for character in high}
    return len(scripts) > 1 or bool(scripts & {"COMBINING", "MODIFIER", "UNKNOWN"})


def _windows_text(name: str, content: bytes, first_fault: int) -> Text:
    """Reads what is not valid UTF-8 as cp1252: the whole file, or only the stray bytes if most of it is valid."""
    line = content.count(b"\n", 0, first_fault) + 1
    escaped = content.decode(errors="surrogateescape")
    stray = len(content) - len(escaped.encode(errors="ignore"))
    valid = len(escaped) - len(escaped.encode("ascii", errors="ignore")) - stray
    # Western text has an accent here and there. Whole words of high bytes belong to some other alphabet.
    runs = [len(run) for run in re.findall(rb"[\x80-\x9f\xa1-\xff]+", content[first_fault : first_fault + 1_000_000])]
    foreign = sum(run for run in runs if run > 2) > sum(runs) / 2
    if foreign and valid < 2 * stray:
        raise refusal(name, "The text is not UTF-8, and does not look Western European either.", _CHOOSE, line)
    _check_not_east_asian(name, content, "cp1252" if valid < stray else "utf-8")
    if valid < stray:
        notice = f"{name} is not UTF-8, so it was read as Western European text (cp1252). Check any accented names."
        return Text(_decode(name, content, "cp1252"), "cp1252", notice)
    mended = _NOT_UTF8.sub(
        lambda run: _decode(name, run[0].encode(errors="surrogateescape"), "cp1252").decode(), escaped
    )
    notice = (
        f"{name} is UTF-8 with some Western European (cp1252) letters, first on line {line}. Each was read as such."
    )
    return Text(mended.encode(), "utf-8", notice)
