"""Which of the edges' named values is the length, and what the user is told about the others."""

from collections.abc import Mapping, Sequence

from combinatorial.common.errors import InputError, shown
from combinatorial.problem.labelled import LENGTH_NAMES, length_name
from milp_contract.files.reading.column_names import is_edge_id, is_id, is_index, is_length
from milp_contract.files.reading.columns import are_numbers
from milp_contract.files.reading.draft import Draft
from milp_contract.files.wording import MOST_LISTED, MOST_OFFERED, listed


def choose_length(samples: Mapping[str, Sequence[str]], draft: Draft, called: str = "") -> str | None:
    """The name of the length, or None for unit lengths. `samples` has each name's first values."""
    if draft.weight is None:
        draft.facts.append("every length is 1, as asked")
        return None
    name = length_name(samples, draft.weight)
    numeric = [other for other, values in samples.items() if other != name and _could_measure(other, values)]
    if name is None:
        return _spelled_otherwise(list(samples), numeric, draft, called)
    draft.facts.append(f"lengths from {called}{shown(name)}{_not_used(numeric)}")
    is_uniform = len(set(samples[name])) == 1 and len(samples[name]) > 1  # Gephi gives every edge the weight 1
    warn_of_rivals(shown(name), [n for n in numeric if is_uniform or is_length(n) or "cost" in n.lower()], draft)
    return name


def warn_of_rivals(taken: str, rivals: list[str], draft: Draft) -> None:
    if rivals and draft.weight is ...:
        draft.warnings.append(f"the length is taken from {taken}, and not from {listed(rivals)}: see --weight")


def _spelled_otherwise(names: list[str], numeric: list[str], draft: Draft, called: str) -> str | None:
    spelled = [name for name in numeric if is_length(name)]
    if len(spelled) > 1:
        choices = " or ".join(map(shown, spelled[:MOST_LISTED]))
        raise InputError(f"the length could be {choices}: choose one with --weight (in Python, weight=)")
    if spelled:
        others = [name for name in numeric if name != spelled[0]]
        draft.notes.append(f"lengths from {called}{shown(spelled[0])}, going by its name{_not_used(others)}")
        return spelled[0]
    if names:
        offer = f"--weight can name one of {listed(numeric or names, MOST_OFFERED)}"
        draft.facts.append("every length is 1")
        draft.warnings.append(f"none of the edges' values is taken as the length, so every length is 1 ({offer})")
    else:
        draft.notes.append(f"no {', '.join(LENGTH_NAMES[:-1])} or {LENGTH_NAMES[-1]}, so every length is 1")
    return None


def _could_measure(name: str, values: Sequence[str]) -> bool:
    if is_length(name):  # "12 km" is a length that has to be mended, not one to pass over
        return are_numbers(values) or any(value[:1].isdigit() for value in values)
    return are_numbers(values) and not (is_index(name) or is_id(name) or is_edge_id(name))


def _not_used(names: list[str]) -> str:
    return f" (not from {listed(names)})" if names else ""
