"""Assignments for a source formula. An assignment is the set of its true literals.

Work is counted in steps and not in seconds, so the same formula always gives the same answer.
"""

import random
from collections import Counter, defaultdict

Clause = tuple[int, ...]

MOST_STEPS = 4_000_000  # clauses looked at by the complete search, and by the walk a quarter as many
WALK_STEPS_PER_CLAUSE = 5000  # so that the walk soon gives up on a small formula
NOISE = 0.5  # the chance that the walk flips any literal of a clause, where each would break another


def satisfied(clauses: list[Clause], true: set[int]) -> bool:
    return not any(true.isdisjoint(clause) for clause in clauses)


def best_assignment(clauses: list[Clause]) -> tuple[set[int], bool]:
    """An assignment that fails few clauses, and whether every assignment is proved to fail one."""
    start, unsatisfiable = _backtrack(clauses)
    true = start | {abs(literal) for clause in clauses for literal in clause if -abs(literal) not in start}
    return _walk(clauses, true, enough=int(unsatisfiable)), unsatisfiable


def _backtrack(clauses: list[Clause]) -> tuple[set[int], bool]:
    """Literals that satisfy the formula, or none; and whether the search was completed without finding any."""
    stack: list[tuple[list[Clause], set[int], set[int]]] = [(clauses, set(), set())]
    steps = 0
    while stack and steps < MOST_STEPS:
        left, before, new = stack.pop()
        steps += len(left) + len(before)
        true, false = before | new, {-literal for literal in new}
        left = [
            clause if false.isdisjoint(clause) else tuple(literal for literal in clause if literal not in false)
            for clause in left
            if new.isdisjoint(clause)
        ]
        if not left:
            return true, False
        shortest = min(map(len, left))
        uses = Counter(literal for clause in left if len(clause) == shortest for literal in clause)
        if shortest == 1 and not any(-literal in uses for literal in uses):
            stack.append((left, true, set(uses)))
        elif shortest > 1:
            _, literal = max(((used + 1) * (uses[-literal] + 1), literal) for literal, used in uses.items())
            stack += [(left, true, {-literal}), (left, true, {literal})]
    return set(), not stack


def _walk(clauses: list[Clause], true: set[int], enough: int) -> set[int]:
    """WalkSAT: mend a failed clause by the literal that breaks fewest others, or now and then by any."""
    holding = defaultdict(list)
    for j, clause in enumerate(clauses):
        for literal in clause:
            holding[literal].append(j)
    support = [len(true.intersection(clause)) for clause in clauses]
    failed = [j for j, clause in enumerate(clauses) if clause and not support[j]]
    enough = max(0, enough - clauses.count(()))
    draw, best, fewest, steps = random.Random(0), set(true), len(failed), 0
    while fewest > enough and steps < min(MOST_STEPS // 4, WALK_STEPS_PER_CLAUSE * len(clauses)):
        clause = clauses[draw.choice(failed)]
        breaks, literal = min((sum(support[j] == 1 for j in holding[-literal]), literal) for literal in clause)
        if breaks and draw.random() < NOISE:
            literal = draw.choice(clause)
        true ^= {literal, -literal}
        for j in holding[literal]:
            support[j] += 1
        for j in holding[-literal]:
            support[j] -= 1
        failed = [j for j in failed + holding[-literal] if not support[j]]
        steps += len(failed) + sum(1 + len(holding[-other]) for other in clause)
        if len(failed) < fewest:
            best, fewest, steps = set(true), len(failed), steps + len(true) // 10
    return best
