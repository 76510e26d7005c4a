"""Of the answers that a symmetry of the instance turns into each other, a proof needs only one.

A symmetry keeps edges, lengths and conditions, so it maps each feasible answer to one of the same value. Write an
answer as a word of bits, which say for the edges in a fixed order whether their ends are merged. The greatest word
among all images of an optimum is an optimum too, and is no less than its image under any symmetry.
"""

from collections import Counter
from collections.abc import Iterator
from itertools import islice

from combinatorial.problem.instance import Instance
from milp_contract.graphs.region import Region
from milp_contract.runtime.budget import Budget

MOST_SYMMETRIES, MOST_TRIES = 15, 200
COMPARED_EDGES = 30  # later ones hardly ever decide

Comparison = list[tuple[int, int]]  # edges and their images; the word of the first is no less than that of the second


def comparisons(region: Region, budget: Budget) -> list[Comparison]:
    """Central edges come first, as they have a say in most savings. A symmetry that moves few, such as a swap of two
    twins, gains nothing."""
    if region.k < region.whole.n:
        return []
    ends, candidates, remoteness = region.instance.edges, set(region.candidates), region.before.sum(axis=1).tolist()
    order = sorted(region.candidates, key=lambda e: remoteness[ends[e][0]] + remoteness[ends[e][1]])
    found = []
    for image in _guesses(region, remoteness, budget):
        if (edge_image := _on_edges(region, image)) and {edge_image[e] for e in candidates} == candidates:
            moved = [(e, edge_image[e]) for e in order if edge_image[e] != e]
            found += [moved[:COMPARED_EDGES]] * (2 * len(moved) > len(order))
    return found[:MOST_SYMMETRIES]


def _guesses(region: Region, remoteness: list[int], budget: Budget) -> Iterator[list[int]]:
    """Permutations of the vertices. Once a few have their images, the distances to those decide the rest."""
    tries = iter(range(MOST_TRIES))

    def extensions(colours: list[int], images: list[int], most: int) -> Iterator[list[int]]:
        if next(tries, None) is None or (sizes := Counter(colours)) != Counter(images):
            return
        budget.tick()
        if len(sizes) == len(colours):
            vertex_with = {colour: w for w, colour in enumerate(images)}
            yield [vertex_with[colour] for colour in colours]
            return
        v = colours.index(min((colour for colour in sizes if sizes[colour] > 1), key=sizes.__getitem__))
        for w in (w for w, colour in enumerate(images) if colour == colours[v]):
            yield from islice(extensions(refined(colours, v), refined(images, w), 1), most)

    def refined(colours: list[int], v: int) -> list[int]:
        return list(map(hash, zip(colours, region.before[v].tolist(), strict=True)))

    if 3 * len(set(remoteness)) <= 2 * len(remoteness) + 3:  # else most vertices are like no other
        yield from extensions(remoteness, remoteness, 2)


def _on_edges(region: Region, image: list[int]) -> list[int] | None:
    """Each edge's image, if this is a symmetry. It is checked exactly, so a wrong guess does no harm."""
    instance = region.instance
    edge_image = [region.edge_between.get((image[u], image[v]), -1) for u, v in instance.edges]
    if -1 in edge_image or [instance.lengths[e] for e in edge_image] != instance.lengths:
        return None
    return edge_image if _keeps_conditions(instance, image, edge_image) else None


def _keeps_conditions(instance: Instance, image: list[int], edge_image: list[int]) -> bool:
    conditions = instance.conditions
    moved = conditions.within(dict(enumerate(image)), dict(enumerate(edge_image)))
    return (moved.keep, set(moved.apart), moved.merge) == (conditions.keep, set(conditions.apart), conditions.merge)
