"""A flag that takes one value and is given several times gets a notice, where click would keep the last in silence."""

from collections import Counter

import click

from combinatorial.common.errors import printable
from milp_contract.cli.inputs import show_notices


def notice_repeats(command: click.Command, arguments: list[str]) -> None:
    context = click.Context(command, resilient_parsing=True)  # mistakes are for the real parsing to report
    values, rest, given = command.make_parser(context).parse_args(list(arguments))
    for option, times in Counter(given).items():
        if times > 1 and isinstance(option, click.Option) and not (option.multiple or option.is_flag or option.count):
            notice_repeat(option.opts[0], times, str(values[str(option.name)]), "this command")
    if isinstance(command, click.Group) and rest and (inner := command.get_command(context, rest[0])):
        notice_repeats(inner, rest[1:])


def notice_repeat(flag: str, times: int, last: str, taker: str) -> None:
    show_notices([f"{flag} is given {times} times, and {taker} takes one: only the last, {printable(last)}, is used"])
