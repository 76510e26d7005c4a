"""Matrix Market: a square matrix, whose entry (i, j) is the length of an edge. scipy's parser rounds."""

import re
from collections.abc import Iterator

from combinatorial.common.counts import counted
from combinatorial.common.errors import InputError, shown
from milp_contract.files.reading.decoding import Source
from milp_contract.files.reading.draft import Draft, check_complete, declared_edges, fault, whole
from milp_contract.files.reading.numerals import is_zero

_BANNER = re.compile(r"%+\s*matrixmarket\b", re.IGNORECASE)
_VALUE_COUNT = {"pattern": 0, "integer": 1, "unsigned-integer": 1, "real": 1, "double": 1, "complex": 2}
_FIRST_ROW = {"general": None, "symmetric": 0, "hermitian": 0, "skew-symmetric": 1}  # stored, below the diagonal

Lines = Iterator[tuple[int, str]]


def recognises(source: Source) -> bool:
    return bool(_BANNER.match(source.first_line()))


def parse(source: Source, draft: Draft) -> None:
    number, banner = next(source.lines())
    words = _BANNER.sub("", banner).lower().split() if recognises(source) else []
    match words:
        case ["matrix", "coordinate" | "array" as layout, kind, symmetry] if (
            kind in _VALUE_COUNT and symmetry in _FIRST_ROW
        ):
            pass
        case _:
            raise fault(
                number, f"expected '%%MatrixMarket matrix coordinate real general' or the like: {shown(banner)}"
            )
    if kind == "complex" and draft.weight is not None:
        raise fault(number, "complex entries are not lengths: use --unit to read only the pattern")
    lines = source.lines(("%",))
    number, line = next(lines, (number, ""))
    size = line.split()
    if len(size) != (3 if layout == "coordinate" else 2):
        raise fault(number, f"expected the size of the matrix, not {shown(line)}")
    draft.number_vertices(size[0], number)
    if whole(size[1], "the number of columns", number) != draft.numbered:
        raise fault(number, f"the matrix is {size[0]} × {size[1]}, and only a square one is a graph: list its edges")
    draft.unnamed_title = "the entries"
    if layout == "coordinate":
        _read_coordinates(lines, declared_edges(size[2], number), _VALUE_COUNT[kind], draft)
    else:
        _read_array(lines, _FIRST_ROW[symmetry], _VALUE_COUNT[kind] or 1, draft)
    if symmetry == "skew-symmetric" and draft.weight is not None:
        for u, v, number, value, _ in draft.edges:
            if value is not None and not is_zero(value):
                raise fault(
                    number, f"the matrix is skew-symmetric, so ({u}, {v}) or ({v}, {u}) is negative: use --unit"
                )


def _read_coordinates(lines: Lines, declared: int, values: int, draft: Draft) -> None:
    for number, line in lines:
        fields = line.split()
        if len(fields) != 2 + values:
            raise fault(number, f"the first line calls for {2 + values} numbers in an entry, not {shown(line)}")
        draft.add_edge(draft.vertex(fields[0], number), draft.vertex(fields[1], number), number, *fields[2:3])
    check_complete(len(draft.edges), declared, "entry", "entries")
    if len(draft.edges) > declared:
        raise InputError(f"it declares {counted(declared, 'entry', 'entries')} but holds {len(draft.edges):,}")


def _read_array(lines: Lines, first_row: int | None, values: int, draft: Draft) -> None:
    """Column by column. A zero is no edge."""
    n = draft.numbered
    declared = n * n if first_row is None else n * (n + 1 - 2 * first_row) // 2
    places = ((i, j) for j in range(1, n + 1) for i in range(1 if first_row is None else j + first_row, n + 1))
    found = 0
    for number, line in lines:
        fields = line.split()
        for start in range(0, len(fields), values):
            if found == declared:
                raise fault(number, f"there is more than the {counted(declared, 'entry', 'entries')} of the matrix")
            found, (i, j) = found + 1, next(places)
            if not all(map(is_zero, fields[start : start + values])):
                draft.add_edge(i, j, number, fields[start])
    check_complete(found, declared, "entry", "entries")
