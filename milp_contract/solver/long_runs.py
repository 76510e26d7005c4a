"""What a long proof may have besides: a checkpoint and a cluster."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import replace

from combinatorial.common.errors import InputError
from combinatorial.problem.labelled import Labelled
from milp_contract.runtime import residents
from milp_contract.runtime.budget import Budget, OutOfTime
from milp_contract.runtime.cluster import connected
from milp_contract.runtime.strategy import Strategy
from milp_contract.solver.checkpoint_file import claimed
from milp_contract.solver.checkpointing import Checkpoint


def check_long_run(
    labelled: Labelled, strategy: Strategy, certificate: object, checkpoint: object, scheduler: object
) -> None:
    if checkpoint is not None and certificate is not None:
        raise InputError(
            "a certificate does not go with a checkpoint, as its proof cannot be resumed: solve with the checkpoint, "
            "and give that answer as the start of a run with the certificate"
        )
    if checkpoint is not None and not labelled.instance.problem.affine:
        raise InputError("a checkpoint needs alpha or beta: it could not tell one tolerance function from another")
    if scheduler is not None and (strategy.method, strategy.engine) != ("auto", "cpsat"):
        raise InputError("a scheduler shares only the proofs of the default method and engine, auto and cpsat")


@contextmanager
def long_run(
    labelled: Labelled, strategy: Strategy, budget: Budget, folder: object, scheduler: object
) -> Iterator[tuple[Strategy, Checkpoint | None]]:
    with ExitStack() as stack:
        checkpoint = None
        if folder is not None:
            checkpoint = Checkpoint(stack.enter_context(claimed(folder)), labelled, budget.workers)
            strategy = replace(strategy, is_saved=True)
        if scheduler is not None:
            until_stopped = Budget(stops=budget.stops)  # a time limit must not hide a wrong address
            with suppress(OutOfTime):
                cluster = stack.enter_context(connected(scheduler, residents.end, until_stopped))
                strategy = replace(strategy, cluster=cluster)
        yield strategy, checkpoint
