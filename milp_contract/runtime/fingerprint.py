"""Which code is running. Two copies with one version number may still differ."""

import hashlib
from functools import cache
from pathlib import Path

PACKAGES = "combinatorial", "milp_contract"


@cache
def fingerprint() -> str:
    root, digest = Path(__file__).parents[2], hashlib.sha256()
    for name in sorted(
        path.relative_to(root).as_posix() for top in PACKAGES for path in (root / top).rglob("[!.]*.py")
    ):
        if "/." not in name:  # editors keep copies in hidden folders
            digest.update(repr((name, (root / name).read_bytes().replace(b"\r\n", b"\n"))).encode())
    return digest.hexdigest()[:16]
