"""Numbers as spreadsheets write them: 12,5 and 1,234.5 and 1.234,5 and 1 234,5."""

import re

from combinatorial.common.errors import shown
from milp_contract.files.reading.draft import fault
from milp_contract.files.reading.edge_rows import EdgeRows

_LONGEST_NUMBER = 4000  # characters; a longer text is refused as a length anyway
_OTHER = {".": ",", ",": "."}
_WITHOUT_DIGITS = str.maketrans("", "", "0123456789eE+-")
_SPACED = re.compile(r"[+-]?[1-9]\d{0,2}(?:[ \u00a0\u202f\u2009'\u2019]\d{3})+(?:[.,]\d*)?")
_SPELLED_WITH = {
    mark: re.compile(rf"[+-]?(?:\d*|[1-9]\d{{0,2}}(?:\{other}\d{{3}})+)(?:\{mark}\d*)?(?:[eE][+-]?\d+)?")
    for mark, other in _OTHER.items()
}


def use_decimal_points(edges: EdgeRows, mark: str | None) -> None:
    """Put the edges' lengths in plain notation. `mark` is the decimal mark, if the user has named it.

    1,234 can be read two ways. It is settled only by other lengths that show what a comma means in this column.
    """
    signs = "\0".join(filter(None, edges.values)).translate(_WITHOUT_DIGITS)
    if mark != "," and ".." not in signs and not signs.strip(".\0"):
        return
    lengths = set(filter(None, edges.values))
    readings = {text: _readings(text) for text in lengths}
    # For each sign, the decimal marks of the lengths that have that sign and only one reading.
    evidence = {
        sign: {next(iter(ways)) for text, ways in readings.items() if len(ways) == 1 and sign in text}
        for sign in _OTHER
    }
    if not any("," in text or "." not in ways for text, ways in readings.items() if ways):
        evidence["."] = {"."}

    def settled(text: str, line: int) -> str:
        ways = readings[text]
        if mark is not None and ways and mark not in ways:
            raise fault(line, f"{shown(text)} does not have {shown(mark)} as its decimal mark")
        if len(set(ways.values())) < 2:
            return next(iter(ways.values()), text)
        sign = "," if "," in text else "."
        # A sign that groups thousands leaves the other one as the decimal mark. The reverse does not follow.
        marks = {mark} if mark else evidence[sign] or evidence[_OTHER[sign]] & {sign}
        if len(marks) != 1:
            raise fault(
                line,
                f"{shown(text)} could be {ways[',']} or {ways['.']}: "
                "choose with --format decimal-comma or --format decimal-point (in Python, format=)",
            )
        return ways[next(iter(marks))]

    edges.values = [text and settled(text, line) for text, line in zip(edges.values, edges.lines, strict=True)]


def _readings(text: str) -> dict[str, str]:
    """The number in plain notation, under each decimal mark that makes it one."""
    if len(text) > _LONGEST_NUMBER:
        return {}
    if not text.isascii():
        text = re.sub(r"\d", lambda digit: str(int(digit[0])), text).replace("\uff0e", ".").replace("\u2212", "-")
    if _SPACED.fullmatch(text):
        text = re.sub(r"[^\d.,+-]", "", text)
    return {
        mark: text.replace(_OTHER[mark], "").replace(mark, ".")
        for mark, pattern in _SPELLED_WITH.items()
        if pattern.fullmatch(text) and re.search(r"\d", text)
    }
