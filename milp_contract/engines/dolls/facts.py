"""What an agenda has proved, as plain lists."""

from typing import Any

from milp_contract.engines.dolls.agenda import Agenda
from milp_contract.engines.dolls.lemmas import packed, unpacked
from milp_contract.engines.dolls.tree import Cube
from milp_contract.engines.program import Nesting, Program
from milp_contract.runtime.fingerprint import fingerprint

Facts = dict[str, Any]


def facts_of(agenda: Agenda) -> Facts:
    with agenda.lock:
        opened = [doll for doll in agenda.dolls if doll.inside and (doll.is_settled or doll.cubes)]
        dolls = [
            {
                "number": doll.number,
                "least": doll.least,
                "work": doll.work,
                "goal": doll.goal,
                "cubes": [[cube.limits, cube.share, cube.work] for cube in doll.cubes],
            }
            for doll in opened
        ]
        lemmas = agenda.lemmas.best()
    question: Facts = {"nesting": agenda.nesting, "comparisons": agenda.comparisons}
    return question | {"dolls": dolls, "code": fingerprint(), "lemmas": list(map(unpacked, lemmas))}


def agenda_from(facts: Facts, program: Program) -> Agenda:
    """Lemmas name variables that other code may number otherwise. They only save time, so that code does without."""
    comparisons = [[(x, y) for x, y in comparison] for comparison in facts["comparisons"]]
    agenda = Agenda(program, _nesting(facts["nesting"]), comparisons, shares_lemmas=True)
    for doll in facts["dolls"]:
        cubes = [Cube(tuple(map(tuple, limits)), share, work=work) for limits, share, work in doll["cubes"]]
        agenda.resume(agenda.dolls[doll["number"]], doll["least"], doll["goal"], cubes, doll["work"])
    if facts["code"] == fingerprint():
        agenda.lemmas.add(map(packed, facts["lemmas"]))
    return agenda


def _nesting(stored: Any) -> Nesting:
    return stored if isinstance(stored, int) else (_nesting(stored[0]), _nesting(stored[1]))
