"""The short clauses that the refuters of one agenda have learnt. With these a new one is about as fast as an old."""

from collections import deque
from collections.abc import Iterable
from itertools import takewhile

Lemma = tuple[int, ...]  # in the names that all refuters share

LONGEST = 8  # literals
KEPT = 40_000
RECENT_BATCHES = 256


class Lemmas:
    def __init__(self) -> None:
        self.pool: dict[Lemma, None] = {}  # oldest first
        self.recent: deque[tuple[int, object, list[Lemma]]] = deque(maxlen=RECENT_BATCHES)
        self.batches = 0

    def add(self, lemmas: Iterable[Lemma], source: object = None) -> None:
        if new := [lemma for lemma in dict.fromkeys(lemmas) if lemma not in self.pool]:
            self.pool |= dict.fromkeys(new)
            self.batches += 1
            self.recent.append((self.batches, source, new))
        if len(self.pool) > 1.5 * KEPT:
            self.pool = dict.fromkeys(self.best())

    def since(self, batch: int, besides: object, most: int) -> list[Lemma]:
        """The shortest of those that came after this batch, from other sources."""
        later = takewhile(lambda entry: entry[0] > batch, reversed(self.recent))
        return sorted((lemma for _, source, new in later if source != besides for lemma in new), key=len)[:most]

    def best(self) -> list[Lemma]:
        """The shortest, and as many of the latest, which are about the question at hand."""
        if len(self.pool) <= KEPT:
            return list(self.pool)
        latest = list(reversed(self.pool))
        chosen = set(sorted(latest, key=len)[: KEPT // 2])
        chosen.update([lemma for lemma in latest if lemma not in chosen][: KEPT // 2])
        return [lemma for lemma in self.pool if lemma in chosen]
