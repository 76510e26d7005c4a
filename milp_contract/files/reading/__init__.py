"""Read a graph from a file. `decoding` makes text, a format's module a draft, and `assembly` the graph."""

from milp_contract.files.reading.reader import GraphFile, read

__all__ = ["GraphFile", "read"]
