"""What runs when. Each method is a choice of the rows of one table, which docs/plan.md puts into words."""

from dataclasses import replace

from milp_contract.models import path_tree
from milp_contract.runtime.scheduler import FIRST, STEP, Row
from milp_contract.runtime.strategy import Strategy
from milp_contract.solver import delegating, direct
from milp_contract.solver.component import Component
from milp_contract.solver.exact import ExactSolver
from milp_contract.solver.portfolio import HEAD_START

SOON = 64  # a weight that takes a whole thread, or nearly all of the only one
IDLE_SHARE = 0.03  # of the work of one thread, for idle annealing on a cluster
EXHAUSTIVE_EDGES, DISTANCE_EDGES = 16, 400  # beyond, the first is slower and the second outgrows the memory
CHAIN_EDGES = 1.1  # for each vertex; with more, a shortest-path tree has too few of the paths
CHAIN_VERTICES = 5000  # the table of such a tree then takes 160 MB
CHEAP_BOUNDS = {"windows", "long paths", "proof search"}
SEARCHES = {"greedy start", "first annealing", "annealing", "idle annealing"}


def always(c: ExactSolver) -> bool:
    return True


def has_loose_bound(c: Component) -> bool:
    """Presolve would tighten it further, but for a large graph that may never run."""
    return bool(c.problem.affine) and not c.problem.weak and not (c.is_small and c.strategy.has("presolve"))


def is_presolved_at_once(c: Component) -> bool:
    return not c.is_large and not (c.falls_apart and c.strategy.has("subproblems"))


def suits_subproblems(c: Component) -> bool:
    if c.falls_apart:
        return c.has_small_subproblems or may_be_proved(c)
    return c.is_large and c.problem.is_local and c.is_divisible and may_be_proved(c)


def needs_a_greedy_start(c: Component) -> bool:
    """Subproblems may soon have a better answer, and presolve gives a small graph its own."""
    is_early = c.work < 2 * HEAD_START and "subproblems" in c.active
    return not is_early and (c.is_large or not c.merges)


def waits_for_labels(c: Component) -> bool:
    return "greedy start" in c.active and c.search.blind_steps is not None


def suits_a_blind_sweep(c: Component) -> bool:
    return c.problem.is_local and waits_for_labels(c)


def needs_a_cheap_bound(c: Component) -> bool:
    is_proof_likely = c.falls_apart and c.has_small_subproblems and "subproblems" in c.active
    is_on_trial = not c.is_large and (c.work < HEAD_START or "clique search" in c.active)
    return bool(c.problem.affine) and not (c.is_in_reach or is_proof_likely or is_on_trial or waits_for_labels(c))


def suits_windows(c: Component) -> bool:
    return needs_a_cheap_bound(c) and not c.problem.weak and (c.is_large or c.problem.is_additive)


def suits_long_paths(c: Component) -> bool:
    return needs_a_cheap_bound(c) and c.problem.is_additive and c.windows is not None


def suits_proof_search(c: Component) -> bool:
    return needs_a_cheap_bound(c) and c.problem.weak and c.is_large


def may_be_proved(c: Component) -> bool:
    """A proof is in reach, or no cheaper bound has more to give."""
    left = CHEAP_BOUNDS - c.finished
    return c.is_in_reach or not (waits_for_labels(c) or any(r.name in left and r.when(c) for r in c.strategy.plan))


def is_presolved_later(c: Component) -> bool:
    return not (c.merges or c.is_too_large or "subproblems" in c.active) and (not c.is_large or may_be_proved(c))


def is_presolved(c: ExactSolver) -> bool:
    return c.merges is not None


def suits_path_trees(c: Component) -> bool:
    has_chains = c.instance.m <= CHAIN_EDGES * c.instance.n and c.instance.n <= CHAIN_VERTICES
    return has_chains and bool(c.merges and c.problem.affine) and not c.problem.weak


def suits_cores(c: ExactSolver) -> bool:
    return bool(c.portfolio and c.portfolio.are_cores_ahead(only_first_turn="clique search" in c.active))


def suits_dolls(c: ExactSolver) -> bool:
    return bool(c.portfolio and c.portfolio.can_nest) and "clique search" not in c.active


def is_on_a_cluster(c: ExactSolver) -> bool:
    return bool("dolls" in c.active and c.strategy.cluster and c.strategy.cluster.threads)


def threads_for_dolls(c: ExactSolver) -> int:
    """All but the one of the cores. Where the engine runs, it makes better use of them."""
    return 1 if "engine" in c.active or is_on_a_cluster(c) else c.workers - ("cores" in c.active)


def suits_the_engine(c: ExactSolver) -> bool:
    """Where Glucose cannot do the work, or would leave threads idle. It would not give the only thread back."""
    if c.workers == 1 and "path trees" in c.active and path_tree.KERNELS.loaded:
        return False
    if not (c.portfolio and c.portfolio.cores):
        return c.portfolio is not None
    return c.work >= HEAD_START and c.workers > 1 and not c.portfolio.can_nest


def suits_exhaustive_search(c: Component) -> bool:
    return c.instance.m <= EXHAUSTIVE_EDGES


def suits_the_distance_model(c: Component) -> bool:
    return "greedy start" in c.finished and c.instance.m <= DISTANCE_EDGES


def may_anneal(c: Component, name: str) -> bool:
    """One search at a time. With no time limit, an endless one runs only beside a prover."""
    is_wanted = name == "first annealing" or c.has_limit or not c.active <= SEARCHES
    return is_wanted and c.active & SEARCHES <= {name} and bool(c.merges or "greedy start" in c.finished)


def suits_first_annealing(c: Component) -> bool:
    return may_anneal(c, "first annealing") and not (c.is_large and c.has_limit)


def suits_annealing(c: Component) -> bool:
    return may_anneal(c, "annealing") and not c.is_in_reach


def suits_idle_annealing(c: Component) -> bool:
    """The caller of a cluster always has an idle thread, but the annealing takes a worker's time."""
    has_had_enough = is_on_a_cluster(c) and c.work_of["idle annealing"] > IDLE_SHARE * c.work
    return may_anneal(c, "idle annealing") and c.is_in_reach and not has_had_enough


# The methods that have a row; then its name, its work, when it runs, its weight,
# the work that other rows do first, and its threads.
TABLE = (
    ("auto combinatorial", Row("polynomial", direct.by_polynomial_algorithm, direct.is_covered, FIRST)),
    ("exhaustive", Row("exhaustive", direct.by_exhaustive_search, always, FIRST)),
    ("distance", Row("distance model", direct.by_distance_model, always, FIRST)),
    ("auto cuts greedy search", Row("short edges", Component.bound_by_short_edges, has_loose_bound, FIRST)),
    ("auto cuts greedy", Row("presolve", Component.presolve, is_presolved_at_once, FIRST)),
    # For a large graph
    ("auto cuts", Row("subproblems", Component.solve_subproblems, suits_subproblems, 4)),
    ("auto cuts greedy search", Row("greedy start", Component.start_greedily, needs_a_greedy_start, SOON)),
    ("auto cuts greedy search", Row("blind sweep", Component.sweep_blindly, suits_a_blind_sweep, SOON / 4)),
    ("auto", Row("windows", Component.bound_windows, suits_windows, 2, after=STEP)),
    ("auto", Row("long paths", Component.bound_long_paths, suits_long_paths, 4, after=2.0)),
    ("auto", Row("proof search", Component.search_for_a_proof, suits_proof_search, 4)),
    ("auto cuts", Row("late presolve", Component.presolve, is_presolved_later, 4)),
    # On the presolved graph
    ("auto", Row("clique search", ExactSolver.search_cliques, is_presolved, 4)),
    ("auto cuts", Row("model", ExactSolver.build_model, is_presolved, 4, after=3 * HEAD_START)),
    ("auto", Row("path trees", Component.bound_by_path_trees, suits_path_trees, SOON, after=HEAD_START)),
    ("auto", Row("cores", delegating.by_cores, suits_cores, 4)),
    ("auto", Row("dolls", delegating.by_dolls, suits_dolls, 4, HEAD_START, threads_for_dolls)),
    ("auto cuts", Row("engine", ExactSolver.by_engine, suits_the_engine, 4)),
    # Better answers
    ("auto cuts search", Row("first annealing", delegating.anneal_briefly, suits_first_annealing, SOON, HEAD_START)),
    ("auto cuts search", Row("annealing", delegating.anneal, suits_annealing, 8, HEAD_START)),
    ("auto cuts", Row("idle annealing", delegating.anneal_alone, suits_idle_annealing, 0.5, HEAD_START)),
)
ON_THE_PRESOLVED = {"clique search", "model", "cores", "dolls", "engine"}


def strategy_for(method: str, engine: str = "cpsat", seed: int = 0, without: tuple[str, ...] = ()) -> Strategy:
    """`without` names rows to leave out, for tests and benchmarks."""
    plan = tuple(row for methods, row in TABLE if method in methods.split() and row.name not in without)
    subplan = Row("presolve", ExactSolver.presolve, always, FIRST), *(r for r in plan if r.name in ON_THE_PRESOLVED)
    return Strategy(method, plan, subplan, engine, seed)


def for_exposed_zeros(strategy: Strategy) -> Strategy:
    """For the weak problem, where conditions leave an edge of length zero between two clusters.

    Their pairs are exempt without being merged, which presolve and the model `cuts` cannot express.
    """
    provers = [
        Row("exhaustive", direct.by_exhaustive_search, suits_exhaustive_search, FIRST),
        Row("distance model", direct.by_distance_model, suits_the_distance_model, 4, HEAD_START),
    ]
    plan = provers * strategy.has("model") + [row for row in strategy.plan if row.name in SEARCHES]
    return replace(strategy, plan=tuple(plan))
