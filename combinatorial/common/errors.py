"""The error for bad input, and how users' text appears in it."""


class InputError(ValueError):
    """The input has no meaning as given. It is a ``ValueError``, and its message names the cause and the place.

    Examples
    --------
    >>> try:
    ...     mc.verify(nx.path_graph(3), [(0, 2)], beta=1)
    ... except mc.InputError as error:
    ...     print(error)
    (0, 2) is not an edge of the graph
    """


def shown(value: object, width: int = 60) -> str:
    """A user's value for a message: quoted, with control characters escaped, and short."""
    if isinstance(value, int) and value.bit_length() > 4000:
        return "a number of over 1,000 digits"
    text = repr(value)
    return text if len(text) <= width else text[: width - 3] + "..."


def printable(text: str) -> str:
    """With control characters spelled out, so that a terminal obeys nothing in it."""
    return "".join(character if character.isprintable() else ascii(character)[1:-1] for character in text)
