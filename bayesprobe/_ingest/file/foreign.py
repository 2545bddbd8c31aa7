"""Formats that are not tables. Each is named for what it is, with the way out."""

import re

from bayesprobe._ingest.limits import refusal

_FROM_THE_BANK = "Download the statement as CSV or Excel instead: banks offer both beside it."
_SAMPLE_BYTES = 4000
_FORMATS = (
    (rb"OFXHEADER|<\?OFX|(<\?xml[^>]*>\s*)?(<\?OFX|<OFX>)", "an OFX or QFX bank statement", _FROM_THE_BANK),
    (rb"(?s)(?=.*^:20:)(?=.*^:(25|60F|61):)", "an MT940 bank statement", _FROM_THE_BANK),
    (rb"!Type:", "a QIF bank statement", _FROM_THE_BANK),
    (
        rb"(?is)(?=<|MIME-Version:)(?!.*<Workbook).*?<(!doctype html|html|table)[\s>]",
        "a web page (HTML), whatever its name says",
        "Open it in Excel or LibreOffice, and save it as .xlsx or CSV.",
    ),
    (rb"(?s)(?=<).*urn:iso:std:iso:20022", "an XML bank statement (ISO 20022)", _FROM_THE_BANK),
    (
        rb"<\?xml|<[A-Za-z][\w:.-]*(\s+[\w:.-]+=(\"[^\"]*\"|'[^']*'))*\s*>\s*<",
        "an XML file",
        "Export the table as CSV, or open the file in Excel and save it as .xlsx.",
    ),
    (
        rb"(\[\s*)?\{\s*\"[^\"\n]*\"\s*:|\[\s*\[",
        "a JSON file",
        "Export the table as CSV, or load it in Excel with Data, Get Data, From JSON, and save it as .xlsx.",
    ),
)


def refuse_foreign_text(name: str, utf8: bytes) -> None:
    start = utf8[:_SAMPLE_BYTES].lstrip()
    for pattern, kind, way_out in _FORMATS:
        if re.match(pattern, start, re.MULTILINE):
            raise refusal(name, f"This is {kind}, which is not read.", way_out)
