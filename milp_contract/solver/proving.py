"""Who works on a `cuts` model, and when."""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

from milp_contract.bounds.cut_loop import Rounds
from milp_contract.core.budget import Budget, OutOfTime
from milp_contract.engines import engine_for
from milp_contract.engines.glucose import Glucose
from milp_contract.models.cuts import CutsModel
from milp_contract.models.unfolding import unfold
from milp_contract.solver.tasks import in_parallel

HEAD_START = 3_000_000  # of Glucose's work, about a third of a second, before a second thread starts
ONLY_TURN = 30 * HEAD_START  # where there is one thread, before CP-SAT takes over
PROVING_SHARE = 0.9  # of a limited time; an engine that needs more is better replaced by a search for answers
FIRST_POLISH_SECONDS = 0.5


class Prover:
    """With `mixed`, Glucose goes first and then runs beside CP-SAT. Otherwise the caller's engine runs alone.

    `polish` looks for better answers until its time is up.
    """

    def __init__(self, model: CutsModel, rounds: Rounds, polish: Callable[[Budget], None], mixed: bool) -> None:
        self.model, self.rounds, self.polish = model, rounds, polish
        self.glucose = Glucose(model.program) if mixed and not model.program.arithmetic else None
        # After this many candidates that broke the tolerance. Glucose's rounds are cheap, so it can wait longer.
        self.unfold_after = 10.0 if self.glucose else 4.0

    def run(self, budget: Budget) -> None:
        """Close the gap, or raise OutOfTime."""
        with suppress(OutOfTime):
            self._run(replace(budget, stops=(*budget.stops, self.rounds.closed)))
        if not self.rounds.closed.is_set():
            raise OutOfTime

    def try_briefly(self, budget: Budget, work: int | None = None) -> None:
        """Let Glucose run alone, if it takes part."""
        if glucose := self.glucose:
            glucose.most_work = work or HEAD_START
            with suppress(OutOfTime):
                turn = budget.share(PROVING_SHARE)
                self.rounds.run(glucose, turn, lambda: glucose.work < glucose.most_work and self._go_on(budget))

    def _run(self, budget: Budget) -> None:
        if not (glucose := self.glucose):
            return self._engine_then_polish(budget)
        self.try_briefly(budget, HEAD_START if budget.workers > 1 else ONLY_TURN)
        budget.tick()
        if budget.workers == 1:
            return self._engine_then_polish(budget)

        def first_thread(budget: Budget) -> None:
            self.rounds.run(glucose, budget, lambda: self._go_on(budget))

        def other_threads(budget: Budget) -> None:
            self.polish(budget.within(FIRST_POLISH_SECONDS))
            self._engine_then_polish(budget)

        glucose.most_work = math.inf
        in_parallel([first_thread, other_threads], replace(budget, workers=budget.workers - 1))

    def _engine_then_polish(self, budget: Budget) -> None:
        with suppress(OutOfTime):
            budget.tick()
            engine = engine_for(self.model.program, budget.engine)
            self.rounds.run(engine, budget.share(PROVING_SHARE), lambda: self._go_on(budget))
        self.polish(budget)

    def _go_on(self, budget: Budget) -> bool:
        """Between rounds, unfold the path rows if they keep coming. That does nothing for a linear relaxation."""
        with self.rounds.lock:
            if self.model.path_rounds >= self.unfold_after and budget.engine in ("cpsat", "glucose"):
                self.unfold_after = math.inf
                unfold(self.model, budget)
        return True
