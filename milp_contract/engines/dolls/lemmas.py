"""The short clauses that the refuters of one agenda have learnt. With these a new one is about as fast as an old."""

import struct
from collections import deque
from collections.abc import Iterable, Sequence
from itertools import chain, filterfalse, islice, takewhile

Lemma = bytes  # the names that all refuters share. A cluster's caller handles millions, and tuples would hold it up

LONGEST = 8  # literals
KEPT = 40_000
RECENT_BATCHES = 256


def packed(names: Sequence[int]) -> Lemma:
    return struct.pack(f"<{len(names)}q", *names)


def unpacked(lemma: Lemma) -> tuple[int, ...]:
    return struct.unpack(f"<{len(lemma) // 8}q", lemma)


class Lemmas:
    def __init__(self) -> None:
        self.pool: dict[Lemma, None] = {}  # oldest first
        self.recent: deque[tuple[int, object, list[Lemma]]] = deque(maxlen=RECENT_BATCHES)
        self.batches = 0

    def add(self, lemmas: Iterable[Lemma], source: object = None) -> None:
        if new := [lemma for lemma in dict.fromkeys(lemmas) if lemma not in self.pool]:
            self.pool |= dict.fromkeys(new)
            self.batches += 1
            self.recent.append((self.batches, source, sorted(new, key=len)))
        if len(self.pool) > 1.5 * KEPT:
            self.pool = dict.fromkeys(self.best())

    def since(self, batch: int, besides: object, most: int) -> list[Lemma]:
        """Short ones of those that came after this batch, from other sources."""
        later = takewhile(lambda entry: entry[0] > batch, reversed(self.recent))
        batches = [new for _, source, new in later if source != besides]
        return sorted(chain.from_iterable(new[: 1 + 2 * most // len(batches)] for new in batches), key=len)[:most]

    def best(self) -> list[Lemma]:
        """The shortest, and as many of the latest, which are about the question at hand."""
        if len(self.pool) <= KEPT:
            return list(self.pool)
        latest = list(reversed(self.pool))
        chosen = set(sorted(latest, key=len)[: KEPT // 2])
        chosen.update([*islice(filterfalse(chosen.__contains__, latest), KEPT // 2)])
        return list(filter(chosen.__contains__, self.pool))
