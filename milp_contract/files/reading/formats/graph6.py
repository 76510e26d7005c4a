"""graph6 and sparse6: a graph a line, decoded by networkx once its size is known to be within the limits."""

import re

import networkx as nx
from networkx.readwrite.graph6 import data_to_n

from combinatorial.common.counts import counted
from combinatorial.common.errors import shown
from milp_contract.files.reading import limits
from milp_contract.files.reading.decoding import Source
from milp_contract.files.reading.draft import Draft, fault

_HEADER = re.compile(r"^>>(graph|sparse)6<<")
_GRAPH = re.compile(r"(:?)(~~[?-~]{6}|~[?-}][?-~]{2}|[?-}])([?-~]*)")
_BITS, _OFFSET = 6, 63  # a character holds six bits, as its code less 63
_ONES = bytes(max(byte - _OFFSET, 0).bit_count() for byte in range(256))


def recognises(source: Source) -> bool:
    line = next(source.lines())[1]
    graph = _GRAPH.fullmatch(line)
    if not graph:
        return bool(_HEADER.match(line))
    is_sized = bool(graph[1]) or len(graph[3]) == _characters(_vertices(graph[2]))
    # A title of one word can have just the right length.
    return is_sized and all(_GRAPH.fullmatch(line) for _, line in source.lines())


def parse(source: Source, draft: Draft) -> None:
    lines = ((number, _HEADER.sub("", line)) for number, line in source.lines())
    number, line = draft.pick([(number, line) for number, line in lines if line])
    if not (found := _GRAPH.fullmatch(line)):
        raise fault(number, f"expected a graph in graph6 or sparse6, not {shown(line)}")
    vertices, body = _vertices(found[2]), found[3].encode()
    limits.check_vertices(vertices)
    if found[1]:
        draft.title = "sparse6"
        # Each record is an edge, or else a step to a later vertex.
        record_bits = max(vertices - 1, 1).bit_length() + 1
        limits.check_edges(_BITS * len(body) // record_bits - vertices)
        graph = nx.from_sparse6_bytes(line.encode())
    else:
        if len(body) != (needed := _characters(vertices)):
            take = "1 vertex takes" if vertices == 1 else f"{vertices:,} vertices take"
            raise fault(number, f"{take} {counted(needed, 'character')} in graph6, not {len(body):,}")
        ones = body.translate(_ONES)
        limits.check_edges(sum(bits * ones.count(bits) for bits in range(1, _BITS + 1)))
        graph = nx.from_graph6_bytes(line.encode())
    draft.vertices.update((vertex, {}) for vertex in range(vertices))
    for u, v in graph.edges():
        draft.add_edge(u, v, number)


def _vertices(prefix: str) -> int:
    return data_to_n([ord(character) - _OFFSET for character in prefix])[0]


def _characters(vertices: int) -> int:
    """graph6 has a bit for each pair of vertices."""
    pairs = vertices * (vertices - 1) // 2
    return (pairs + _BITS - 1) // _BITS
