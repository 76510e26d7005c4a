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
from pathlib import Path
from typing import IO

from combinatorial.common.errors import InputError
from combinatorial.problem.labelled import Labelled
from combinatorial.problem.tolerance import Affine
from milp_contract.certificates.proof import MAX_DISTANCE_BITS, ROUTE, Proof
from milp_contract.certificates.proving import first_bound, prove
from milp_contract.runtime.bracket import Answer, Bracket
from milp_contract.runtime.budget import Budget, OutOfTime
from milp_contract.runtime.errors import TooLarge
from milp_contract.text.atomic import check_writable, replacing
from milp_contract.text.labelled_text import labelled_text

VERSION = 1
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
        if (sum(instance.lengths) * labelled.unit.numerator).bit_length() > MAX_DISTANCE_BITS:
            raise InputError("a certificate cannot hold these lengths: over one denominator they exceed 4,200 digits")
        check_writable(path)
        self.path, self.stored = path, json.loads(labelled_text(labelled))
        self.bracket = Bracket(first_bound(instance), by=ROUTE)
        self.is_too_large = False

    def write(self, answer: Answer, verified: Callable[[Answer], Answer], budget: Budget) -> Answer:
        """Prove what the budget allows. Returns the best answer, which the search for a proof may have improved."""
        instance, bracket = self.labelled.instance, self.bracket
        bracket.offer(answer)
        with replacing(self.path) as draft, tempfile.TemporaryFile(dir=draft.parent) as steps:
            with io.TextIOWrapper(gzip.GzipFile("", "wb", COMPRESSION, steps, mtime=0), "ascii", newline="\n") as text:
                proof = Proof(text.write, self.labelled.unit.numerator, bracket.bound)
                try:
                    with suppress(OutOfTime):
                        sum(prove(instance, proof, bracket, budget))
                except TooLarge:
                    self.is_too_large = True
            bracket.tighten(proof.bound, by=ROUTE)
            answer = verified(bracket.answer) if bracket.value > answer.value else answer
            steps.seek(0)
            self._assemble(draft, answer, steps)
        return answer

    def _assemble(self, path: Path, answer: Answer, steps: IO[bytes]) -> None:
        """The header is known last. Gzip files that follow each other read as one."""
        instance, names = self.labelled.instance, self.stored["vertices"]
        header = {
            "version": VERSION,
            "objective": instance.problem.objective,
            "value": answer.value,
            "bound": self.bracket.bound,
            "instance": self.stored,
            "contracted": [[names[v] for v in instance.edges[e]] for e in answer.edges],
        }
        with path.open("wb") as file:
            file.write(gzip.compress(json.dumps(header).encode() + b"\n", COMPRESSION, mtime=0))
            shutil.copyfileobj(steps, file)
