"""Lines that break the rules of CSV quoting, yet can mean only one thing."""

import re


def split_loosely(line: str, mark: str) -> list[str] | None:
    """The cells, allowing padding after a closing quote and a bare cell like `"Big" Co`. None for any other quote."""
    mark = re.escape(mark)
    text = f'[^"{mark}]'
    cell = re.compile(
        f' *+(?:"(?P<quoted>(?:[^"]|"")*+)" *+|(?P<bare>(?:"{text}*+"{text}++)++|(?!")[^{mark}]*+))(?P<end>{mark}|\\Z)'
    )
    line = line.rstrip("\n")
    cells = []
    at = 0
    while match := cell.match(line, at):
        cells.append(match["bare"] if match["quoted"] is None else match["quoted"].replace('""', '"'))
        if not match["end"]:
            return cells
        at = match.end()
    return None
