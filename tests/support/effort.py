"""How many examples a property test draws."""

from hypothesis import settings


def examples(count):
    """So many in `make test-slow`, and fewer in `make test`, by the profiles in conftest.py."""
    return settings(max_examples=count * settings.default.max_examples // 100)
