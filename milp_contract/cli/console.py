"""Printing never raises: not on a closed pipe or a full disk, nor on a character that the code page lacks."""

import codecs
import errno
import io
import os
import select
import sys
from typing import Any

_SPELLINGS = {"α": "alpha", "β": "beta", "φ": "phi", "−": "-", "≤": "<=", "≥": ">=", "→": "->"}
_NOBODY_READS = (errno.EPIPE, errno.ECONNRESET, *([errno.EINVAL] if sys.platform == "win32" else []))


class _Forgiving(io.RawIOBase):
    """A raw stream that notes its first failure, and drops all that is written from then on."""

    def __init__(self, raw: Any) -> None:
        self.inner, self.name = raw, raw.name
        self.failure: OSError | None = None

    def writable(self) -> bool:
        return True

    def fileno(self) -> int:
        return self.inner.fileno()

    def isatty(self) -> bool:
        return self.inner.isatty()

    def write(self, data: Any) -> int:
        rest = memoryview(data)
        while rest and not self.failure:
            try:
                if (written := self.inner.write(rest)) is None:  # a full pipe that is set not to block
                    select.select([], [self.inner], [])
                rest = rest[written or 0 :]
            except OSError as error:
                self.failure = error
        return len(data)


def guard_streams() -> None:
    """For the rest of the process, since Python flushes both streams once more as it exits."""
    codecs.register_error("spell_out", _spell_out)  # redirected output on Windows is in a code page
    while (descriptor := os.open(os.devnull, os.O_RDWR)) <= 2:  # or a file would get a closed stream's number
        os.set_inheritable(descriptor, True)
    os.close(descriptor)
    sys.stdout, sys.stderr = _guarded(sys.stdout, sys.__stdout__), _guarded(sys.stderr, sys.__stderr__)


def output_is_lost() -> bool:
    """Whether standard output has failed. A command that prints as it goes may then stop."""
    return _output_failure() is not None


def output_fault() -> str | None:
    """Why the answer is not where it was sent. A reader that has left, as `head` does, is no fault."""
    sys.stdout.flush()
    failure = _output_failure()
    return (
        f"cannot write standard output: {failure.strerror}" if failure and failure.errno not in _NOBODY_READS else None
    )


def _output_failure() -> OSError | None:
    buffer = getattr(sys.stdout, "buffer", None)
    return getattr(getattr(buffer, "raw", buffer), "failure", None)


def _guarded(stream: Any, original: Any) -> Any:
    if stream is None:
        return open(os.devnull, "w", errors="spell_out")
    if isinstance(stream, io.TextIOWrapper):
        stream.reconfigure(errors="spell_out")
    if stream is not original:  # a caller has put its own there
        return stream
    raw = _Forgiving(getattr(stream.buffer, "raw", stream.buffer))
    buffer: Any = raw if stream.write_through else io.BufferedWriter(raw)
    return io.TextIOWrapper(buffer, stream.encoding, stream.errors, None, stream.line_buffering, stream.write_through)


def _spell_out(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeEncodeError):
        raise error
    characters = error.object[error.start : error.end]
    return "".join(_SPELLINGS.get(character) or ascii(character)[1:-1] for character in characters), error.end
