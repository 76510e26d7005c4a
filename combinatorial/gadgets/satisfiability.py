"""The weak instance of high girth that encodes 3-SAT (Theorem 11).

A set of its edges is feasible iff any two have at least two others between them. So the best take every third edge of
each ring, arm and leg, and what they say lies in where they start.
"""

from collections.abc import Iterable
from fractions import Fraction
from itertools import count, pairwise, product

import networkx as nx

from combinatorial.common.counts import check_fits, is_whole, whole
from combinatorial.common.errors import InputError, shown
from combinatorial.gadgets.assignment_search import Clause, best_assignment, satisfied
from combinatorial.gadgets.gadget import Chosen, Gadget, ensure
from combinatorial.problem.labelled import Edge


def sat(clauses: Iterable[Iterable[int]], *, girth: int = 6) -> Gadget:
    """A weak instance with (α, β) = (2, 0) whose optimum tells whether a formula is satisfiable.

    If it is, the optimum is (3g − 2)n + (3g − 5)m, and otherwise less (Theorem 11). All lengths are 1. Any formula in
    conjunctive normal form is taken, and first made regular: three literals in each clause, and each variable with both
    signs. n and m count the variables and clauses after that.

    Parameters
    ----------
    clauses : iterable of iterable of int
        At least one clause. Literals are numbered as in DIMACS files: ``-3`` is the negation of variable 3.
    girth : int, optional
        The least length of a cycle, at least 6 and by default 6. Rounded up to a multiple of 3, it is 3g.

    Returns
    -------
    Gadget
        Its ``threshold`` is the optimum for a satisfiable formula. Its ``decode`` returns a satisfying assignment, as a
        dict from each variable that occurs to a bool.

    Raises
    ------
    InputError
        If there is no clause, a literal is 0 or no whole number, the girth is below 6, or the graph would be too large.

    Examples
    --------
    >>> from combinatorial import gadgets
    >>> gadget = gadgets.sat([[1, 2, 3], [-1, -2, -3]])
    >>> gadget.value, gadget.threshold
    (14, 14)
    >>> gadget = gadgets.sat([[1], [-1, -2]])
    >>> gadget.decode(gadget.contracted)
    {1: True, 2: False}
    """
    given, g = _checked(clauses), -(-whole(girth, "the girth", least=6) // 3)
    regular = _regular(given)
    variables = sorted({abs(literal) for clause in regular for literal in clause})
    threshold = (3 * g - 2) * len(variables) + (3 * g - 5) * len(regular)
    check_fits(3 * threshold, "edges")

    rings = {x: _path(f"x{x}:0", f"x{x}:", 3 * g, f"x{x}:0") for x in variables}
    arms = {x: _path(f"x{x}:0", f"x{x}:t", 3 * g - 3, f"x{x}") for x in variables}
    arms |= {-x: _path(f"x{x}:1", f"x{x}:f", 3 * g - 3, f"not-x{x}") for x in variables}
    legs = [
        {literal: _path(f"c{j}", f"c{j}:{k}:", 3 * g - 5, f"c{j}:{k}") for k, literal in enumerate(clause, 1)}
        for j, clause in enumerate(regular, 1)
    ]
    graph = nx.Graph()
    for path in (*rings.values(), *arms.values()):
        graph.add_edges_from(path, weight=1)
    for star in legs:
        for literal, leg in star.items():
            graph.add_edges_from([*leg, (leg[-1][1], arms[literal][-1][1])], weight=1)

    true, unsatisfiable = best_assignment(given)
    true = _extended(true, regular)
    contracted = [edge for x, ring in rings.items() for edge in ring[1 if x in true else 2 :: 3]]
    contracted += [edge for literal, arm in arms.items() for edge in arm[1 if literal in true else 2 :: 3]]
    for star in legs:
        reason = next((literal for literal in star if literal in true), None)
        contracted += [edge for literal, leg in star.items() for edge in leg[0 if literal == reason else 2 :: 3]]

    def decode(chosen: Chosen) -> dict[int, bool]:
        reasons = {literal for star in legs for literal, leg in star.items() if chosen >= set(map(frozenset, leg[::3]))}
        assignment = {x: -x not in reasons for x in sorted({abs(literal) for clause in given for literal in clause})}
        ensure(satisfied(given, {x if value else -x for x, value in assignment.items()}), "satisfying assignment")
        return assignment

    if unsatisfiable:
        finding = "is not"
    elif len(contracted) == threshold:
        finding = "is"
    else:
        finding = "may or may not be"
    return Gadget(
        graph=graph,
        alpha=Fraction(2),
        beta=Fraction(0),
        weak=True,
        value=len(contracted),
        bound=threshold - 1 if unsatisfiable else threshold,
        contracted=contracted,
        source=f"Theorem 11 with g = {g}, n = {len(variables)}, m = {len(regular)}: the formula {finding} satisfiable",
        threshold=threshold,
        _decode=decode,
        _problem={"kind": "sat", "clauses": [list(clause) for clause in given], "girth": 3 * g},
    )


def _path(start: str, stem: str, length: int, end: str) -> list[Edge]:
    return list(pairwise([start, *(f"{stem}{i}" for i in range(1, length)), end]))


def _checked(clauses: Iterable[Iterable[int]]) -> list[Clause]:
    if not isinstance(clauses, Iterable):
        raise InputError(f"the formula must be a list of clauses, not {shown(clauses)}")
    checked = []
    for j, clause in enumerate(clauses, 1):
        if not isinstance(clause, Iterable):
            raise InputError(f"clause {j} must be a list of literals, not {shown(clause)}")
        literals = list(clause)
        for literal in literals:
            if not is_whole(literal) or not literal:
                raise InputError(f"clause {j}: a literal is a whole number other than 0, not {shown(literal)}")
        checked.append(tuple(dict.fromkeys(map(int, literals))))
    if not checked:
        raise InputError("the formula has no clauses")
    return checked


def _regular(clauses: list[Clause]) -> list[Clause]:
    """A formula that is as satisfiable, has three literals in each clause, and has each variable with both signs."""
    fresh = count(1 + max((abs(literal) for clause in clauses for literal in clause), default=0))
    regular: list[Clause] = []
    for clause in clauses:
        head = clause[:2]
        for literal in clause[2:-1]:
            link = next(fresh)
            regular.append((*head, link))
            head = (-link, literal)
        last = (*head, clause[-1]) if len(clause) > 2 else head
        padding = [next(fresh) for _ in range(3 - len(last))]
        regular += [(*last, *signed) for signed in product(*((x, -x) for x in padding))]
    # A missing literal would leave a leaf, at which more can be contracted. It gets a clause that always holds.
    present = {literal for clause in regular for literal in clause}
    missing = sorted(-literal for literal in present if -literal not in present)
    return regular + [(literal, x, -x) for literal, x in zip(missing, fresh, strict=False)]


def _extended(true: set[int], regular: list[Clause]) -> set[int]:
    """Set the new variables so that no more clauses fail than in the given formula."""
    true = set(true)
    for clause in regular:
        for literal in clause:
            if literal not in true and -literal not in true:
                true.add(literal if true.isdisjoint(clause) else -literal)
    return true
