"""The trial between two nestings of the dolls."""

from dataclasses import replace

import pytest
from strategies import ONLY_DOLLS, all_at_once, solve_with

from combinatorial import families
from milp_contract.engines.dolls import agenda
from milp_contract.solver import portfolio


@pytest.mark.parametrize(("rival_leads", "provable_gap"), [(False, 40), (True, 40), (True, 0)])
def test_the_proof_goes_on_with_a_rival_that_leads_on_a_narrow_gap(monkeypatch, rival_leads, provable_gap):
    for module in agenda, portfolio:
        monkeypatch.setattr(module, "TRIAL", 1000)
    monkeypatch.setattr(portfolio, "HEAD_START", 0.001)
    monkeypatch.setattr(portfolio, "CLEAR_LEAD", -1000 if rival_leads else 1000)
    made, make = [], portfolio.Portfolio._new_agenda

    def make_and_keep(*arguments, **options):
        made.append(make(*arguments, **options))
        return made[-1]

    monkeypatch.setattr(portfolio.Portfolio, "_new_agenda", make_and_keep)
    result = solve_with(replace(all_at_once(ONLY_DOLLS), provable_gap=provable_gap), families.grid(7, 7), 2, 1)
    (first, rival), rival_wins = made, rival_leads and provable_gap
    assert result.value == result.bound == (rival if rival_wins else first).bound == 61
    assert (first if rival_wins else rival).bound > 61
