"""The linear-time algorithms for paths, cycles and trees whose edges all have one length (Theorems 2 to 4).

Here `tolerance` counts β in edges.
"""

from fractions import Fraction

from combinatorial.problem.instance import Instance, load_weights
from combinatorial.problem.tolerance import Affine


def contract_unit_path(instance: Instance, tolerance: Affine) -> list[int]:
    """Take each edge that keeps the whole prefix within the tolerance.

    With β < 1 no edge can be contracted even alone unless αβ ≥ 1, and then a prefix does not speak for its subpaths.
    So the load is that of the worst path ending here, which for β ≥ 1 is the prefix's: the paper's greedy.
    """
    p, q, limit = load_weights(tolerance)
    end = next(v for v, around in enumerate(instance.adjacency) if len(around) == 1)
    contracted, load = [], 0
    for e in _walk(instance, end):
        if load + q <= limit:
            contracted.append(e)
            load += q
        else:
            load = max(0, load + q - p)
    return contracted


def contract_unit_cycle(instance: Instance, tolerance: Affine) -> list[int]:
    """Round the largest share λ of each edge that could be contracted uniformly."""
    p, q, limit = load_weights(tolerance)
    n = instance.n

    def most_contracted(arc: int) -> int:
        """Of so many edges in a row, whose ends may be closer the other way round."""
        return (p * arc - q * min(arc, n - arc) + limit) // p

    share = min(Fraction(1), *(Fraction(most_contracted(arc), arc) for arc in range(1, n)))
    top, bottom = share.numerator, share.denominator
    return [e for i, e in enumerate(_walk(instance, 0)) if top * (i + 1) // bottom > top * i // bottom]


def contract_unit_tree(instance: Instance, tolerance: Affine) -> list[int]:
    """For α = 1: peel the leaves ⌊β/2⌋ times, and take one more edge if ⌊β⌋ is odd and one is left."""
    rounds, odd = divmod(int(tolerance.beta), 2)
    degree = [len(around) for around in instance.adjacency]
    leaves = [v for v in range(instance.n) if degree[v] == 1]
    contracted: set[int] = set()
    for _ in range(min(rounds, instance.n)):
        peeled = {e: w for v in leaves for w, e in instance.adjacency[v] if e not in contracted}
        contracted.update(peeled)
        for w in peeled.values():
            degree[w] -= 1
        leaves = [w for w in set(peeled.values()) if degree[w] == 1]
    return sorted(contracted) + [e for e in range(instance.m) if e not in contracted][:odd]


def _walk(instance: Instance, v: int) -> list[int]:
    """The edges of a path or cycle in order, starting at v."""
    order = [-1]
    for _ in range(instance.m):
        v, e = next(step for step in instance.adjacency[v] if step[1] != order[-1])
        order.append(e)
    return order[1:]
