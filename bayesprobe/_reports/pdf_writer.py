"""PDF, set by Typst. The report goes in as JSON, so none of it is ever read as markup."""

import json
import re
from pathlib import Path
from typing import Any

import typst

from bayesprobe._reports.model import Report, Written
from bayesprobe._reports.printed import printed

TEMPLATE = Path(__file__).parent / "templates" / "report.typ"
USE_SYSTEM_FONTS = True
_NO_GLYPH = re.compile("[\x00-\x09\x0b-\x1f\x7f-\x9f\ufeff\ufffe\uffff]")
_SPECIMEN = b'#set text(font: "Libertinus Serif")\n#sys.inputs.text'


def write_pdf(report: Report) -> Written:
    content = _printable(printed(report))
    warnings = content["warnings"] = _font_warnings(content)
    inputs = {"report": json.dumps(content, ensure_ascii=False)}
    return Written(typst.compile(str(TEMPLATE), sys_inputs=inputs, ignore_system_fonts=not USE_SYSTEM_FONTS), warnings)


def font_warnings(report: Report) -> tuple[str, ...]:
    return _font_warnings(_printable(printed(report)))


def _font_warnings(content: dict[str, Any]) -> tuple[str, ...]:
    """PDF/A forbids a character that no font has, so setting a specimen to that standard finds one."""
    specimen = " ".join(sorted(c for c in set(json.dumps(content, ensure_ascii=False)) if not c.isascii()))
    try:
        typst.compile(
            _SPECIMEN, sys_inputs={"text": specimen}, pdf_standards="a-2b", ignore_system_fonts=not USE_SYSTEM_FONTS
        )
    except typst.TypstError:
        return (
            "No font on this computer can draw some characters in this case, so the PDF shows them as boxes. "
            "Install a font for that script (the Noto fonts cover nearly all), or use the HTML or Excel report.",
        )
    return ()


def _printable(content: Any) -> Any:
    if isinstance(content, dict):
        return {key: _printable(value) for key, value in content.items()}
    if isinstance(content, list | tuple):
        return list(map(_printable, content))
    return _NO_GLYPH.sub(" ", content) if isinstance(content, str) else content
