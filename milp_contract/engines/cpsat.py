"""CP-SAT, from OR-Tools."""

from __future__ import annotations

import math
import threading
import time
from collections import Counter
from collections.abc import Iterator
from itertools import islice

from ortools.sat.python import cp_model

from milp_contract.engines import GRACE_SECONDS, POLL_SECONDS, Query
from milp_contract.engines.program import Program
from milp_contract.runtime.budget import Budget
from milp_contract.runtime.errors import SolverError

# Presolve's search for included constraints is behind CP-SAT's wrong optima. Its own Ctrl-C handler kills the process.
ALWAYS = "presolve_inclusion_work_limit:0 catch_sigint_signal:false"

# Most programs are settled in milliseconds, so the first try spends nothing on preparation.
QUICK = (
    "num_workers:1 optimize_with_core:true linearization_level:0 cp_model_presolve:false cp_model_probing_level:0 "
    "symmetry_level:0 use_sat_inprocessing:false max_deterministic_time:0.2"
)
QUICK_SIZE = 30_000  # constraints

# For a cycle's path rows. Each is there because it is needed, and general cuts slow a node more than they save nodes.
KNAPSACKS = (
    "linearization_level:1 add_lp_constraints_lazily:false use_sat_inprocessing:false "
    "add_mir_cuts:false add_cg_cuts:false add_zero_half_cuts:false"
)


def _thorough(program: Program, workers: int) -> str:
    """Unsatisfiable cores prove far better bounds here than the linear relaxation, unless the rows are what counts."""
    if workers == 1 and program.is_arithmetic:
        return f"num_workers:1 {KNAPSACKS if program.rows_are_cuts else 'linearization_level:2'}"
    if workers == 1:
        return "num_workers:1 optimize_with_core:true linearization_level:0"
    searches = ["core", "default_lp" if program.is_arithmetic else "no_lp", "quick_restart_no_lp", "max_lp"]
    return f"num_workers:{workers} num_full_subsolvers:{min(workers, len(searches))} subsolvers:{searches}"


class CpSat:
    name = "cpsat"

    def __init__(self, program: Program, seed: int) -> None:
        self.program, self.seed, self.is_brief = program, seed, program.size() <= QUICK_SIZE

    def maximise(self, query: Query, budget: Budget) -> int:
        model = cp_model.CpModel()
        pieces = _text(self.program, query.floor)
        while text := "".join(islice(pieces, 10_000)):
            budget.tick()
            if not model.proto.merge_text_format(text):
                raise SolverError("CP-SAT could not read the model")
        listener = _Listener(query, self.seed)
        if self.is_brief:
            self.is_brief = listener.run(model, QUICK, budget, briefly=True) and self.program.size() <= QUICK_SIZE
        else:
            listener.run(model, _thorough(self.program, budget.workers), budget, briefly=False)
        return listener.bound


class _Listener(cp_model.CpSolverSolutionCallback):
    """One run of the solver. Bounds come from its callback, as those of an unfinished response cannot be trusted."""

    def __init__(self, query: Query, seed: int) -> None:
        super().__init__()
        self.seed = seed
        self.query, self.bound, self.floor = query, query.ceiling, query.floor
        self.lock = threading.Lock()
        self.is_listening = self.wants_more = True
        self.error: BaseException | None = None
        self.status = cp_model.UNKNOWN

    def run(self, model: cp_model.CpModel, settings: str, budget: Budget, briefly: bool) -> bool:
        """Whether the search came to its end, or was asked to."""
        solver = cp_model.CpSolver()
        # CP-SAT may stop well short of its own limit, so a long run is stopped from outside, with a later backstop.
        seconds = budget.seconds_left() if briefly else 2 * budget.seconds_left() + 60
        limits = f"random_seed:{self.seed} max_time_in_seconds:{min(1e9, seconds):f}"
        if not solver.parameters.merge_text_format(f"{ALWAYS} {settings} {limits}"):
            raise SolverError("CP-SAT refused its settings")
        solver.best_bound_callback = self.on_bound
        if briefly:
            self._solve(solver, model)
        else:
            self._solve_in_thread(solver, model, budget)
        if self.error:
            raise self.error
        if self.status == cp_model.INFEASIBLE:
            self.bound = self.floor - 1
        elif self.status == cp_model.OPTIMAL:
            self.bound = min(self.bound, -round(solver.objective_value))
        elif self.status not in (cp_model.FEASIBLE, cp_model.UNKNOWN):
            raise SolverError(f"CP-SAT failed with {solver.status_name(self.status)}: {solver.solution_info()}")
        elif self.wants_more and not briefly and budget.seconds_left() > 1:
            raise SolverError(f"CP-SAT gave up, perhaps for lack of memory: {solver.solution_info()}")
        return not self.wants_more or self.status in (cp_model.INFEASIBLE, cp_model.OPTIMAL)

    def _solve(self, solver: cp_model.CpSolver, model: cp_model.CpModel) -> None:
        try:
            self.status = solver.solve(model, self)
        except Exception as error:
            self.error = SolverError(f"CP-SAT failed: {error!r}")

    def _solve_in_thread(self, solver: cp_model.CpSolver, model: cp_model.CpModel, budget: Budget) -> None:
        """The calling thread stays free for signals. A solver that is slow to stop is left to do so unheard."""
        thread = threading.Thread(target=self._solve, args=(solver, model))
        thread.start()
        try:
            while thread.is_alive() and budget.seconds_left():
                thread.join(POLL_SECONDS)
                budget.announce("searching")
        finally:
            give_up = time.monotonic() + GRACE_SECONDS
            while thread.is_alive() and time.monotonic() < give_up:
                solver.stop_search()
                thread.join(POLL_SECONDS)
            with self.lock:
                self.is_listening = False

    def on_solution_callback(self) -> None:
        with self.lock:
            try:
                if self.is_listening and not self.query.consider(list(self.response_proto.solution)):
                    self.wants_more = False
            except BaseException as error:  # it cannot pass through the solver's own code
                self.error, self.is_listening = error, False
        if not (self.is_listening and self.wants_more):
            self.stop_search()

    def on_bound(self, least_loss: float) -> None:
        with self.lock:
            try:
                if self.is_listening:
                    self.bound = min(self.bound, max(self.floor - 1, -math.floor(least_loss)))
                    self.query.on_bound(self.bound)
            except BaseException as error:
                self.error, self.is_listening = error, False


def _text(program: Program, floor: int) -> Iterator[str]:
    """The model in protobuf's text format, which loads faster than a call for each constraint. It minimises."""
    snapshot = program.snapshot()
    for least, most in snapshot.ranges:
        yield f"variables{{domain:[{least},{most}]}}"
    for clause in snapshot.clauses:
        yield f"constraints{{bool_or{{literals:{list(clause)}}}}}"
    for members in snapshot.at_most_ones:
        yield f"constraints{{at_most_one{{literals:{members}}}}}"
    for terms, limit in snapshot.rows:
        yield f"constraints{{linear{{vars:{list(terms)} coeffs:{list(terms.values())} domain:[{-(2**60)},{limit}]}}}}"
    weights = Counter(program.objective)
    costs = [-weight for weight in weights.values()]
    yield f"objective{{vars:{list(weights)} coeffs:{costs} domain:[{-len(program.objective)},{-floor}]}}"
