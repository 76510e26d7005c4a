"""A file, a pipe or an iterable as blocks of numbered lines, in memory that does not grow with it.

Each stage passes on an empty piece when it has nothing yet, so that whoever reads may finish other work, or stop.
"""

from __future__ import annotations

import codecs
import os
import re
import select
import sys
import time
import zlib
from collections.abc import Iterable, Iterator, Sequence
from contextlib import nullcontext, suppress
from itertools import chain
from typing import Any, NamedTuple

import networkx as nx

from combinatorial.common.errors import InputError, shown
from milp_contract.experiments.censuses.graphs import Liberties, line_of
from milp_contract.files.reading.decoding import GZIP_MARK, Source

CHUNK_BYTES = 2**18
LONGEST_LINE = 2**26  # characters; enough for the most edges that any file may have
BLOCK_ITEMS = 4096
POLL_SECONDS = 0.05

_MARK_BYTES = 4  # enough to tell the packing or the encoding
_HEADER = re.compile(r"^(\ufeff|>>(graph|sparse)6<<)+")  # joined files have these in the middle
_PLAIN = bytes(range(ord("?"), ord("~") + 1)) + b":\n"


class Block(NamedTuple):
    lines: Sequence[str] = ()  # trimmed, without a header, and none empty
    numbers: Sequence[int] = ()

    def part(self, start: int, end: int) -> Block:
        return Block(self.lines[start:end], self.numbers[start:end])


def is_path(graphs: object) -> bool:
    return isinstance(graphs, os.PathLike) or (isinstance(graphs, str) and "\n" not in graphs)


def blocks_of(graphs: Any, liberties: Liberties) -> Iterator[Block]:
    if is_path(graphs):
        return _blocks(_decoded(_unpacked(_chunks(graphs))))
    if isinstance(graphs, bytes):
        return _blocks(_decoded(_unpacked(iter([graphs]))))
    if isinstance(graphs, str | nx.Graph):
        graphs = [graphs]
    if not isinstance(graphs, Iterable):
        raise InputError(f"the graphs must be graph6 lines, networkx graphs or a file's path, not {shown(graphs)}")
    return _blocks(_texts(graphs, liberties))


def _texts(items: Iterable[Any], liberties: Liberties) -> Iterator[str]:
    lines, due = [], time.monotonic() + POLL_SECONDS
    for number, item in enumerate(items, 1):
        if isinstance(item, nx.Graph):
            item = line_of(item, liberties)
        elif isinstance(item, bytes):
            item = item.decode(errors="replace")
        elif not isinstance(item, str):
            raise InputError(f"item {number} is neither a graph6 line nor a networkx graph, but {shown(item)}")
        lines.append(item if item.endswith("\n") else item + "\n")
        if len(lines) == BLOCK_ITEMS or time.monotonic() > due:
            yield "".join(lines)
            lines, due = [], time.monotonic() + POLL_SECONDS
    yield "".join(lines)


def _chunks(path: str | os.PathLike[str]) -> Iterator[bytes]:
    is_piped = os.fspath(path) == "-"
    if is_piped and not hasattr(sys.stdin, "buffer"):
        raise InputError("it is closed")
    try:
        with nullcontext(sys.stdin.buffer) if is_piped else open(path, "rb") as file:
            while True:
                if _is_idle(file):
                    yield b""
                elif chunk := file.read1(CHUNK_BYTES):  # type: ignore[union-attr]
                    yield chunk
                else:
                    return
    except OSError as error:
        raise InputError(f"cannot read it: {error.strerror or error}") from None


def _is_idle(file: Any) -> bool:
    with suppress(OSError, ValueError):  # where the system cannot tell, reading waits
        return not select.select([file], [], [], POLL_SECONDS)[0]
    return False


def _with_head(chunks: Iterator[bytes]) -> Iterator[bytes]:
    """The same bytes, but the first chunk that is not empty is long enough for a mark, or holds a whole line."""
    head = b""
    for chunk in chunks:
        head += chunk
        if len(head) >= _MARK_BYTES or b"\n" in head:
            break
        yield b""
    yield head
    yield from chunks


def _unpacked(chunks: Iterator[bytes]) -> Iterator[bytes]:
    chunks = _with_head(chunks)
    for head in chunks:
        if head.startswith(GZIP_MARK):
            yield from _gunzipped(chain([head], chunks))
        elif head:
            yield from chain([head], chunks)
        else:
            yield b""


def _gunzipped(chunks: Iterator[bytes]) -> Iterator[bytes]:
    """The module gzip would wait for the pipe. Joined files have several members, and zeros may pad them."""
    member = None
    try:
        for chunk in chunks:
            if not chunk:
                yield b""
            while chunk := chunk if member else chunk.lstrip(b"\0"):
                member = member or zlib.decompressobj(wbits=16 + zlib.MAX_WBITS)
                yield member.decompress(chunk, CHUNK_BYTES)
                chunk, member = (member.unused_data, None) if member.eof else (member.unconsumed_tail, member)
    except zlib.error as error:
        raise InputError(f"its gzip data is damaged ({error})") from None
    if member:
        raise InputError("its gzip data is cut short")


def _decoded(chunks: Iterator[bytes]) -> Iterator[str]:
    decoder = None
    for chunk in _with_head(chunks):
        if chunk and not decoder:
            decoder = codecs.getincrementaldecoder(_encoding(chunk))("replace")
        yield decoder.decode(chunk) if decoder else ""
    if decoder:
        yield decoder.decode(b"", final=True)


def _encoding(head: bytes) -> str:
    """The text is ASCII, so without a byte-order mark its zeros tell."""
    if head.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if head.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    return {0: "utf-16-be", 1: "utf-16-le"}.get(head.find(0), "utf-8")


def _blocks(texts: Iterator[str]) -> Iterator[Block]:
    first, unfinished = 1, ""
    for text in texts:
        # A line feed may yet follow the carriage returns at the end.
        end = text.rfind("\n") + 1 or text.rstrip("\r").rfind("\r") + 1
        if end:
            block, count = _numbered(unfinished + text[:end], first)
            first, unfinished = first + count, text[end:]
            yield block
            continue
        unfinished += text
        if len(unfinished) > LONGEST_LINE:
            raise InputError(f"line {first}: it has more than {LONGEST_LINE:,} characters, which is the limit")
        if not text:
            yield Block()
    yield _numbered(unfinished.rstrip("\0\x1a") + "\n", first)[0]  # old tools pad the end


def _numbered(text: str, first: int) -> tuple[Block, int]:
    """Of whole lines. Also how many they are, with the blank ones."""
    text = Source(text, None).text
    lines = text.split("\n")[:-1]
    numbers = range(first, first + len(lines))
    if text.isascii() and not text.encode().translate(None, _PLAIN) and all(lines):
        return Block(lines, numbers), len(lines)
    lines = [_HEADER.sub("", line.strip()).strip() for line in lines]
    kept = [number for number, line in zip(numbers, lines, strict=True) if line]
    return Block(list(filter(None, lines)), kept), len(lines)
