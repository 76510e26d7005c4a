"""What runs, and with which settings. Each of `solve`'s methods is a preset."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Strategy:
    name: str
    engine: str = "cpsat"
    seed: int = 0

    # What takes part
    polynomial: bool = False  # the paper's algorithms, where one applies
    alone: bool = False  # whether the method of this name does all the work, with nothing around it
    presolve: bool = False  # the rules on a matrix of distances, for a first answer and a bound
    local_search: bool = False
    cuts: bool = False  # the model of that name, on the engine
    short_cuts: bool = False  # windows, the search on conflicts, and Glucose beside an engine that allows it

    # Sizes at which the plan changes
    divide_from: float = 150  # vertices; from here a graph may be solved in subproblems
    large_from: float = 600  # vertices; from here the first answer comes from compiled code
    small_worlds: tuple[int, int] = (100, 2500)  # the numbers of vertices at which such a graph is kept whole
    largest_subproblem: int = 250  # vertices; a larger patch or subproblem waits until cheaper bounds have been tried
    provable_gap: int = 40  # above it a proof is unlikely, so the search keeps its cores
    provable_share: float = 0.08  # of the bound; the same, where the whole model is small enough for dolls
    max_terminals: int = 5000  # three matrices of 200 MB; a third as many where lengths need Python's integers
    blocks_from: int = 150  # terminals; from here the greedy touches only the rows and columns that can change
    tiny_below: int = 100  # terminals; in such a region the greedy can repair every solution
    labels_from: int = 1500  # vertices; from here the local search uses hub labels in place of a matrix
    split_from: int = 2000  # edges to contract; from here its threads work on different parts of one answer
    first_window: int = 8  # vertices, a power of two
    dolls_from: int = 50  # savings; a smaller window is solved by cores
    matrix_speedup: float = 20  # roughly, of a step of scipy's searches over a step of ours

    # Turns
    conflict_steps: int = 10_000  # of the search on conflicts, about a third of a second, before an engine gets a turn
    brief_conflict_steps: int = 300  # the same, where it is unlikely to end in a proof
    construct_work: int = 100_000_000  # of the search, about a second, for an answer before any distances are known
    head_start: int = 1_000_000  # of Glucose's work on cores, about a tenth of a second, before the dolls start
    dolls_turn: int = 600_000_000  # of its work on dolls, a minute or two, before the engine takes the last thread
    between_interludes: int = 25_000_000  # of its work on dolls, a few seconds, until the search gets another turn
    arithmetic_turn: float = 5.0  # seconds for the engine, before a second thread joins the dolls on a cycle
    window_turns: tuple[int, int] = (3, 8)  # of windows: before anything else is tried, and in all
    search_delay: float = 0.25  # seconds for which a prover runs alone, since loading the search takes longer
    first_turn: float = 20.0  # seconds, where several components wait for a proof and there is no time limit

    # Rounds: solutions that broke the tolerance
    unfold_after: int = 4  # path rows are then unfolded into clauses
    glucose_unfolds_after: int = 10  # its rounds are cheap, so it can wait
    few_rows_unfold_after: int = 100  # and longer while α > 1 and the rows are the smaller part of the program
    unrepaired_rounds: int = 3  # on a tiny region, where the first rounds usually end in the optimum
    repair_every: int = 8  # on a larger one, where a repair is slow

    # Shares of a limited time
    trial_share: float = 0.3  # for the short cuts on the whole model
    small_trial_share: float = 0.6  # the same on a small graph
    proving_share: float = 0.85  # where a proof is within reach
    small_proving_share: float = 0.96  # the same on a small graph, where the search soon finds all that it will
    bounding_share: float = 0.65  # for windows and long paths
    additive_windows_share: float = 0.25  # of that, for windows where α = 1
    hopeless_share: float = 0.3  # for a model that is unlikely to end in a proof
    lone_search_share: float = 0.3  # with one thread, for the search before a prover
    lone_prover_share: float = 0.7  # and then for that prover


PRESETS = {
    strategy.name: strategy
    for strategy in (
        Strategy("auto", polynomial=True, presolve=True, local_search=True, cuts=True, short_cuts=True),
        Strategy("cuts", presolve=True, local_search=True, cuts=True),
        Strategy("search", local_search=True),
        Strategy("greedy", presolve=True),
        Strategy("combinatorial", polynomial=True, alone=True),
        Strategy("distance", alone=True),
        Strategy("exhaustive", alone=True),
    )
}
