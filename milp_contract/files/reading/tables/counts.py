"""A list of edges may start with the counts of its vertices and edges, which would pass for an edge."""

from combinatorial.common.counts import counted
from milp_contract.files.reading import limits
from milp_contract.files.reading.blocks import Line, Table
from milp_contract.files.reading.columns import filled_width
from milp_contract.files.reading.draft import Draft, fault
from milp_contract.files.reading.numerals import is_count
from milp_contract.files.wording import counted_vertices

_FEW_ROWS = 4  # with fewer, a first edge often looks like the counts by chance
_AS_EDGE = "if it is an edge, give --source 1 --target 2"


def split_off(rows: Table) -> tuple[list[int], Table]:
    """Counts that cannot be an edge, since their line is not as wide as the others; and the rows below them."""
    numbers, *second = map(_numbers, rows.head(2))
    if len(rows) > 2 and len(numbers) == len(second[0]) == 1:  # a line for each count
        return numbers + second[0], rows.after(2)
    widths = _filled_widths(rows.after(1)) if numbers else set()
    if not widths or 1 in widths or len(numbers) in widths:
        return [], rows
    # A wider line may as well be the only edge with a length, or a vertex with two neighbours.
    return (numbers, rows.after(1)) if len(numbers) < max(widths) or len(rows) - 1 in numbers[1:] else ([], rows)


def _filled_widths(rows: Table) -> set[int]:
    widths = set()
    for block in rows.blocks:
        widths |= {block.width} if all(block.columns[-1]) else {filled_width(cells) for _, cells in block.rows()}
    return widths


def check(numbers: list[int], line: int, draft: Draft) -> None:
    """Hold the counts against the edges that were read below them."""
    labels, rows = _labels(draft), len(draft.edges)
    if len(numbers) == 3 and numbers[0] == numbers[1]:  # the size of a sparse matrix
        numbers = numbers[1:]
    readings = [(numbers[0], numbers[1]), (numbers[1], numbers[0])] if len(numbers) > 1 else []
    if numbers == [rows]:
        draft.notes.append(f"line {line} was read as the count of edges")
    elif len(numbers) == 1 and numbers[0] >= len(labels):
        _declare(numbers[0], "the count of vertices", line, draft)
    elif fitting := [n for n, m in readings if rows in (m, 2 * m) and n >= len(labels)]:
        _declare(fitting[0], "the counts of vertices and edges", line, draft)
    else:
        found = f"{counted(rows, 'row')} on {counted_vertices(len(labels))}"
        follow = "follows" if rows == 1 else "follow"
        raise fault(
            line,
            f"{' '.join(map(str, numbers))!r} looks like a line of counts, but {found} {follow}: "
            "is the file cut short? Mend or delete the line. If it is an edge, give it as many cells as the others",
        )


def take_from_first_edge(first_row: Line, draft: Draft) -> None:
    """A first line that is as wide as the others is the counts only if both fit."""
    numbers, rows = _numbers(first_row), len(draft.edges) - 1
    if len(numbers) < 2 or not rows:
        return
    line, (n, m) = first_row[0], numbers[:2]
    if len(numbers) == 3 and n == m and numbers[2] == rows:  # the size of a sparse matrix
        m = rows
    if rows not in (m, 2 * m, n) and (m <= n + 1 or abs(n - len(draft.edges.labels)) > 2):
        return
    labels = set(map(str, draft.edges.labels_after_first_edge()))
    are_numbered_to_n = _first_number(labels, n) is not None
    is_m_a_vertex = str(m) in labels
    has_n_vertices = n == len(labels) and (are_numbered_to_n or not (is_m_a_vertex or str(n) in labels))
    could_fit = has_n_vertices or (are_numbered_to_n and rows >= _FEW_ROWS)
    is_like_an_edge = len(numbers) > 2 and (is_m_a_vertex or rows < _FEW_ROWS)
    doubt = f"'{n} {m}' looks like the counts of vertices and edges, but"
    is_both_ways = rows == 2 * m and draft.edges.count_pairs(start=1) == m
    if (rows == m or is_both_ways) and could_fit and not is_like_an_edge:
        if not has_n_vertices and m < n and str(n) in labels and not is_m_a_vertex:
            raise fault(line, f"{doubt} could be the only edge of vertex {m}: delete the line, or {_AS_EDGE}")
        draft.edges.drop_first()
        _declare(n, "the counts of vertices and edges", line, draft, f" ({_AS_EDGE})")
    elif rows >= _FEW_ROWS and has_n_vertices and are_numbered_to_n and m > n + 1 and len(numbers) == 2:
        raise fault(line, f"{doubt} {counted(rows, 'row')} follow: mend the line, or {_AS_EDGE}")
    elif (rows in (m, 2 * m) and (has_n_vertices or are_numbered_to_n)) or (rows == n and m == len(labels)):
        draft.warnings.append(f"line {line} was read as an edge: if it holds the counts, delete it")


def _declare(vertices: int, what: str, line: int, draft: Draft, advice: str = "") -> None:
    """Numbered vertices that no edge mentions exist too."""
    labels = _labels(draft)
    draft.notes.append(f"line {line} was read as {what}{advice}")
    if vertices > len(labels) and (first := _first_number(labels, vertices)) is not None:
        limits.check_vertices(vertices)
        draft.vertices.update((str(v), {}) for v in range(first, first + vertices))


def _first_number(labels: set[str], vertices: int) -> int | None:
    """0 or 1, if so many vertices that are numbered from there include all the labels."""
    if not all(is_count(label) and label == str(int(label)) for label in labels):
        return None
    first = 0 if "0" in labels else 1
    return first if max(map(int, labels)) < first + vertices else None


def _labels(draft: Draft) -> set[str]:
    return set(map(str, draft.edges.labels))


def _numbers(row: Line) -> list[int]:
    """The counts that a row could hold: up to three whole numbers, and nothing else."""
    _, cells = row
    cells = cells[: filled_width(cells)]
    return list(map(int, cells)) if len(cells) <= 3 and all(map(is_count, cells)) else []
