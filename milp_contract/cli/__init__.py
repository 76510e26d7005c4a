"""The command line: its entry point, and what the `commands` share."""

import sys
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from typing import Any

import click

from combinatorial.common.errors import InputError
from milp_contract.cli.console import guard_streams, output_fault
from milp_contract.cli.repeats import notice_repeats
from milp_contract.cli.watching import INTERRUPTED, handling_signals
from milp_contract.runtime.errors import SolverError

BAD_INPUT, OWN_FAILURE = 2, 3

COMMANDS = (
    "solve",
    "optima",
    "levels",
    "distortion",
    "verify",
    "check",
    "export",
    "convert",
    "generate",
    "decode",
    "crosscheck",
    "study",
    "worst",
    "census",
    "tradeoff",
)


class _Commands(click.Group):
    def main(self, *arguments: Any, **options: Any) -> Any:
        guard_streams()
        with handling_signals():
            try:
                return super().main(*arguments, **options)
            except SystemExit as ending:
                if fault := output_fault():
                    click.echo(f"error: {fault}", err=True)
                    sys.exit(ending.code or BAD_INPUT)
                raise

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        return import_module(f"{__name__}.commands.{cmd_name}").command if cmd_name in COMMANDS else None

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        with _exit_codes():  # --help imports every command
            return super().parse_args(ctx, args)

    def resolve_command(self, ctx: click.Context, args: list[str]) -> Any:
        name, command, rest = super().resolve_command(ctx, args)
        if command:
            notice_repeats(command, rest)
        return name, command, rest

    def invoke(self, ctx: click.Context) -> None:
        with _exit_codes():
            super().invoke(ctx)


@contextmanager
def _exit_codes() -> Iterator[None]:
    """Python and click would exit with 1, which here means only that a check found a violation."""
    try:
        yield
    except (click.ClickException, click.exceptions.Exit):
        raise
    except (InputError, SolverError) as error:
        click.echo(f"error: {error}", err=True)
        sys.exit(BAD_INPUT if isinstance(error, InputError) else OWN_FAILURE)
    except KeyboardInterrupt:
        click.echo("interrupted", err=True)
        sys.exit(INTERRUPTED)
    except MemoryError:
        click.echo("error: out of memory", err=True)
        sys.exit(OWN_FAILURE)
    except Exception:
        traceback.print_exc()
        sys.exit(OWN_FAILURE)


@click.group(
    cls=_Commands,
    context_settings={"help_option_names": ["-h", "--help"]},
    epilog="Exit codes: 0 for an answer, also at a time limit; 1 if a check finds a violation; 2 for bad input, "
    "or output that cannot be written; 3 if the solver fails; 130 if interrupted.",
)
@click.version_option(package_name="milp-contract")
def main() -> None:
    """Contract a graph as far as a tolerance on its distances allows, and prove that nothing does better.

    Contracting an edge sets its length to 0. The tolerance is that no distance d falls below d/alpha - beta.

    \b
    milp-contract generate geometric 120 --seed 1 --out map.json
    milp-contract solve map.json --alpha 3/2 --beta 60 --plot map.png
    """
