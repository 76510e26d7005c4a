"""Output that a console's code page cannot hold is spelled out, where it would raise an error."""

import codecs
import io
import sys

_SPELLINGS = {"α": "alpha", "β": "beta", "φ": "phi", "−": "-", "≤": "<=", "≥": ">=", "→": "->"}


def tolerate_any_code_page() -> None:
    """Redirected output on Windows is in a code page such as Windows-1252."""
    codecs.register_error("spell_out", _spell_out)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="spell_out")


def _spell_out(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeEncodeError):
        raise error
    characters = error.object[error.start : error.end]
    return "".join(_SPELLINGS.get(character) or ascii(character)[1:-1] for character in characters), error.end
