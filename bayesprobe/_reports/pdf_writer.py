"""PDF, set by Typst. The report goes in as JSON, so none of it is ever read as markup."""

import json
import logging
import re
import subprocess
import sys
from pathlib import Path
from typing import Any

import typst

from bayesprobe._errors import BayesProbeError
from bayesprobe._reports.model import Report, Written
from bayesprobe._reports.printed import printed

TYPESETTER = Path(__file__).with_name("typeset.py")
USE_SYSTEM_FONTS = True
_NO_GLYPH = re.compile("[\x00-\x09\x0b-\x1f\x7f-\x9f\ufeff\ufffe\uffff]")
_SPECIMEN = b'#set text(font: "Libertinus Serif")\n#sys.inputs.text'


def write_pdf(report: Report) -> Written:
    content = _printable(printed(report))
    warnings = _font_warnings(content)
    content["warnings"] += warnings
    command = [sys.executable, "-P", str(TYPESETTER), *([] if USE_SYSTEM_FONTS else ["--no-system-fonts"])]
    result = subprocess.run(command, input=json.dumps(content, ensure_ascii=False).encode(), capture_output=True)
    if result.returncode:
        logging.getLogger("bayesprobe").error("Typst failed: %s", result.stderr.decode(errors="replace")[-2000:])
        raise BayesProbeError("The PDF could not be made, perhaps for lack of memory. The other formats hold the same.")
    return Written(result.stdout, warnings)


def _font_warnings(content: dict[str, Any]) -> tuple[str, ...]:
    """A warning, if no font has some character. PDF/A forbids those, so a specimen set to that standard finds them."""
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
