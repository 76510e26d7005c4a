"""Where machine code is kept from one run to the next. Whatever goes wrong here only makes a file count as missing.

Numba's own cache goes by paths and file times, which differ between copies of one installation. Here a file is named
after what the code depends on: the text of its sources, the versions of the compiler, and the kind of processor.
"""

import hashlib
import os
import sys
import tempfile
import time
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path

STALE_SECONDS = 10  # a compiler that has shown no sign of life for so long has died
DIGEST_BYTES = 32
SETTINGS = "NUMBA_BOUNDSCHECK", "NUMBA_OPT", "NUMBA_ENABLE_AVX", "NUMBA_CPU_FEATURES"  # that change the code


class CachedCode:
    def __init__(self, sources: Iterable[Path]) -> None:
        from importlib.metadata import version

        facts = [sys.implementation.cache_tag, *map(version, ("numba", "llvmlite")), *map(os.getenv, SETTINGS)]
        texts = [source.read_bytes() for source in (Path(__file__), *sources)]
        self.name = hashlib.sha256(repr([facts, _processor(), texts]).encode()).hexdigest()[:32]

    def read(self) -> bytes | None:
        for folder in _folders():
            with suppress(OSError):
                stored = (folder / f"{self.name}.nbc").read_bytes()
                if stored[:DIGEST_BYTES] == self._digest(code := stored[DIGEST_BYTES:]):
                    return code
        return None

    def write(self, code: bytes) -> bool:
        """Whether it could be kept."""
        return self._put(f"{self.name}.nbc", self._digest(code) + code)

    def show_life(self) -> None:
        """Tell other processes that this code is being made."""
        self._put(f"{self.name}.alive", b"")

    def is_being_made(self) -> bool:
        for folder in _folders():
            with suppress(OSError):
                if abs(time.time() - (folder / f"{self.name}.alive").stat().st_mtime) < STALE_SECONDS:
                    return True
        return False

    def _digest(self, code: bytes) -> bytes:
        return hashlib.sha256(self.name.encode() + code).digest()

    def _put(self, name: str, content: bytes) -> bool:
        """Into the first folder that takes it, whole or not at all."""
        for folder in _folders():
            draft = folder / f"{name}.{os.urandom(8).hex()}"
            try:
                folder.mkdir(parents=True, exist_ok=True)
                draft.write_bytes(content)
                draft.replace(folder / name)
                return True
            except OSError:
                with suppress(OSError):
                    draft.unlink()
        return False


def _processor() -> list[str]:
    from llvmlite import binding

    name = os.getenv("NUMBA_CPU_NAME") or binding.get_host_cpu_name()
    facts = [binding.get_process_triple(), name]
    if os.getenv("NUMBA_CPU_NAME", "").lower() != "generic" and "NUMBA_CPU_FEATURES" not in os.environ:
        with suppress(RuntimeError):
            facts.append(binding.get_host_cpu_features().flatten())
    return facts


def _folders() -> Iterator[Path]:
    """The user's cache, and then a temporary folder. What is loaded runs, so nobody else may be able to write there."""
    with suppress(RuntimeError):  # there is no home
        chosen = os.getenv("NUMBA_CACHE_DIR") or os.getenv("XDG_CACHE_HOME") or os.getenv("LOCALAPPDATA")
        yield Path(chosen or Path.home() / ".cache") / "milp-contract"
    if hasattr(os, "getuid"):
        with suppress(OSError):
            folder = Path(tempfile.gettempdir()) / f"milp-contract-{os.getuid()}"
            folder.mkdir(mode=0o700, exist_ok=True)
            if (status := folder.lstat()).st_uid == os.getuid() and not status.st_mode & 0o077:
                yield folder
