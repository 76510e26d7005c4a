"""The zones of a traffic model, where trips start and end. A connector is a link with an end at a zone."""

from combinatorial.common.counts import counted
from milp_contract.files.reading.draft import Draft, Label
from milp_contract.files.reading.edge_rows import EdgeRows


def settle(draft: Draft, zone_count: int, first_thru: int) -> None:
    """The vertices up to `zone_count` are zones, and no real route passes through one below `first_thru`."""
    if not zone_count and first_thru <= 1 and not draft.splits_zones:
        return
    vertices = [int(v) for v in range(1, draft.numbered + 1) or dict.fromkeys([*draft.vertices, *draft.edges.labels])]
    draft.zones = [v for v in vertices if 0 < v <= zone_count]
    closed = {v for v in vertices if v < first_thru} if first_thru > 1 else set()
    if closed and draft.splits_zones:
        _split(draft, vertices, closed)
    elif closed:
        draft.warnings.append(
            f"FIRST THRU NODE forbids routes through {counted(len(closed), 'zone')}, but they are allowed here: a zone "
            "can be a shortcut, and the tolerance may then fail for real routes. --split-zones (in Python, "
            "split_zones=True) gives each connector an end of its own"
        )
    elif draft.splits_zones:
        draft.warnings.append("no zone was split, since the file has no FIRST THRU NODE that forbids a route")


def _split(draft: Draft, vertices: list[int], closed: set[int]) -> None:
    """The connector from zone 3 to node 42 ends at "3@42", in both directions."""
    ends: dict[Label, dict[Label, Label]] = {zone: {} for zone in closed}
    for u, v, *_ in draft.edges:
        for zone, node in (u, v), (v, u):
            if zone in closed and node != zone:
                ends[zone][node] = f"{zone}@{node}"

    def pieces(vertex: Label) -> list[Label]:
        return list(ends.get(vertex, {}).values()) or [vertex]

    def end(vertex: Label, other: Label) -> Label:
        return ends[vertex].get(other) or pieces(vertex)[0] if vertex in closed else vertex

    draft.edges = EdgeRows((end(u, v), end(v, u), line, value, values) for u, v, line, value, values in draft.edges)
    draft.zones = [piece for zone in draft.zones for piece in pieces(zone)]
    for vertex in vertices:
        values = draft.vertices.pop(vertex, {}) | ({"zone": vertex} if vertex in closed else {})
        draft.vertices.update((piece, dict(values)) for piece in pieces(vertex))
    draft.numbered, draft.labels_are_typed = 0, True
    connectors = counted(sum(map(len, ends.values())), "end")
    draft.notes.append(f"split {counted(len(closed), 'zone')} into {connectors}, each named ZONE@NODE")
