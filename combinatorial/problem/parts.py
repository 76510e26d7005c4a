"""Cut an instance into connected parts with positive lengths, which is all that a method has to solve.

Contracting an edge of length zero changes no distance and never lowers the value, so all are contracted first.
"""

from dataclasses import dataclass, replace

from combinatorial.problem.instance import Instance


@dataclass(frozen=True)
class Part:
    instance: Instance
    origin: list[int]  # for each of its edges, the edge of the whole
    vertices: list[int]  # likewise


def split(instance: Instance) -> tuple[list[int], list[Part]]:
    """The edges of length zero, and the components that have an edge once those are contracted."""
    zero = [e for e, length in enumerate(instance.lengths) if not length]
    if instance.m and not zero and not any(instance.component):
        return [], [Part(instance, list(range(instance.m)), list(range(instance.n)))]
    by_component: dict[int, dict[tuple[int, int], int]] = {}
    for ends, e in instance.remaining_edges(instance.clusters(zero)).items():
        by_component.setdefault(instance.component[ends[0]], {})[ends] = e
    parts = []
    for remaining in by_component.values():
        index = {v: i for i, v in enumerate(sorted({v for ends in remaining for v in ends}))}
        edges = [(index[u], index[v]) for u, v in remaining]
        lengths = [instance.lengths[e] for e in remaining.values()]
        part = replace(instance, n=len(index), edges=edges, lengths=lengths)
        parts.append(Part(part, list(remaining.values()), list(index)))
    return zero, parts
