"""What `crosscheck` and `worst` share: the flags for trying an algorithm on cases, and a line of progress."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

import click

from milp_contract.cli import options

ALGORITHM_HELP = "file.py:function, module:function, exec:COMMAND or a built-in."

algorithm = click.option("--algorithm", required=True, metavar="NAME", help=ALGORITHM_HELP)
problem = options.together(
    click.option("--alpha", metavar="A", help="Try this alpha only."),
    click.option("--beta", metavar="B", help="Try this beta only."),
    options.weak,
    options.objective,
)


def effort(*, max_edges: int) -> options.Decorator:
    return options.together(
        click.option("--budget", default=30.0, show_default=True, metavar="SECONDS", help="How long to search."),
        click.option("--max-cases", type=int, metavar="N", help="Stop after this many cases."),
        click.option("--max-edges", default=max_edges, show_default=True, metavar="N", help="Make no larger graph."),
        click.option("--timeout", default=10.0, show_default=True, metavar="SECONDS", help="A longer call fails."),
        options.engine,
        click.option("--seed", default=0, show_default=True, help="For the random cases, and for the algorithm."),
    )


@contextmanager
def status_line() -> Iterator[Callable[[str], None]]:
    from rich.console import Console
    from rich.text import Text

    with Console(stderr=True).status("loading the algorithm") as status:
        yield lambda now: status.update(Text(now))
