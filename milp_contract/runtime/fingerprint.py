"""Which code is running. Two copies with one version number may still differ."""

import hashlib
import secrets
import time
from functools import cache
from pathlib import Path

PACKAGES = "combinatorial", "milp_contract"
LOADED = time.time()


@cache
def fingerprint() -> str:
    """If a file has changed since it was loaded, as under a notebook that stays open, this code is like no other."""
    root, digest = Path(__file__).parents[2], hashlib.sha256()
    names = (path.relative_to(root).as_posix() for top in PACKAGES for path in (root / top).rglob("[!.]*.py"))
    for name in sorted(name for name in names if "/." not in name):  # editors keep copies in hidden folders
        if LOADED < (root / name).stat().st_mtime < time.time():
            return secrets.token_hex(8)
        digest.update(repr((name, (root / name).read_bytes().replace(b"\r\n", b"\n"))).encode())
    return digest.hexdigest()[:16]
