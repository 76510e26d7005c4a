from fractions import Fraction

import pytest

from milp_contract.text.latex import Latex, escaped, tabular


def test_a_table_has_rules_and_numbers_to_the_right():
    rows = [["ours_2", Fraction(1, 2), "≥ 0.750"], None, ["greedy", 3, None]]
    assert tabular(["algorithm", "β", Latex("$r$")], rows).splitlines() == [
        r"% needs \usepackage{booktabs}",
        r"\begin{tabular}{lrr}",
        r"\toprule",
        r"algorithm & $\beta$ & $r$ \\",
        r"\midrule",
        r"ours\_2 & 1/2 & $\geq$ 0.750 \\",
        r"\midrule",
        r"greedy & 3 &  \\",
        r"\bottomrule",
        r"\end{tabular}",
    ]


def test_notes_stand_below_the_last_rule():
    lines = tabular(["n", "m"], [[1, 2]], notes=["of 50%"]).splitlines()
    assert lines[-3:-1] == [r"\bottomrule", r"\multicolumn{2}{l}{\footnotesize of 50\%} \\"]


def test_the_alignment_can_be_given_and_a_table_can_be_empty():
    assert r"\begin{tabular}{cl}" in tabular(["n", "m"], [[1, 2]], align="cl")
    assert r"\begin{tabular}{rr}" in tabular(["n", "m"], [])


@pytest.mark.parametrize(
    ("text", "latex"),
    [
        ("50% of $a_1 & #2", r"50\% of \$a\_1 \& \#2"),
        (r"\input{x}", r"\textbackslash{}input\{x\}"),
        ("~x^2", r"\textasciitilde{}x\textasciicircum{}2"),
        ("[1] a*", "{[}1] a{*}"),
        ("exec:a ---fast", "exec:a -{}-{}-fast"),
        ("two\r\n\r\nlines\x00", "two lines "),
        ("a<b|c", "a$<$b$|$c"),
        ("Erdős", "Erdős"),
    ],
)
def test_text_stays_text(text, latex):
    assert escaped(text) == latex
