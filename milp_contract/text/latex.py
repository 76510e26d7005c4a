"""Tables for a paper, in LaTeX."""

import re
from collections.abc import Iterable, Sequence

_MATHEMATICS = {
    "α": r"\alpha", "β": r"\beta", "ε": r"\varepsilon", "φ": r"\varphi", "ω": r"\omega", "ℓ": r"\ell",
    "≤": r"\leq", "≥": r"\geq", "×": r"\times", "−": "-", "∞": r"\infty", "<": "<", ">": ">", "|": "|",
}  # fmt: skip
_REPLACEMENTS = str.maketrans(
    {special: "\\" + special for special in "#$%&_{}"}
    | {sign: f"${command}$" for sign, command in _MATHEMATICS.items()}
    | {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}", "`": r"\textasciigrave{}"}
    | {'"': r"\texttt{\char34}"}  # the default font encoding has a straight quotation mark only in this font
    | {"[": "{[}", "*": "{*}"}  # at the start of a row, they would belong to the command before it
)
_BLANKS = re.compile(r"[\s\x00-\x1f\x7f-\x9f]+")
_LIGATURE = re.compile(r"([-',])(?=\1)")
_NUMBER = re.compile(r"[-−<>≤≥ ]*(\d[\d.,/e+\-– %]*|inf|∞)?|–")


class Latex(str):
    """Text that is LaTeX already, and is not escaped."""


def escaped(value: object) -> str:
    """LaTeX that prints the value's text, on one line. Scripts other than Latin need XeLaTeX or LuaLaTeX."""
    if isinstance(value, Latex):
        return value
    return _LIGATURE.sub(r"\1{}", _BLANKS.sub(" ", str(value)).translate(_REPLACEMENTS))


def tabular(
    header: Sequence[object],
    rows: Iterable[Sequence[object] | None],
    align: str | None = None,
    notes: Iterable[str] = (),
) -> str:
    """A `tabular` with the rules of the package booktabs. A row that is None is a rule, and such a cell is empty.

    `align` has a letter for each column, such as "lrr". By default numbers go to the right, and text to the left.
    `notes` are short lines below the table.
    """
    body = [None if row is None else ["" if cell is None else cell for cell in row] for row in rows]
    if align is None:
        columns = zip(header, *(row for row in body if row is not None), strict=True)
        align = "".join("r" if all(_NUMBER.fullmatch(str(cell)) for cell in cells) else "l" for _, *cells in columns)
    lines = [
        r"% needs \usepackage{booktabs}",
        rf"\begin{{tabular}}{{{align}}}",
        r"\toprule",
        *map(_line, [header, None, *body]),
        r"\bottomrule",
        *(rf"\multicolumn{{{len(header)}}}{{l}}{{\footnotesize {escaped(note)}}} \\" for note in notes),
        r"\end{tabular}",
    ]
    return "\n".join(lines) + "\n"


def _line(cells: Sequence[object] | None) -> str:
    return r"\midrule" if cells is None else " & ".join(map(escaped, cells)) + r" \\"
