"""The files that are made of a finished study's rows."""

from __future__ import annotations

from collections.abc import Sequence

from milp_contract.experiments.studies import figures, folder, tables
from milp_contract.experiments.studies.summary import Study
from milp_contract.text.atomic import write_text

FORMATS = ("png", "pdf", "svg")
OVERALL = "by_algorithm"


def report_names(algorithms: list[str], formats: Sequence[str]) -> list[str]:
    """Of all that may be written."""
    pictures = [*figures.PLOTS, *folder.worst_case_stems(algorithms).values()]
    names = [folder.ANSWERS, folder.SUMMARY, *(f"{name}.tex" for name in (OVERALL, *tables.BREAKDOWNS))]
    return names + [f"{name}.{format}" for format in formats for name in pictures]


def write_reports(study: Study, formats: Sequence[str]) -> None:
    folder.write_answers(study.folder, study.rows)
    write_text(study.folder / folder.SUMMARY, study._repr_markdown_() + "\n")
    for name, table in {OVERALL: tables.overall(study.rows, for_print=True), **tables.breakdowns(study.rows)}.items():
        write_text(study.folder / f"{name}.tex", table.latex())
    for format in formats:
        figures.draw(study.rows, study.folder, format)
