"""From an instance and its best answer to a certificate's file."""

from __future__ import annotations

import gzip
import io
import json
import os
import shutil
import tempfile
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from itertools import pairwise
from pathlib import Path
from typing import IO

from combinatorial.common.errors import InputError
from combinatorial.problem.instance import Instance
from combinatorial.problem.labelled import Labelled
from combinatorial.problem.parts import lifted
from combinatorial.problem.tolerance import Affine
from milp_contract.certificates.proof import MAX_DISTANCE_BITS, ROUTE, Proof
from milp_contract.certificates.proving import first_bound, prove
from milp_contract.runtime.bracket import Answer, Bracket
from milp_contract.runtime.budget import Budget, OutOfTime
from milp_contract.runtime.errors import TooLarge
from milp_contract.text.atomic import check_writable, naming_failures, replacing
from milp_contract.text.labelled_text import labelled_text

MAX_BITS = 13_000  # of a numerator or a denominator, so that it has fewer than the 4,300 digits that Python reads
COMPRESSION = 3  # gzip's usual level takes three times as long, for a tenth less


class Certificate:
    """Made before the solve, so that what cannot be certified is refused at once."""

    def __init__(self, labelled: Labelled, path: str | os.PathLike[str]) -> None:
        self.labelled, instance = labelled, labelled.instance
        if not isinstance(path, str | os.PathLike):
            raise InputError(f"certificate must be the path of a file to write, not {type(path).__name__}")
        if not isinstance(tolerance := instance.problem.tolerance, Affine):
            raise InputError(
                "a certificate needs alpha and beta: a tolerance function cannot be written in it, so a checker "
                "could not tell which distances are too short"
            )
        numbers = [tolerance.alpha, labelled.length(tolerance.beta), *map(labelled.length, set(instance.lengths))]
        if any(max(number.numerator, number.denominator).bit_length() > MAX_BITS for number in numbers):
            raise InputError("a certificate cannot hold a length, alpha or beta of more than 3,900 digits")
        self.instance, self.scale = _as_the_checker_sees(instance, labelled.unit.numerator)
        if (sum(self.instance.lengths) * self.scale).bit_length() > MAX_DISTANCE_BITS:
            raise InputError("a certificate cannot hold these lengths: over one denominator they exceed 4,200 digits")
        check_writable(path)
        self.path, self.stored = path, json.loads(labelled_text(labelled))
        self.bracket = Bracket(first_bound(instance), by=ROUTE)
        self.is_too_large = False

    def write(self, answer: Answer, verified: Callable[[Answer], Answer], budget: Budget) -> Answer:
        """Prove what the budget allows. Returns the best answer, which the search for a proof may have improved."""
        instance, bracket = self.instance, self.bracket
        bracket.offer(answer)
        folder = os.path.dirname(os.path.realpath(self.path))
        with naming_failures(self.path), tempfile.TemporaryFile(dir=folder) as steps:
            with io.TextIOWrapper(gzip.GzipFile("", "wb", COMPRESSION, steps, mtime=0), "ascii", newline="\n") as text:
                proof = Proof(text.write, self.scale, bracket.bound)
                _state_conditions(instance, proof)
                try:
                    with suppress(OutOfTime):
                        sum(prove(instance, proof, bracket, budget))
                except TooLarge:
                    self.is_too_large = True
            bracket.tighten(proof.bound, by=ROUTE)
            answer = verified(bracket.answer) if bracket.value > answer.value else answer
            steps.seek(0)
            with replacing(self.path) as draft:  # only now, so that a kill during the proof leaves nothing
                self._assemble(draft, answer, steps)
        return answer

    def _assemble(self, path: Path, answer: Answer, steps: IO[bytes]) -> None:
        """The header is known last. Gzip files that follow each other read as one."""
        instance, names = self.labelled.instance, self.stored["vertices"]
        header = {
            "version": self.stored["version"],
            "objective": instance.problem.objective,
            "value": answer.value,
            "bound": self.bracket.bound,
            "instance": self.stored,
            "contracted": [[names[v] for v in instance.edges[e]] for e in answer.edges],
        }
        with path.open("wb") as file:
            file.write(gzip.compress(json.dumps(header).encode() + b"\n", COMPRESSION, mtime=0))
            shutil.copyfileobj(steps, file)


def _as_the_checker_sees(instance: Instance, scale: int) -> tuple[Instance, int]:
    """With what a length of 1 is to the checker. It lifts the edges of length zero if conditions are in their way."""
    zero, tolerance = {e for e, length in enumerate(instance.lengths) if not length}, instance.problem.affine
    if not (tolerance and zero and (instance.conditions.apart or zero & instance.barred)):
        return instance, scale
    if instance.problem.weak:
        raise InputError(
            "a certificate for the weak problem cannot have both edges of length zero and apart, nor keep an end of "
            "such an edge: use --confirm (in Python, confirm=True) for a second proof"
        )
    problem = replace(instance.problem, tolerance=Affine(tolerance.alpha, tolerance.beta * scale))
    return lifted(replace(instance, lengths=[scale * length for length in instance.lengths], problem=problem)), 1


def _state_conditions(instance: Instance, proof: Proof) -> None:
    """Whether or not the bound needs them, so that none can be taken out of the header unnoticed."""
    conditions = instance.conditions
    apart = [(v, int(not v)) for v in sorted(conditions.keep) if instance.n > 1]
    apart += [pair for group in conditions.apart for pair in pairwise(sorted(group))]
    merged = [instance.edges[e] for e in sorted(conditions.merge)]
    for literal in [-proof.near(*pair) for pair in apart] + [proof.near(*pair) for pair in merged]:
        proof.place_of(proof.given(literal))
