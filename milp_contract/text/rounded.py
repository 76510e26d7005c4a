"""Exact numbers, shortened for people to read."""

from decimal import Context, Decimal

from combinatorial.problem.rationals import Rational, spelled

DIGITS = 4
PLAIN = range(-5, 10)  # powers of ten that are written out


def rounded(number: Rational) -> str:
    """To four significant digits, or to a whole number. It may be beyond a float."""
    near = Context(prec=DIGITS).divide(Decimal(number.numerator), Decimal(number.denominator)).normalize()
    if near.adjusted() not in PLAIN:
        return f"{near:e}"
    return f"{round(number):,}" if near.adjusted() >= DIGITS - 1 else f"{near:f}"


def brief(number: Rational, width: int) -> str:
    """Exact if that fits, and otherwise marked as rounded."""
    text, near = spelled(number), rounded(number)
    return text if len(text) <= max(width, len(near)) else f"≈{near}"
