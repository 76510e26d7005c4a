"""The tables of a census, for the terminal and for LaTeX."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from milp_contract.experiments.censuses.rows import CensusRow, by_result, grouped, total, worst_of
from milp_contract.text.columns import aligned
from milp_contract.text.latex import Latex, escaped, tabular

Table = list[tuple[str, ...]]  # the headings, and then the rows

LONGEST_EXAMPLE = 60  # characters; JSON and CSV have the longer ones
WRAPPED = r"p{0.6\linewidth}"


def terminal_tables(rows: Sequence[CensusRow], has_algorithm: bool) -> str:
    if has_algorithm:
        results = [(str(row.value), _found(row), f"{row.count:,}", _example(row)) for row in by_result(rows)]
        tables = [("optimum", "found", "graphs", "example"), *results], _by_vertices(rows)
        return "\n\n".join(aligned(table, last_is_text=True) for table in tables)
    counts = [(str(row.vertices), str(row.edges), str(row.value), f"{row.count:,}", _example(row)) for row in rows]
    return aligned([("vertices", "edges", "optimum", "graphs", "example"), *counts], last_is_text=True)


def latex_tables(rows: Sequence[CensusRow], has_algorithm: bool, is_partial: bool) -> str:
    """The counts of one size, or of one optimum, share a row, so that a table fits a page."""
    graphs = "graphs (partial)" if is_partial else "graphs"
    if not has_algorithm:
        sizes = grouped(rows, lambda row: (row.vertices, row.edges))
        body = [(*size, f"{total(some):,}", _listed(some, lambda row: row.value)) for size, some in sizes.items()]
        return tabular(("vertices", "edges", graphs, "optimum (graphs)"), body, f"rrr{WRAPPED}")
    optima = grouped(by_result(rows), lambda row: row.value)
    results = [(value, f"{total(some):,}", _listed(some, _found)) for value, some in optima.items()]
    (vertices, _, *headings), *lines = _by_vertices(rows)
    ratios = [(*cells, Latex(rf"\texttt{{{escaped(example)}}}")) for *cells, example in lines]
    return "\n".join(
        [
            tabular(("optimum", graphs, "found (graphs)"), results, f"rr{WRAPPED}"),
            tabular((vertices, graphs, *headings), ratios, "rrrrrrl"),
        ]
    )


def _by_vertices(rows: Sequence[CensusRow]) -> Table:
    table: Table = [("vertices", "graphs", "optimal", "short", "failed", "worst ratio", "example")]
    for vertices, some in grouped(rows, lambda row: row.vertices).items():
        optimal, short = (total(row for row in some if row.outcome == outcome) for outcome in ("optimal", "short"))
        counts, worst = (total(some), optimal, short, total(some) - optimal - short), worst_of(some)
        ratio = (str(worst.ratio), _example(worst)) if worst else ("none", "")
        table.append((str(vertices), *(f"{count:,}" for count in counts), *ratio))
    return table


def _found(row: CensusRow) -> str:
    return str(row.outcome if row.found is None else row.found)


def _example(row: CensusRow) -> str:
    return row.example if len(row.example) <= LONGEST_EXAMPLE else f"({len(row.example):,} characters)"


def _listed(rows: Sequence[CensusRow], name: Callable[[CensusRow], object]) -> Latex:
    """For a WRAPPED column. `\\raggedright` takes over the command that ends the row, so that is put back."""
    items = ", ".join(f"{name(row)}~({row.count:,})" for row in rows)
    return Latex(rf"\raggedright\let\\\tabularnewline {items}")
