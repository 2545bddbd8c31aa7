"""Sets the PDF in a process of its own, since Typst never gives back its memory. JSON comes in, and the PDF goes out.

It is run by its path and imports nothing of BayesProbe's, so that it starts at once.
"""

import sys
from pathlib import Path

import typst

LONGEST_TAGGED = 500_000  # characters. Tags help screen readers, but make a long PDF much slower and larger.

if __name__ == "__main__":
    template = str(Path(__file__).parent / "templates" / "report.typ")
    report = sys.stdin.buffer.read().decode()
    without_fonts = "--no-system-fonts" in sys.argv
    is_tagged = len(report) < LONGEST_TAGGED
    pdf = typst.compile(template, sys_inputs={"report": report}, ignore_system_fonts=without_fonts, pdf_tags=is_tagged)
    sys.stdout.buffer.write(pdf)
