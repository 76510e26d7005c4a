"""The examples in docs/crosscheck.md and docs/studies.md run, and print what the pages show."""

import re
import runpy
import shlex
import subprocess
import sys
from pathlib import Path

import pytest
from click.testing import CliRunner

from milp_contract.cli import main
from milp_contract.experiments.studies import figures

DOCS = Path(__file__).parents[1] / "docs"


def without_times(text):
    return re.sub(r"[\d.,]+ ms", "", text).split()


@pytest.mark.parametrize(("page", "module", "exit_code"), [("crosscheck", "mine", 1), ("studies", "stars", 0)])
def test_the_example(page, module, exit_code, tmp_path, monkeypatch, few_processes):
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(figures, "draw", lambda rows, folder: None)
    text = (DOCS / f"{page}.md").read_text(encoding="utf-8")
    algorithm, session, script = re.findall(r"```\w+\n(.*?)```", text, re.S)[:3]
    Path(f"{module}.py").write_text(algorithm)
    for command, shown in re.findall(r"^\$ milp-contract (.*)\n((?:[^$\n].*\n|\n)*)", session, re.M):
        unhurried = ["--budget", "600"] if page == "crosscheck" else []  # else a busy machine reorders the cases
        result = CliRunner().invoke(main, shlex.split(command) + unhurried, catch_exceptions=False)
        assert without_times(result.stdout) == without_times(shown)
    assert result.exit_code == exit_code

    Path("example.py").write_text(script)
    try:
        for name, function in runpy.run_path("example.py").items():
            if name.startswith("test_"):
                function()
    finally:
        sys.modules.pop(module, None)


@pytest.mark.slow
def test_the_worked_study_runs_and_has_the_tables_of_its_page(tmp_path):
    script = DOCS.parent / "examples" / "gaps.py"
    printed = subprocess.run([sys.executable, script, tmp_path], capture_output=True, check=True).stdout.decode()
    page = (DOCS / "gaps.md").read_text(encoding="utf-8")
    # The paper's approximations never change. Greedy and the search may improve.
    fixed = [line for line in printed.partition("\n\n")[0].splitlines() if not re.search("greedy|search", line)]
    assert len(fixed) == 6 and [line for line in fixed if line not in page] == []
    assert (tmp_path / "gaps.png").exists()
