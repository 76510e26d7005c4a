"""Exact numbers, from whatever a caller or a file offers, and back to text."""

import math
import numbers
import re
from decimal import Decimal
from fractions import Fraction
from typing import Any

from combinatorial.common.counts import is_duration
from combinatorial.common.errors import InputError, shown

Rational = int | Fraction

# Text only: 1e999999999 would take hours to expand. Python's own numbers may have any size.
MAX_DIGITS = 1000
MAX_EXPONENT = 1000

_MOST_PLAIN_DIGITS = 40
_POWERS_OF_TEN = [10**places for places in range(_MOST_PLAIN_DIGITS)]
_HAS_KNOWN_SLOTS = getattr(Fraction, "__slots__", None) == ("_numerator", "_denominator")
_SCIENTIFIC = re.compile(r"([0-9])\.([0-9]+)e([+-][0-9]{2})")  # as Python and numpy write it
_DECIMAL = re.compile(r"([+-]?)(?=\.?[0-9])([0-9]*)(?:\.([0-9]*))?(?:[eE]([+-]?[0-9]+))?")
_RATIO = re.compile(r"([+-]?[0-9]+)\s*/\s*([0-9]+)")


def exact(value: object, what: str) -> Rational:
    """The rational that `value` spells: 0.1 is 1/10, as a float too. `what` names it in an error."""
    if type(value) is int:
        return value
    if type(value) is float and math.isfinite(value):  # the usual case, without the cost of parsing
        top, bottom = Decimal(repr(value)).as_integer_ratio()
        return top if bottom == 1 else Fraction(top, bottom)
    if not isinstance(value, str | Fraction) and is_duration(value):
        raise InputError(f"{what} is a duration, not a number: {shown(value)}. Divide it by a unit, such as a second")
    if isinstance(value, numbers.Rational) and not isinstance(value, bool):
        number = value if type(value) is Fraction else Fraction(int(value.numerator), int(value.denominator))
    elif isinstance(value, str | Decimal | numbers.Real) and not isinstance(value, bool):
        text = str(value).strip()
        if (decimal := plain_decimal(text)) is not None:
            return decimal
        number = _parse(text, what)
    else:
        raise InputError(f"{what} is not a number: {shown(value)}")
    return number.numerator if number.denominator == 1 else number


def exact_length(value: object, what: str) -> Rational:
    """Like `exact`, and refuses a negative number."""
    length = exact(value, what)
    if length.numerator < 0:
        raise InputError(f"{what} is negative: {spelled(length)[:60]}")
    return length


def plain_decimal(text: object) -> Rational | None:
    """As `exact` for text such as 12, 0.25 or 2.5e-07, in a fraction of the time. None for anything else."""
    if not isinstance(text, str):
        return None
    whole, _, part = text.partition(".")
    digits, places = whole + part, len(part)
    if not (digits.isascii() and digits.encode().isdigit()):
        if not (found := _SCIENTIFIC.fullmatch(text)):
            return None
        digits, places = found[1] + found[2], len(found[2]) - int(found[3])
    if not 0 <= places < _MOST_PLAIN_DIGITS or len(digits) > _MOST_PLAIN_DIGITS:
        return None
    top, bottom = int(digits), _POWERS_OF_TEN[places]
    if digits[-1] not in "1379":  # or else it shares no factor with ten
        divisor = math.gcd(top, bottom)
        top, bottom = top // divisor, bottom // divisor
    if bottom == 1:
        return top
    if not _HAS_KNOWN_SLOTS:
        return Fraction(top, bottom)
    # What Fraction's constructor comes to, whose checks would be a fifth of reading a file.
    fraction: Any = object.__new__(Fraction)
    fraction._numerator, fraction._denominator = top, bottom
    return fraction


def _parse(text: str, what: str) -> Fraction:
    if len(text) > MAX_DIGITS and (len(text) > 2 * MAX_DIGITS or sum(map(str.isdigit, text)) > MAX_DIGITS):
        raise InputError(f"{what} has more than {MAX_DIGITS:,} digits")
    if match := _DECIMAL.fullmatch(text):
        sign, whole, part, exponent = match.groups(default="")
        if abs(int(exponent or 0)) > MAX_EXPONENT:
            raise InputError(f"{what} has an exponent beyond ±{MAX_EXPONENT:,}: {shown(text)}")
        digits, shift = int(sign + whole + part), int(exponent or 0) - len(part)
        return Fraction(digits * 10**shift) if shift >= 0 else Fraction(digits, 10**-shift)
    if match := _RATIO.fullmatch(text):
        if not int(match[2]):
            raise InputError(f"{what} divides by zero: {shown(text)}")
        return Fraction(int(match[1]), int(match[2]))
    if text.lower().lstrip("+-") in ("inf", "infinity"):
        raise InputError(f"{what} is infinite")
    if text.lower().lstrip("+-") == "nan":
        raise InputError(f"{what} is NaN, not a number")
    raise InputError(f"{what} is not a number: {shown(text)}")


def spelled(number: Rational) -> str:
    """Text that `exact` reads back as the same number: a decimal where one is exact, else a ratio."""
    twos = (number.denominator & -number.denominator).bit_length() - 1
    fives, rest = 0, number.denominator >> twos
    while rest % 5 == 0:
        fives, rest = fives + 1, rest // 5
    if rest != 1:  # Decimal, because str() refuses very long integers
        return f"{Decimal(number.numerator)}/{Decimal(number.denominator)}"
    places = max(twos, fives)
    sign, digits, _ = Decimal(number.numerator * 10**places // number.denominator).as_tuple()
    text = f"{Decimal((sign, digits, -places)):f}"
    if len(text) <= MAX_DIGITS:
        return text
    significant = "".join(map(str, digits)).rstrip("0")
    minus = "-" if sign else ""
    return f"{minus}{significant[0]}.{significant[1:] or 0}e{len(digits) - 1 - places}"


def as_float(number: Any) -> float:
    """For a limit. One that is too large for a float is as good as any other that is never reached."""
    if is_duration(number):
        return math.nan  # which is in no range
    return float(number if number == math.inf else max(min(number, 1e300), -1e300))
