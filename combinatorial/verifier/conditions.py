"""Whether the clusters of an answer obey the conditions."""

from collections.abc import Collection, Hashable, Iterable, Iterator, Sequence

from combinatorial.verifier.graph import PlainGraph


def broken(
    graph: PlainGraph,
    contracted: set[int],
    labels: Sequence[Hashable],
    keep: Collection[int],
    apart: Iterable[Collection[int]],
    merge: Collection[int],
) -> Iterator[str]:
    """Each fault, in words."""
    for v in sorted(keep):
        for w, e in graph.neighbours[v]:
            if e in contracted:
                yield f"{labels[v]!r} is to be kept, but is merged with {labels[w]!r}"
    cluster = graph.joined_by(contracted)
    for group in apart:
        held: dict[int, int] = {}
        for v in sorted(group):
            if (first := held.setdefault(cluster[v], v)) != v:
                yield f"{labels[first]!r} and {labels[v]!r} are to stay apart, but are merged"
    for u, v in (graph.edges[e] for e in sorted(merge)):
        if cluster[u] != cluster[v]:
            yield f"{labels[u]!r} and {labels[v]!r} are to be merged, but are not"
