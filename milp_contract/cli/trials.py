"""What `crosscheck` and `worst` share: the flags for trying an algorithm on cases, and a line of progress."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

import click

from milp_contract.cli import options

ALGORITHM_HELP = (
    "An algorithm is file.py:function or module:function, for a function f(graph, alpha, beta) that gets a networkx "
    'graph with its lengths under "weight" and returns the edges to contract; exec:COMMAND, for a program in any '
    "language; or a built-in, such as greedy or search. A name and = may stand before it, as in ours=mine.py:f."
)

algorithm = click.option("--algorithm", required=True, metavar="NAME", help="The algorithm to try, named as below.")
problem = options.together(
    click.option("--alpha", metavar="A", help="A distance d may shrink to d/A - B. Try this A only."),
    click.option("--beta", metavar="B", help="Try this B only."),
    options.weak,
    options.objective,
)


def effort(*, max_edges: int) -> options.Decorator:
    return options.together(
        click.option("--budget", default=30.0, show_default=True, metavar="SECONDS", help="How long to search."),
        click.option("--max-cases", type=int, metavar="N", help="Stop after this many cases."),
        click.option(
            "--max-edges", default=max_edges, show_default=True, metavar="N", help="Generate no graph with more edges."
        ),
        click.option(
            "--timeout",
            default=10.0,
            show_default=True,
            metavar="SECONDS",
            help="A call of the algorithm that takes longer is a failure.",
        ),
        options.engine,
        click.option("--seed", default=0, show_default=True, metavar="N", help="Seed of the cases and the algorithm."),
    )


@contextmanager
def status_line() -> Iterator[Callable[[str], None]]:
    from rich.console import Console
    from rich.text import Text

    with Console(stderr=True).status("loading the algorithm") as status:
        yield lambda now: status.update(Text(now))
