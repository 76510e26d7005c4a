"""Saving what a solve has found and proved as it goes, and going on from that.

A checkpoint holds facts about the instance, and no state of a solver. So any number of threads can take it up.
"""

import hashlib
import json
import logging
import threading
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from combinatorial.common.counts import counted
from combinatorial.common.errors import InputError, printable
from combinatorial.problem.conditions import KINDS
from combinatorial.problem.instance import Instance
from combinatorial.problem.labelled import Labelled
from combinatorial.problem.rationals import spelled
from combinatorial.verification import report
from combinatorial.verifier.pairs import Effort
from milp_contract.engines.dolls.facts import Facts
from milp_contract.runtime.bracket import Route
from milp_contract.runtime.errors import SolverError
from milp_contract.solver import checkpoint_file
from milp_contract.solver.component import Component
from milp_contract.solver.components import Components

LEAST_SECONDS, MOST_SECONDS = 1.0, 60.0  # between two saves
SPACING = 20  # times the cost of a save; and a kill loses no more than one part in so many of a run


class Checkpoint:
    def __init__(self, path: Path, labelled: Labelled, workers: int) -> None:
        self.path, self.labelled, self.workers = path, labelled, workers
        self.digest, self.about = digest_of(labelled.instance), _described(labelled)
        self.notices: list[str] = []
        self.found: Facts | None = checkpoint_file.read(path)
        self.answer: list[int] = []  # verified
        self.seconds = 0.0  # of the earlier runs
        if self.found:
            if self.found["instance"] != self.digest:
                about = f" ({printable(self.found['about'])})" if "about" in self.found else ""
                raise InputError(
                    f"the checkpoint in {path.parent} is about another instance{about}, and was left alone. To resume "
                    "it, give the same graph in the same order, and the same tolerance and conditions. "
                    "Or name another folder"
                )
            self.answer, self.seconds = self.found["answer"], self.found["seconds"]
            if not self._is_feasible(self.answer):
                raise checkpoint_file.damaged(path, "its answer is infeasible")

    @contextmanager
    def following(self, components: Components) -> Iterator[None]:
        """Save now and then, and when the block ends. If a check on the solver has failed, only the answer is kept."""
        self._restore(components)
        began, is_over = time.monotonic(), threading.Event()

        def save_now_and_then() -> None:
            pause = LEAST_SECONDS
            while not is_over.wait(pause):
                start = time.thread_time()
                self._save(components, began)
                share = min(MOST_SECONDS, (time.monotonic() - began) / SPACING)
                pause = max(LEAST_SECONDS, share, SPACING * (time.thread_time() - start))

        self._save(components, began)
        saver, is_sound = threading.Thread(target=save_now_and_then, daemon=True), True
        saver.start()
        try:
            yield
        except SolverError:
            is_sound = False
            raise
        finally:
            is_over.set()
            saver.join()
            if is_sound:
                self._save(components, began)
            else:
                answer = components.answer().edges
                self._write([], answer if self._is_feasible(answer) else self.answer, began)

    def _is_feasible(self, edges: Sequence[int]) -> bool:
        return report(self.labelled, edges, Effort(threads=self.workers)).feasible

    def _restore(self, components: Components) -> None:
        """The components have been started from its answer."""
        if not self.found:
            return
        saved = self.found["components"]  # none, after a failed check on the solver
        try:
            for component, facts in zip(components.components, saved, strict=bool(saved)):
                component.bracket.tighten(facts["bound"], route := Route(facts["method"], frozenset(facts["engines"])))
                components.inherited.add(route)
                component.resume(facts["proof"])
        except SolverError as error:
            raise checkpoint_file.damaged(self.path, str(error)) from None
        proofs = [facts["proof"] for facts in saved if facts["proof"]]
        cubes = sum(len(doll["cubes"]) for proof in proofs for doll in proof["dolls"])
        self._tell(
            f"resumed from the checkpoint in {self.path.parent}, which holds {self.seconds:,.0f} s of work: value "
            f"{components.value:,}, bound {components.bound:,}"
            + (f", and {counted(cubes, 'case')} left of the next bound" if cubes else "")
        )

    def _save(self, components: Components, began: float) -> None:
        """Not while a component is closed and still has its model: its bound is about to be checked against that."""
        facts, answer = [_facts_of(component) for component in components.components], components.answer().edges
        if not any(each.portfolio and not each.bracket.gap for each in components.components):
            self._write(facts, answer, began)

    def _write(self, facts: list[Facts], answer: Sequence[int], began: float) -> None:
        seconds = round(self.seconds + time.monotonic() - began, 1)
        content = {"instance": self.digest, "about": self.about, "seconds": seconds}
        try:
            checkpoint_file.write(self.path, content | {"components": facts, "answer": answer})
        except InputError as error:  # a full disk is no reason to lose the run too
            self._tell(f"the checkpoint was not saved, and any earlier save stays: {error}")

    def _tell(self, notice: str) -> None:
        """At once, since the result may be a night away."""
        if notice not in self.notices:
            self.notices.append(notice)
            logging.getLogger("milp_contract").warning(notice)


def digest_of(instance: Instance) -> str:
    problem, conditions, tolerance = instance.problem, instance.conditions, instance.problem.affine
    assert tolerance
    numbers = *instance.lengths, *tolerance.alpha.as_integer_ratio(), *tolerance.beta.as_integer_ratio()
    content: list[Any] = [instance.n, instance.edges, [*map(hex, numbers)], problem.weak, problem.objective]
    content += sorted(conditions.keep), sorted(map(sorted, conditions.apart)), sorted(conditions.merge)
    return hashlib.sha256(json.dumps(content, default=int).encode()).hexdigest()


def _described(labelled: Labelled) -> str:
    """For a user who has forgotten the command."""
    instance = labelled.instance
    problem, conditions, tolerance = instance.problem, instance.conditions, instance.problem.affine
    assert tolerance
    words = [counted(instance.n, "vertex", "vertices"), counted(instance.m, "edge")]
    words += f"alpha {spelled(tolerance.alpha)}", f"beta {spelled(labelled.length(tolerance.beta))}"
    words += ["weak"] * problem.weak + [f"objective {problem.objective}"]
    words += (f"with {kind}" for kind in KINDS if getattr(conditions, kind))
    return ", ".join(words)


def _facts_of(component: Component) -> Facts:
    bound, route = component.bracket.bound_and_route()
    proof = component.proof() if component.bracket.gap else None
    return {"bound": bound, "method": route.method, "engines": sorted(route.engines), "proof": proof}
