"""Checks a certificate of milp-contract. This file needs only Python, and also runs when copied out by itself:

    python checker.py proof.gz [instance.json]

A certificate holds an instance, an answer, and steps that bound every other answer. To follow the steps, fix any
feasible contraction C. Write d for the distances before it and d_C for those after, and call u and v merged if
d_C(u,v) = 0. Each variable is a statement about C, and each clause is true of C. Some variables are wires, and

    C saves at most (the true wires) + (the edges not listed yet) + (what `most` steps have allowed).

The bound is that sum with every wire counted as true. For the vertex objective, read vertices in place of edges.
"""

from __future__ import annotations

import argparse
import gzip
import heapq
import json
import math
import os
import re
import sys
import time
import zlib
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from itertools import filterfalse
from typing import Any, NoReturn

VERSIONS = 1, 2  # the second adds conditions
MEMORY_LIMIT = 1024  # MiB
SECONDS, SECONDS_PER_MB, SECONDS_PER_SEARCH_STEP = 30, 2, 5e-6  # the time limit grows with the text and the graph
SMALL_TEXT, MOST_EXPANSION = 2**24, 50  # bytes; a longer text may be only so many times as long as its file
OUT_OF_MEMORY = "checking it needs more memory than allowed (raise it with --memory-limit)"

Pair = tuple[int, int]


class Rejected(Exception):
    pass


def require(condition: object, complaint: str) -> None:
    if not condition:
        raise Rejected(complaint)


class Limits:
    """Memory is counted, generously, as it is taken."""

    def __init__(self, seconds: float | None, mebibytes: float) -> None:
        self.deadline = time.monotonic() + (SECONDS if seconds is None else seconds)
        self.is_fixed = seconds is not None
        self.free = int(min(mebibytes, 2**40) * 2**20)

    def allow(self, seconds: float) -> None:
        self.deadline += 0 if self.is_fixed else seconds

    def spend(self, size: int = 0) -> None:
        self.free -= size
        require(self.free >= 0, OUT_OF_MEMORY)
        require(time.monotonic() < self.deadline, "checking it takes longer than allowed (raise it with --time-limit)")


def number(value: object) -> Fraction:
    """Exactly as written. The digits are limited, as 1e999999999 would take hours to expand."""
    text = str(value).strip()
    form = r"[+-]?([0-9]{1,4300}/[0-9]{1,4300}|[0-9]{0,4300}(\.[0-9]{0,4300})?([eE][+-]?[0-9]{1,4})?)"
    require(re.fullmatch(form, text), f"{text[:30]!a} is no number of a reasonable size")
    return Fraction(text)


class Graph:
    """An instance file's graph, simple and with integer lengths. Its vertices are 0, 1, 2 and so on."""

    def __init__(self, instance: Any, limits: Limits) -> None:
        self.limits = limits
        names = [*instance.get("vertices", []), *(name for edge in instance["edges"] for name in edge[:2])]
        require(all(type(name) in (int, str) for name in names), "a vertex is named by neither an integer nor a text")
        self.names = {repr(name): name for name in names}  # by text, as integers could be chosen to collide in a dict
        self.index = {name: v for v, name in enumerate(self.names)}
        edges, self.scale = [], 1
        for u, v, text in instance["edges"]:
            length = number(text)
            require(length >= 0, "a length is negative")
            edges.append((self.index[repr(u)], self.index[repr(v)], length))
            self.scale *= (factor := length.denominator // math.gcd(self.scale, length.denominator))
            limits.spend(400 + len(instance["edges"]) * (factor.bit_length() - 1) // 3 + length.numerator.bit_length())
        limits.spend(500 * len(self.index))
        self.around: dict[int, dict[int, int]] = {v: {} for v in self.index.values()}
        for u, v, length in edges:
            limits.spend()
            if u != v and length * self.scale < self.around[u].get(v, math.inf):
                self.around[u][v] = self.around[v][u] = int(length * self.scale)
        self.n, self.m = len(self.around), sum(map(len, self.around.values())) // 2
        self.entry_size = 200 + sum(sum(some.values()) for some in self.around.values()).bit_length() // 3
        self.searches: dict[int, tuple[dict[int, int], list[Pair]]] = {}
        self.searched = 0  # bytes
        asked = instance if instance.get("version") in (2, "2") else {}
        self.keep = self.vertices(asked.get("keep") or [])
        self.groups = {self.vertices(group) for group in asked.get("apart") or []}
        self.merge = {self.vertices([u, v]) for u, v in asked.get("merge") or []}

    def vertices(self, names: list[Any]) -> frozenset[int]:
        require(type(names) is list, "a condition is no list")
        self.limits.spend(300 + 400 * len(names))
        return frozenset(self.index[repr(name)] for name in names)

    def conditions(self, spelled: Callable[[Any], Any]) -> list[set[frozenset[Any]]]:
        names = list(map(spelled, self.names.values()))
        kinds = [[v] for v in self.keep], self.groups, self.merge
        return [{frozenset(names[v] for v in some) for some in kind} for kind in kinds]

    def distance(self, s: int, t: int, radius: float = math.inf) -> Any:
        """d(s,t), or infinity, which may also stand for more than the radius. Dijkstra's search is kept, to go on."""
        if s not in self.searches:
            if self.searched > self.limits.free // 2:
                self.limits.spend(-self.searched)
                self.searches, self.searched = {}, 0
            self.searches[s] = {}, [(0, s)]
        settled, queue = self.searches[s]
        while t not in settled and queue and queue[0][0] <= radius:
            d, v = heapq.heappop(queue)
            if v not in settled:
                settled[v] = d
                onward = [(d + length, w) for w, length in self.around[v].items() if w not in settled]
                for entry in onward:
                    heapq.heappush(queue, entry)
                self.searched += (size := (len(onward) // 2 + 2) * self.entry_size)
                self.limits.spend(size)
        return settled.get(t, math.inf)

    def ring(self, inside: set[int]) -> set[int]:
        """The vertices outside a set that have a neighbour in it."""
        return {w for v in inside for w in self.around[v]} - inside

    def pieces(self, joins: Callable[[int, int], object]) -> dict[int, int]:
        """For each vertex, the first that it reaches along edges uv for which joins(u, v) is true."""
        first: dict[int, int] = {}
        for start in filterfalse(first.__contains__, self.around):
            first[start], reached = start, [start]
            for u in reached:
                new = [v for v in self.around[u] if v not in first and joins(u, v)]
                first.update(dict.fromkeys(new, start))
                reached += new
        return first

    def by_name(self, spelled: Callable[[Any], Any]) -> dict[Any, dict[Any, Fraction]]:
        names = list(map(spelled, self.names.values()))
        return {names[u]: {names[v]: Fraction(d, self.scale) for v, d in self.around[u].items()} for u in self.around}

    def require_same(self, other: Graph) -> None:
        """The name 7 in one may be "7" in the other, unless that confuses two vertices."""
        sizes = f"{self.n} vertices and {self.m} edges, not {other.n} and {other.m}"
        require((self.n, self.m) == (other.n, other.m), f"it is about another graph, which has {sizes}")
        spelled = str if len(set(map(str, self.names.values()))) == self.n else repr
        theirs = other.by_name(spelled)
        for name, edges in self.by_name(spelled).items():
            require(theirs.get(name) == edges, f"it is about another graph, which differs at vertex {name[:60]!a}")
        if any(asked := other.conditions(spelled)):
            require(self.conditions(spelled) == asked, "it has other conditions")


class Problem(Graph):
    """A graph with a tolerance: a distance d may fall to d/α − β. In the weak problem, merged pairs are exempt."""

    def __init__(self, instance: Any, objective: object, limits: Limits) -> None:
        super().__init__(instance, limits)
        self.alpha, self.beta = number(instance["alpha"]), number(instance["beta"])
        self.tolerance = f"({str(instance['alpha']).strip()}, {str(instance['beta']).strip()})"
        self.weak, self.objective = instance.get("weak", False), objective
        require(self.alpha >= 1 and self.beta >= 0, "alpha must be at least 1, and beta at least 0")
        require(type(self.weak) is bool, "weak must be true or false")
        require(objective in ("edges", "vertices"), "the objective must be edges or vertices")
        self.p, self.q = self.alpha.as_integer_ratio()
        self.allowance = math.floor(self.p * self.beta * self.scale)
        zeros = [(u, v) for u in self.around for v, length in self.around[u].items() if u < v and not length]
        self.has_barred_zeros = any(self.groups or u in self.keep or v in self.keep for u, v in zeros)
        self.is_lifted = self.has_barred_zeros and not self.weak
        if self.is_lifted:
            self.lift(len(zeros))
        self.widest = self.allowance // self.q  # the greatest distance that may fall to 0

    def lift(self, zeros: int) -> None:
        """Conditions are about clusters, and steps about distance 0. These agree once each length of zero is 1.

        With the others multiplied by k, a load L lies from kL − p·zeros to kL + q·zeros. So the same answers pass.
        """
        k, self.has_barred_zeros = (self.p + self.q) * zeros + 1, False
        self.limits.spend(self.m * k.bit_length())
        self.entry_size += k.bit_length() // 3
        self.around = {u: {v: k * length or 1 for v, length in some.items()} for u, some in self.around.items()}
        self.allowance = k * self.allowance + self.q * zeros

    def load(self, s: int, t: int, after: int) -> int:
        """d(s,t)/α − after, times p. The distance may fall to `after` exactly if this is at most the allowance."""
        return self.q * self.distance(s, t) - self.p * after

    def are_apart(self, u: int, v: int) -> bool:
        """Whether the tolerance alone keeps them from being merged."""
        return not self.weak and self.distance(u, v, self.widest) > self.widest

    def value_of(self, pairs: Any) -> int:
        """What contracting these edges saves, if that is feasible."""
        contracted = {(self.index[repr(u)], self.index[repr(v)]) for u, v in pairs}
        require(all(v in self.around[u] for u, v in contracted), "the answer contracts a pair that is no edge")
        contracted |= {(v, u) for u, v in contracted}
        for s in self.around:
            self.require_far_enough(s, contracted)
        if self.weak:
            parts, before = self.pieces(lambda u, v: True), self.pieces(lambda u, v: not self.around[u][v])
            after = self.pieces(lambda u, v: not self.around[u][v] or (u, v) in contracted)
            had, has = ({parts[v] for v in parts if point[v] != parts[v]} for point in (before, after))
            require(had == has, "the answer merges a whole component")
        cluster = self.pieces(lambda u, v: (u, v) in contracted)
        require(not any(u in self.keep for u, _ in contracted), "the answer merges a vertex that is to be kept")
        require(all(len({cluster[v] for v in g}) == len(g) for g in self.groups), "the answer merges two of a group")
        require(all(len({cluster[v] for v in ends}) == 1 for ends in self.merge), "the answer leaves out a merge")
        if self.objective == "vertices":
            return self.n - len(set(cluster.values()))
        left = {(cluster[u], cluster[v]) for u in self.around for v in self.around[u] if cluster[u] < cluster[v]}
        return self.m - len(left)

    def require_far_enough(self, s: int, contracted: set[Pair]) -> None:
        """Dijkstra's search for d_C(s,t). Beyond a vertex x without load, each pair x, t has at least the load of s, t
        along fewer edges, and is looked at from x. So the search need not go to x. In the weak problem x and t may
        be exempt, so it does go there, and only takes no edge of positive length after it."""
        settled, queue = set(), [(0, s)]
        while queue:
            after, t = heapq.heappop(queue)
            if t not in settled:
                self.limits.spend()
                settled.add(t)
                load = self.load(s, t, after)
                require(load <= self.allowance or (self.weak and not after), "the answer breaks the tolerance")
                for w, length in self.around[t].items():
                    left = 0 if (t, w) in contracted else length
                    goes_on = (load > 0 or t == s) if self.weak else load + self.q * length > self.p * left
                    if w not in settled and (goes_on or not left):
                        heapq.heappush(queue, (after + left, w))


def merge(u: int, v: int) -> frozenset[Pair]:
    return frozenset([(min(u, v), max(u, v))])


class Steps:
    """Each method from `near` on is a step. It takes a list of integers for each field of the step's line."""

    KINDS = ("near", "both", "walk", "cut", "whole", "edge", "vertex", "rup", "sort", "drop", "most", "given")

    def __init__(self, problem: Problem) -> None:
        self.problem, self.limits = problem, problem.limits
        self.bound = problem.m if problem.objective == "edges" else problem.n
        self.variables = 0
        self.distances: dict[int, tuple[int, int, int]] = {}  # the variables that say d_C(u,v) ≤ d
        self.merges: dict[int, frozenset[Pair]] = {}  # the variables that say of some pairs that all are merged
        self.wires: set[int] = set()
        self.clauses: list[tuple[int, ...]] = []
        self.literals: dict[int, int] = {}  # so that each is stored once
        self.listed_edges: dict[int, list[int]] = {v: [] for v in problem.around}
        self.listed_vertices: set[int] = set()
        self.groups_of: dict[int, set[frozenset[int]]] = {v: set() for v in problem.around}
        for group in problem.groups:
            for v in group:
                self.groups_of[v].add(group)

    def take(self, line: bytes) -> None:
        name, *fields = line.split(b";", 4)
        kind = name.decode("latin-1")
        require(kind in self.KINDS, "there is no such step")
        lists = [[*map(int, field.split())] for field in fields]
        require(kind == "near" or all(max(map(abs, some)) < 2**32 for some in lists if some), "a number is too large")
        getattr(self, kind)(*lists)

    def new_variable(self) -> int:
        self.limits.spend(600)
        self.variables += 1
        return self.variables

    def new_wire(self) -> int:
        self.wires.add(wire := self.new_variable())
        return wire

    def use_up(self, wires: Iterable[int]) -> None:
        for wire in wires:
            require(wire in self.wires, "a variable is no wire, or has been used up")
            self.wires.remove(wire)

    def add(self, *literals: int) -> None:
        known = len(self.literals)
        self.clauses.append(tuple({*map(self.literals.setdefault, literals, literals)}))
        self.limits.spend(64 + 8 * len(literals) + 120 * (len(self.literals) - known))

    def cited(self, backs: list[int]) -> list[tuple[int, ...]]:
        require(min(backs, default=1) >= 1, "a clause is cited that does not stand before it")
        clauses = self.clauses
        return [clauses[-back] for back in backs]

    def require_covered(self, then: list[int], cases: Iterable[tuple[int, int, int, int]]) -> None:
        """Each case merges u with a, and v with b. That makes a variable of `then` true, or cannot be."""
        offered, are_apart = {self.merges.get(x) for x in then}, self.problem.are_apart
        for u, a, v, b in cases:
            first, second = merge(u, a), merge(v, b)
            if second not in offered and first not in offered and first | second not in offered:
                require(are_apart(v, b) or are_apart(u, a), "a case is not covered")
            self.limits.spend()

    def near(self, statement: list[int]) -> None:
        """A variable: d_C(u,v) ≤ d."""
        u, v, d = statement
        require(d >= 0, "the distance is negative")
        require(u in self.problem.around and v in self.problem.around, "there is no such vertex")
        self.distances[x := self.new_variable()] = u, v, d
        if d == 0:
            self.merges[x] = merge(u, v)

    def given(self, literal: list[int]) -> None:
        """A condition says that two vertices are merged, or with a negative literal that they are not."""
        [x], problem = literal, self.problem
        u, v, d = self.distances[abs(x)]
        require(d == 0 and u != v, "the variable is no merge")
        if x > 0:
            require(frozenset([u, v]) in problem.merge, "no condition merges them")
        else:
            is_kept = u in problem.keep or v in problem.keep
            require(is_kept or not self.groups_of[u].isdisjoint(self.groups_of[v]), "no condition keeps them apart")
            require(not problem.has_barred_zeros, "edges of length zero may leave them at distance 0")
        self.add(x)

    def both(self, parts: list[int]) -> None:
        """A variable: two variables for merges are both true."""
        a, b = parts
        pairs = self.merges[a] | self.merges[b]
        self.limits.spend(100 * len(pairs))
        self.merges[x := self.new_variable()] = pairs
        self.add(-x, a)
        self.add(-x, b)

    def walk(self, ends: list[int], hops: list[int], then: list[int]) -> None:
        """If the hops are true, their lengths and the old distances across the gaps add up to at least d_C(s,t).
        If that is less than the tolerance allows, they cannot all be true, or in the weak problem s and t merge."""
        (s, t), problem = ends, self.problem
        at, total = s, 0
        for hop in hops:
            self.limits.spend()
            u, v, d = self.distances[abs(hop)]
            u, v = (u, v) if hop > 0 else (v, u)
            at, total = v, total + problem.distance(at, u) + d
        total += problem.distance(at, t)
        require(total < math.inf and problem.distance(s, t) < math.inf, "the walk leaves its component")
        is_too_short = problem.load(s, t, total) > problem.allowance
        if problem.weak or not is_too_short:
            said = [self.distances[x] for x in then if x in self.distances]
            follows = any({u, v} == {s, t} and (is_too_short or total <= d) for u, v, d in said)
            require(follows, "nothing in the clause follows from the walk")
        self.add(*(-abs(hop) for hop in hops), *then)

    def cut(self, variable: list[int], side: list[int], then: list[int]) -> None:
        """If u and v are merged, so is a path between them, and it leaves a set that holds just one of them."""
        [x], inside = variable, set(side)
        u, v, d = self.distances[x]
        require(d == 0, "the variable is no merge")
        require((u in inside) != (v in inside), "the set does not hold exactly one of the two vertices")
        self.require_covered(then, ((u, w, v, w) for w in self.problem.ring(inside)))
        self.add(-x, *then)

    def whole(self, centre: list[int], variables: list[int]) -> None:
        """A weak contraction does not merge u with its whole component, unless no distance in it was positive."""
        [u], said = centre, [self.distances[x] for x in variables]
        merged = {w for a, b, _ in said for w in (a, b)}
        require(self.problem.weak, "the problem is not weak")
        require(all(d == 0 and u in (a, b) for a, b, d in said), "a variable is no merge with that vertex")
        require(not self.problem.ring(merged), "the merges leave out a part of the component")
        require(any(0 < self.problem.distance(u, w) < math.inf for w in merged), "the component has no extent")
        self.add(*(-x for x in variables))

    def edge(self, ends: list[int], side: list[int], then: list[int]) -> None:
        """A wire: uv becomes a loop, or parallel to an edge ab that was listed before, with u merged with a.
        Either a lies in the set, or u is merged with a neighbour of the set."""
        (u, v), inside, listed = ends, set(side), self.listed_edges
        require(self.problem.objective == "edges", "the objective does not count edges")
        require(v in self.problem.around[u] and v not in listed[u], "this is no edge, or has been listed before")
        require(u in inside, "the set does not hold the first end")
        self.require_covered(then, ((u, w, u, w) for w in (v, *self.problem.ring(inside))))
        self.require_covered(then, ((u, a, v, b) for a in inside for b in listed[a]))
        listed[u].append(v)
        listed[v].append(u)
        self.add(-self.new_wire(), *then)

    def vertex(self, vertex: list[int], side: list[int], then: list[int]) -> None:
        """A wire: u is merged with a vertex that was listed before. It lies in the set, or beyond a neighbour of it."""
        [u], inside, listed = vertex, set(side), self.listed_vertices
        require(self.problem.objective == "vertices", "the objective does not count vertices")
        require(u not in listed, "the vertex has been listed before")
        require(u in inside, "the set does not hold the vertex")
        self.require_covered(then, ((u, w, u, w) for w in self.problem.ring(inside) | inside & listed))
        listed.add(u)
        self.add(-self.new_wire(), *then)

    def rup(self, clause: list[int], hints: list[int]) -> None:
        """Were the clause false, each cited clause in turn would force one literal, and the last would be false."""
        *forcing, last = self.cited(hints)
        false = set(clause)
        is_false, now, deadline = false.__contains__, time.monotonic, self.limits.deadline
        for some in forcing:
            left = [*filterfalse(is_false, some)]
            if len(left) != 1 or now() > deadline:  # two calls for each hint would double the time
                require(len(left) == 1, "a hint does not force exactly one literal")
                self.limits.spend()
            false.add(-left[0])
        require(false.issuperset(last), "the last hint is not false")
        self.add(*clause)

    def sort(self, wires: list[int]) -> None:
        """The wires "a or b" and "a and b" take the place of a and b. As many of them are true."""
        a, b = wires
        self.use_up(wires)
        either, both = self.new_wire(), self.new_wire()
        self.add(-either, a, b)
        self.add(-both, a)
        self.add(-both, b)

    def drop(self, back: list[int]) -> None:
        """A clause says that a wire is false, so it need not be counted."""
        [[literal]] = self.cited(back)
        self.use_up([-literal])
        self.bound -= 1

    def most(self, limit: list[int], wires: list[int], backs: list[int]) -> None:
        """Clauses of the form "not both" let at most k of these wires be true, so k is counted in their place."""
        [k] = limit
        require(k >= 0, "the limit is negative")
        self.use_up(wires)
        self.limits.spend(size := len(wires) ** 2 // 7 + 100 * len(wires) * min(k, len(wires)))
        place, rivals = {-wire: i for i, wire in enumerate(wires)}, [0] * len(wires)
        for a, b in self.cited(backs):
            self.limits.spend()
            rivals[place[a]] |= 1 << place[b]
            rivals[place[b]] |= 1 << place[a]
        require(not self.can_pick(k + 1, (1 << len(wires)) - 1, rivals), "more of the wires can be true")
        self.limits.spend(-size)
        self.bound -= len(wires) - k

    def can_pick(self, count: int, free: int, rivals: list[int]) -> bool:
        """Whether `count` bits of `free` can be picked, no two of them rivals.

        Put them in classes of mutual rivals. A pick has at most one of a class, so one beyond the first count − 1.
        """
        if not count:
            return True
        self.limits.spend()
        beyond, unclassed, classes = [], free, 0
        while unclassed:
            fitting, classes = unclassed, classes + 1
            while fitting:
                i = fitting.bit_length() - 1
                unclassed ^= 1 << i
                fitting &= rivals[i]
                if classes >= count:
                    beyond.append(i)
        for i in reversed(beyond):
            free ^= 1 << i
            if self.can_pick(count - 1, free & ~rivals[i], rivals):
                return True
        return False


@dataclass(frozen=True)
class CertificateReport:
    """What the check of a certificate found. It is true if the certificate holds, and prints as its message.

    Attributes
    ----------
    holds : bool
        Whether the answer is feasible and every step of the bound follows.
    message : str
        A sentence that says what was shown, or else the first thing that fails.
    value : int or None
        What the certificate's answer saves. ``None`` unless it holds.
    bound : int or None
        The proved upper bound on what any answer saves, so the answer is optimal if this equals ``value``. ``None``
        unless the certificate holds.
    alpha, beta : Fraction or None
        The tolerance that the certificate is about. These and the rest are ``None`` unless it holds.
    weak : bool or None
        Whether it is about the weak problem.
    objective : str or None
        What ``value`` and ``bound`` count: ``"edges"`` or ``"vertices"``.
    same_problem : bool or None
        Whether the graph's instance file poses the same problem. If not, the certificate still holds for its own, and
        the message starts by saying so. ``None`` if no such file was given, or it poses no problem.
    """

    holds: bool
    message: str
    value: int | None = None
    bound: int | None = None
    alpha: Fraction | None = None
    beta: Fraction | None = None
    weak: bool | None = None
    objective: str | None = None
    same_problem: bool | None = None

    def __bool__(self) -> bool:
        return self.holds

    def __str__(self) -> str:
        return self.message


def lines_of(path: str | os.PathLike[str], limits: Limits) -> Iterator[bytes]:
    """The file is first unpacked in passing, which quickly shows whether it is cut off, damaged or blown up."""
    size, most = 0, max(SMALL_TEXT, MOST_EXPANSION * os.path.getsize(path))
    with gzip.open(path) as file:
        while block := file.read(2**20):
            require((size := size + len(block)) <= most, f"it unpacks to over {MOST_EXPANSION} times its size")
            limits.spend()
        file.seek(0)
        while line := file.readline(longest := limits.free // 40 + 1):  # parsing takes up to 40 times a line's size
            require(len(line) < longest, OUT_OF_MEMORY)
            limits.allow(SECONDS_PER_MB * len(line) / 1e6)
            yield line


def in_brief(sets: set[frozenset[str]]) -> str:
    text = ", ".join(sorted(min(some) if len(some) == 1 else f"{{{', '.join(sorted(some))}}}" for some in sets))
    return text if len(text) <= 100 else f"{text[:80]}..., {len(sets)} in all"


def sentence(problem: Problem, value: int, bound: int) -> str:
    kind = f"{'weak ' if problem.weak else ''}{problem.tolerance}-contraction"
    vertices, edges = "vertex" if problem.n == 1 else "vertices", "edge" if problem.m == 1 else "edges"
    graph = f"this graph with {problem.n} {vertices} and {problem.m} {edges}"
    if any(conditions := problem.conditions(ascii)):
        said = zip(("keep", "apart", "merge"), conditions, strict=True)
        graph += f", under its conditions ({'; '.join(f'{kind} {in_brief(some)}' for kind, some in said if some)}),"
    if value == bound:
        return f"An optimal {kind} of {graph} saves exactly {value} of its {problem.objective}."
    return f"An optimal {kind} of {graph} saves at least {value} and at most {bound} of its {problem.objective}."


def compared(problem: Problem, instance: Any) -> tuple[bool | None, str]:
    """Whether an instance file poses the certificate's problem, and a line that says so if not."""
    given = {key: instance[key] for key in ("alpha", "beta", "weak") if instance.get(key) is not None}
    if not given:
        return None, ""
    alpha, beta, weak = given.get("alpha", 1), given.get("beta", 0), given.get("weak", False)
    if given.keys() == {"weak"}:
        alpha, beta = problem.alpha, problem.beta
    has_conditions = instance.get("version") in (2, "2") and any(map(instance.get, ("keep", "apart", "merge")))
    adds_conditions = any(problem.conditions(ascii)) and not has_conditions
    if (number(alpha), number(beta), weak) == (problem.alpha, problem.beta, problem.weak) and not adds_conditions:
        return True, ""
    ours = f"{'weak' if problem.weak else 'strict'} {problem.tolerance}{' with conditions' if adds_conditions else ''}"
    theirs = f"{'weak' if weak else 'strict'} ({str(alpha).strip()}, {str(beta).strip()})"
    return False, f"The certificate is about ANOTHER PROBLEM than the instance file: {ours}, not {theirs}.\n"


def check(
    path: str | os.PathLike[str],
    instance: Any = None,
    time_limit: float | None = None,
    memory_limit: float = MEMORY_LIMIT,
) -> CertificateReport:
    """Check a certificate and, given an instance file's object, that it is about the same graph.

    Flags may override a file's tolerance, so a certificate for another one holds. The report then says so first.
    """
    limits, where = Limits(time_limit, memory_limit), "its file"
    try:
        lines = lines_of(path, limits)
        first, where = next(lines, b""), "its header"
        header = json.loads(first.decode("utf-8-sig"), parse_float=str)
        require(header["version"] in VERSIONS, "this checker reads only the format versions 1 and 2")
        stored = {**header["instance"], "version": header["version"]}
        problem = Problem(stored, header["objective"], limits)
        limits.allow(min(1800, SECONDS_PER_SEARCH_STEP * problem.n * problem.m))
        is_same, warning = None, ""
        if instance is not None:
            where = "its comparison with the given graph"
            (Graph(stored, limits) if problem.is_lifted else problem).require_same(Graph(instance, limits))
            is_same, warning = compared(problem, instance)
        where = "its header"
        value = problem.value_of(header["contracted"])
        require(header["value"] == value, f"the answer saves {value}, which is not the value that it states")
        steps = Steps(problem)
        for count, line in enumerate(lines, start=2):
            where = f"line {count}, {line[:40].strip().decode('latin-1')!a}"
            if not line.isspace():
                steps.take(line)
        where = "its header"
        require(header["bound"] == steps.bound, f"the steps prove the bound {steps.bound}, not the one that it states")
        assert value <= steps.bound, "the checker has a fault"
        message, posed = warning + sentence(problem, value, steps.bound), (problem.alpha, problem.beta, problem.weak)
        return CertificateReport(True, message, value, steps.bound, *posed, str(problem.objective), is_same)
    except Rejected as error:
        why = str(error)
    except (OSError, EOFError, zlib.error) as error:
        why = f"it is cut off, damaged or no gzip file ({error})"
    except LookupError as error:
        why = f"something that it refers to is missing ({str(error)[:40]!a})"
    except (ValueError, TypeError, AttributeError, ArithmeticError):
        why = "it is malformed"
    except (MemoryError, RecursionError):
        why = "it is too large or too deeply nested for this machine"
    return CertificateReport(False, f"The certificate is rejected at {where}: {why}.")


def main() -> NoReturn:
    parser = argparse.ArgumentParser(description="Check a certificate of milp-contract. Exit 0 if it holds, 1 if not.")
    parser.add_argument("certificate")
    parser.add_argument("instance", nargs="?", help="an instance file with the graph that it should be about")
    parser.add_argument("--time-limit", type=float, metavar="SECONDS")
    parser.add_argument("--memory-limit", type=int, metavar="MIB", default=MEMORY_LIMIT)
    arguments, instance = parser.parse_args(), None
    try:
        os.stat(arguments.certificate)
        if arguments.instance is not None:
            with open(arguments.instance, "rb") as file:
                instance = dict(json.load(file, parse_float=str))
    except OSError as error:
        parser.error(f"cannot read {error.filename!a}: {error.strerror}")
    except (ValueError, TypeError, RecursionError):
        parser.error("the graph must be an instance file in JSON; `milp-contract convert` makes one")
    report = check(arguments.certificate, instance, arguments.time_limit, arguments.memory_limit)
    code = 0 if report else 1
    try:
        print(report, flush=True)
    except OSError as error:  # which would exit with 1, as if the certificate were rejected
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if not isinstance(error, BrokenPipeError):
            parser.exit(code or 2, f"cannot write standard output: {error.strerror}\n")
    sys.exit(code)


if __name__ == "__main__":
    main()
