"""From a path to text: the one place that opens files, unpacks them and decodes bytes."""

import codecs
import gzip
import io
import os
import re
import sys
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from itertools import chain
from pathlib import Path

from combinatorial.common.errors import InputError, printable, shown
from milp_contract.files.reading import limits
from milp_contract.files.reading.blocks import pieces

_CHUNK = 2**20
_FIRST_LINE_WIDTH = 1000  # characters, which is enough to recognise a format
STRAY_MARK_WITHIN = 5000  # characters in which a format's mark counts, even below lines that are no comments
_WIDE_SAMPLE = 400  # bytes, from which UTF-16 without a mark is told
GZIP_MARK = b"\x1f\x8b"
_TAR_MARK = slice(257, 263)
_BYTE_ORDER_MARKS = (  # UTF-32 first: its mark starts with UTF-16's
    ((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE), "UTF-32"),
    ((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE), "UTF-16"),
)
_NOT_TEXT = {
    b"PK\x03\x04": "a zip archive or a workbook: unpack it, or save the sheet as CSV",
    b"\xd0\xcf\x11\xe0": "an Excel workbook: save the sheet as CSV",
    b"\x93NUMPY": "a numpy array: save it with numpy.savetxt",
    b"SQLite format 3": "a database or a GeoPackage: export its edges as GeoJSON or CSV",
    b"\x00\x00\x27\x0a": "a shapefile: save it as GeoJSON",
    b"PAR1\x15": "a Parquet file: save it as CSV",
    b"BZh91AY": "packed with bzip2: unpack it first",
    b"\xfd7zXZ": "packed with xz: unpack it first",
    b"\x28\xb5\x2f\xfd": "packed with zstd: unpack it first",
}
_XML_ENCODING = re.compile(rb"\s*<\?xml[^>]{0,100}?encoding\s*=\s*[\"']([\w.-]{1,40})")
_FENCE = re.compile(r"\s*```[\w-]*(?=[\r\n])")  # around text that was copied from Markdown
# The five bytes that Windows-1252 leaves out keep their Latin-1 meaning, so different labels stay different.
_WINDOWS = {0xDC00 + byte: bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in range(128, 256)}


@dataclass(frozen=True)
class Source:
    verbatim: str  # with the file's own line ends
    path: Path | None  # None for standard input
    notes: tuple[str, ...] = ()

    @cached_property
    def text(self) -> str:
        """With every line end as a line feed."""
        if "\r" not in self.verbatim:
            return self.verbatim
        return self.verbatim.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")

    @property
    def name(self) -> Path:
        """The file's name, without `.gz`."""
        return Path(re.sub(r"(?i)(?<=.)\.gz$", "", self.path.name) if self.path else "stdin")

    @property
    def suffix(self) -> str:
        return self.name.suffix.lower()

    def lines(self, comments: tuple[str, ...] = (), *, blank: bool = False) -> Iterator[tuple[int, str]]:
        """Numbered, trimmed lines, without the comments and, unless `blank`, without the empty ones."""
        return chain.from_iterable(piece.lines(comments, blank=blank) for piece in pieces(self.text))

    def first_line(self, comments: tuple[str, ...] = ()) -> str:
        return next(self.lines(comments), (0, ""))[1][:_FIRST_LINE_WIDTH]

    def line_at(self, position: int) -> int:
        return self.text.count("\n", 0, position) + 1


def load(path: str | os.PathLike[str]) -> Source:
    """The text of a file, or of standard input for "-"."""
    piped = os.fspath(path) == "-"
    try:
        data = _standard_input() if piped else _contents(path)
    except OSError as error:
        raise InputError(f"cannot read it: {error.strerror or error}") from None
    text, notes = _decoded(_unpacked(data) if data.startswith(GZIP_MARK) else data)
    # Joined files have a byte-order mark in the middle, and old tools pad the end.
    text = text.lstrip("\ufeff").replace("\n\ufeff", "\n").rstrip("\0\x1a")
    if "\0" in text:
        line = Source(text[: text.index("\0")], None).text.count("\n") + 1
        raise InputError(f"line {line}: it has a NUL byte, so the file is damaged or is not text")
    if (fence := _FENCE.match(text)) and text.rstrip().endswith("```"):
        text = text[fence.end() :].rstrip().removesuffix("```")
    if not text or text.isspace():
        raise InputError("it is empty, so it holds no graph")
    return Source(text, None if piped else Path(path), notes)


@contextmanager
def naming(path: str | os.PathLike[str]) -> Iterator[str]:
    """Put the file's name, which this yields, in front of every `InputError`."""
    if not isinstance(path, str | os.PathLike) or "\0" in str(path):
        raise InputError(f"a file is named by its path, not by {shown(path)}")
    name = "standard input" if os.fspath(path) == "-" else os.fsdecode(path)
    try:
        yield name
    except InputError as error:
        separator = "," if str(error).startswith("line ") else ":"
        raise InputError(printable(f"{name}{separator} {error}")) from None


def _contents(path: str | os.PathLike[str]) -> bytes:
    with open(path, "rb") as file:
        limits.check_file(os.fstat(file.fileno()).st_size)
        return b"".join(_chunks(file.read, limits.check_file))  # a pipe has no size to ask for


def _standard_input() -> bytes:
    if sys.stdin is None:
        raise InputError("it is closed")
    if not hasattr(sys.stdin, "buffer"):
        return sys.stdin.read().encode(errors="replace")
    return b"".join(_chunks(sys.stdin.buffer.read, limits.check_file))


def _chunks(read: Callable[[int], bytes], check: Callable[[int], None]) -> Iterator[bytes]:
    size = 0
    while chunk := read(_CHUNK):
        size += len(chunk)
        check(size)
        yield chunk


def _unpacked(data: bytes) -> bytes:
    try:
        # Measured first and kept second, so that a file past the limit takes no memory.
        for _ in _chunks(gzip.GzipFile(fileobj=io.BytesIO(data)).read, limits.check_unpacked):
            pass
        return gzip.GzipFile(fileobj=io.BytesIO(data)).read()
    except (OSError, EOFError, zlib.error) as error:
        raise InputError(f"its gzip data is damaged or cut short ({error})") from None


def _decoded(data: bytes) -> tuple[str, tuple[str, ...]]:
    for start, kind in _NOT_TEXT.items():
        if data.startswith(start):
            raise InputError(f"it is {kind}")
    if data[_TAR_MARK] in (b"ustar\0", b"ustar "):
        raise InputError("it is a tar archive: unpack it first")
    if encoding := _wide_encoding(data):
        return _decoded_as(data, encoding), ()
    data = data.removeprefix(codecs.BOM_UTF8)
    try:
        return data.decode(), ()  # whatever it declares: an editor changes the bytes and leaves the declaration
    except UnicodeDecodeError:
        declared = _XML_ENCODING.match(data)
    if declared and not declared[1].lower().startswith((b"utf", b"us-ascii", b"ascii")):
        return _decoded_as(data, declared[1].decode()), ()
    text = data.decode(errors="surrogateescape").translate(_WINDOWS)
    return text, ("bytes that are not UTF-8 were read as Windows-1252",)


def _wide_encoding(data: bytes) -> str | None:
    """By a byte-order mark, or else by the zeros that UTF-16 puts in every other byte of Latin text."""
    for marks, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(marks):
            return encoding
    even, odd = data[0:_WIDE_SAMPLE:2], data[1:_WIDE_SAMPLE:2]
    for low, high, encoding in ((even, odd, "UTF-16-LE"), (odd, even, "UTF-16-BE")):
        if high.count(0) > len(high) / 4 and high.count(0) > 4 * low.count(0):
            return encoding
    return None


def _decoded_as(data: bytes, encoding: str) -> str:
    try:
        return data.decode(encoding)
    except (UnicodeError, LookupError):
        raise InputError(f"it looks like {encoding} text, but cannot be read as that: save it as UTF-8") from None
