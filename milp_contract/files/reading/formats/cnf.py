"""DIMACS CNF formulas, from which gadgets are built."""

import os

from milp_contract.files.reading import limits
from milp_contract.files.reading.decoding import load, naming
from milp_contract.files.reading.draft import check_complete, fault, whole
from milp_contract.files.reading.formats.dimacs import problem_line


def read_cnf(path: str | os.PathLike[str]) -> tuple[int, list[list[int]]]:
    """The number of variables, and the clauses as lists of signed variables from 1."""
    with naming(path):
        lines = load(path).lines(("c", "C", "#"))
        number, kind, first, second = problem_line(lines, "p cnf VARIABLES CLAUSES")
        if kind != "cnf":
            raise fault(number, "this is not a formula: its problem line must start with 'p cnf'")
        variables = whole(first, "the number of variables", number)
        declared = whole(second, "the number of clauses", number)
        limits.check_vertices(variables, "variables")
        limits.check_edges(declared, "clauses")
        clauses: list[list[int]] = [[]]
        for number, line in lines:
            if line.startswith("%"):  # SATLIB ends with "%" and "0"
                break
            for token in line.split():
                variable = whole(token[1:] if token[0] in "+-" else token, "a variable", number)
                if variable > variables:
                    raise fault(number, f"variable {variable} is not among the declared 1 to {variables:,}")
                if len(clauses) > declared:
                    if variable:
                        raise fault(number, f"there are more clauses than the declared {declared:,}")
                elif variable:
                    clauses[-1].append(int(token))
                else:
                    clauses.append([])
        if not clauses[-1]:  # the last clause need not end in 0
            clauses.pop()
        check_complete(len(clauses), declared, "clause")
    return variables, clauses
