"""What `worst` returns, and how it reads."""

from __future__ import annotations

import os
from dataclasses import dataclass, field
from fractions import Fraction
from pathlib import Path

from combinatorial.common.counts import counted
from combinatorial.common.errors import InputError, printable
from milp_contract.experiments.crosschecks.families import Family
from milp_contract.experiments.crosschecks.verdicts import Counterexample, answer_text, graph_text, labelled_lines
from milp_contract.experiments.harness.cases import Case, tolerance_text
from milp_contract.experiments.worst_cases.bad_case import BadCase
from milp_contract.text.columns import aligned


@dataclass(frozen=True, kw_only=True)
class Worst:
    """What ``worst`` found. Its ratios bound the true worst case from above. It prints the case and a table by size.

    Attributes
    ----------
    ratio : Fraction or None
        The least ratio that was found. ``None`` if no feasible answer met a proved and positive optimum.
    case : BadCase or None
        The smallest case that was found with that ratio.
    by_size : dict
        From each number of edges, ascending, to the worst ``BadCase`` of that size.
    searched : dict
        From each of these sizes to how many cases of it gave a ratio, those of shrinking included.
    counterexample : Counterexample or None
        The failure that ended the search, if the algorithm once gave no feasible answer.
    algorithm : str
        The algorithm's name.
    cases : int
        How many cases were tried, without those of shrinking.
    unproved : int
        How many of them were left out, as their optimum was not proved in time.
    trivial : int
        How many were left out, as their optimum is 0.
    seconds : float
        How long the search and the shrinking took.
    path : pathlib.Path or None
        The instance file of ``case``. ``None`` if none was written, or if it holds the counterexample instead.
    """

    algorithm: str
    case: BadCase | None
    by_size: dict[int, BadCase] = field(repr=False)
    searched: dict[int, int] = field(repr=False)
    cases: int
    unproved: int
    trivial: int
    seconds: float
    path: Path | None
    counterexample: Counterexample | None
    _family: Family = field(repr=False)
    _unfit: str = field(repr=False)

    @property
    def ratio(self) -> Fraction | None:
        return self.case.ratio if self.case else None

    def plot(self, path: str | os.PathLike[str]) -> None:
        """Draw the worst case with both answers, and each size's least ratio and cases, into a picture file.

        Parameters
        ----------
        path : str or os.PathLike
            A name that ends in ``.png``, ``.svg``, ``.pdf``, ``.jpg``, ``.jpeg`` or ``.eps``.

        Raises
        ------
        InputError
            If there is no ``case``, or the file has another ending or cannot be written.
        """
        from milp_contract.experiments.harness.comparison import Comparison
        from milp_contract.experiments.worst_cases.figure import save_figure

        if not (bad := self.case):
            raise InputError("there is no case to draw: the search ended before a positive optimum was proved")
        case = Case(bad.graph, bad.alpha, bad.beta, bad.weak, self._family.objective)
        save_figure(Comparison(case, self.algorithm, bad.edges, bad.best_edges), self.by_size, self.searched, path)

    def __str__(self) -> str:
        name, family, case = printable(self.algorithm), self._family, self.case
        if self.counterexample:
            return f"{name} FAILED on case {self.cases:,} of the family {family.shape}\n{self.counterexample}"
        tried = f"{counted(self.cases, 'case')} in {self.seconds:.1f} s: {family.text()}{family.fixed_text()}"
        if (shrinking := sum(self.searched.values()) - (self.cases - self.unproved - self.trivial)) > 0:
            tried += f"; {shrinking:,} more while shrinking"
        if self.unproved:
            tried += f"; {self.unproved:,} left out, as the optimum was not proved in time"
        if self.trivial:
            tried += f"; {self.trivial:,} left out, as the optimum is 0"
        if not case:
            return f"{name} has no ratio yet\n{labelled_lines({'tried': tried})}"
        finding = (
            "was optimal on every case" if case.ratio == 1 else f"saves {case.value} where {case.best} is possible"
        )
        lines = {
            "tried": tried,
            "graph": graph_text(case.graph),
            "tolerance": tolerance_text(case.alpha, case.beta, case.weak),
            "algorithm": answer_text(case.edges, case.value),
            "optimum": answer_text(case.best_edges, case.best),
            "note": f"{name} does not apply to this tolerance: {self._unfit}" if self._unfit else None,
            "written to": self.path,
        }
        return f"{name} {finding}: ratio {case.ratio}\n{labelled_lines(lines)}\n\n{self._table()}"

    def _table(self) -> str:
        rows: list[tuple[str, ...]] = [("edges", "vertices", "value", "optimum", "least ratio", "cases tried")]
        for edges, case in self.by_size.items():
            counts = map(str, (edges, len(case.graph), case.value, case.best))
            rows.append((*counts, f"{float(case.ratio):.3f}", f"{self.searched[edges]:,}"))
        return aligned(rows)
