"""How much a file may hold. The digits and exponent of a number are limited in `combinatorial.problem.rationals`."""

from combinatorial.common.errors import InputError

MAX_FILE_BYTES = 2**30
MAX_UNPACKED_BYTES = 2**29
MAX_VERTICES = 5_000_000
MAX_EDGES = 10_000_000
MAX_NESTING = 100  # of JSON, GML and XML; a Newick tree may have any depth


def _check(count: int, limit: int, what: str) -> None:
    if count > limit:
        raise InputError(f"it has more than {limit:,} {what}, which is the limit")


def check_file(size: int) -> None:
    _check(size, MAX_FILE_BYTES, "bytes")


def check_unpacked(size: int) -> None:
    _check(size, MAX_UNPACKED_BYTES, "bytes once unpacked")


def check_vertices(count: int, what: str = "vertices") -> None:
    _check(count, MAX_VERTICES, what)


def check_edges(count: int, what: str = "edges") -> None:
    _check(count, MAX_EDGES, what)


def check_containers(count: int) -> None:
    """For JSON, whose vertices and edges cannot be counted until all of it is in memory."""
    _check(count, 2 * (MAX_VERTICES + MAX_EDGES), "lists and objects")


def check_nesting(depth: int) -> None:
    _check(depth, MAX_NESTING, "levels of nesting")
