"""Certificates as a header and a list of lines, for tests that write or alter them."""

import gzip
import json


def load(path):
    header, *steps = gzip.decompress(path.read_bytes()).decode().splitlines()
    return json.loads(header), steps


def save(path, header, steps):
    path.write_bytes(gzip.compress("".join(f"{line}\n" for line in [json.dumps(header), *steps]).encode(), 1))
    return path


def header_for(edges=("ab1", "bc1"), **changes):
    """Each edge is two letters and a length. By default, one of the two can be contracted."""
    instance = {"alpha": "1", "beta": "1", "weak": False, "edges": [[u, v, "".join(rest)] for u, v, *rest in edges]}
    keys = "alpha", "beta", "weak", "vertices", "keep", "apart", "merge"
    instance |= {key: changes.pop(key) for key in keys if key in changes}
    header = {"version": 1, "objective": "edges", "value": 0, "bound": len(edges), "contracted": []}
    return {**header, "instance": instance, **changes}
