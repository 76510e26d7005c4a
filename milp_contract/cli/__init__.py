"""The command line. Each command has a module, which imports what is heavy only when the command runs."""

import sys
from importlib import import_module
from typing import Any

import click

from combinatorial.common.errors import InputError
from milp_contract.cli.console import tolerate_any_code_page
from milp_contract.cli.watching import INTERRUPTED
from milp_contract.runtime.errors import SolverError

COMMANDS = (
    "solve",
    "optima",
    "verify",
    "check",
    "export",
    "generate",
    "decode",
    "crosscheck",
    "study",
    "worst",
    "tradeoff",
)


class _Commands(click.Group):
    def main(self, *arguments: Any, **options: Any) -> Any:
        tolerate_any_code_page()
        return super().main(*arguments, **options)

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        return import_module(f"{__name__}.{cmd_name}").command if cmd_name in COMMANDS else None

    def invoke(self, ctx: click.Context) -> None:
        try:
            super().invoke(ctx)
        except (InputError, SolverError) as error:
            click.echo(f"error: {error}", err=True)
            sys.exit(2 if isinstance(error, InputError) else 1)
        except KeyboardInterrupt:
            click.echo("interrupted", err=True)
            sys.exit(INTERRUPTED)


@click.group(
    cls=_Commands,
    context_settings={"help_option_names": ["-h", "--help"]},
    epilog="Exit codes: 0 for an answer, also at a time limit; 1 if a check fails, or an engine; 2 for bad input; "
    "130 if interrupted.",
)
@click.version_option(package_name="milp-contract")
def main() -> None:
    """Contract a graph as far as a tolerance on its distances allows, and prove that nothing does better.

    Contracting an edge sets its length to 0. The tolerance is that no distance d falls below d/alpha - beta.

    \b
    milp-contract generate geometric 120 --seed 1 --out map.json
    milp-contract solve map.json --alpha 3/2 --beta 60 --plot map.png
    """
