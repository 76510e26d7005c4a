"""The manual's examples print what they show, and its links lead somewhere."""

import doctest
import os
import re
import runpy
import shlex
import subprocess
import sys
from pathlib import Path

import networkx as nx
import pytest
from click.testing import CliRunner

import milp_contract as mc
from milp_contract.cli import main
from milp_contract.experiments.studies import figures

ROOT = Path(__file__).parents[1]
PAGES = {
    path.relative_to(ROOT).as_posix(): path.read_text(encoding="utf-8")
    for path in [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]
}
WITH_EXAMPLES = [page for page, text in PAGES.items() if re.search(r"^(>>>|\$) ", text, re.M)]


def in_a_shell(command):
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "env": {**os.environ, "PATH": path}}
    return subprocess.run(command, shell=True, text=True, **options).stdout


def in_this_process(command):
    """Which spares each of our own commands a second of imports."""
    if not command.startswith("milp-contract "):
        return in_a_shell(command)
    words, _, target = command.partition(" > ")
    done = CliRunner().invoke(main, shlex.split(words)[1:], catch_exceptions=False)
    if target:
        Path(target).write_text(done.stdout, encoding="utf-8")
    return done.stderr if target else done.output


def comparable(output, is_timed):
    """Without times. Under a time limit all figures may vary, and so may the methods and the notices."""
    output = re.sub(r"[\d.,]+ m?s\b", "", output)
    return (re.sub(r"notice: .*|[\d.,/]+|\(.*\)", "", output) if is_timed else output).split()


def follow(page, run, with_timed):
    """As a reader would: save each file, and type each command and each line of Python, in the page's order."""
    names, compared = {"mc": mc, "nx": nx}, 0
    for language, block in re.findall(r"^```(\w*)\n(.*?)^```", PAGES[page], re.S | re.M):
        if language == "console" and (with_timed or "--time-limit" not in block):
            is_timed = "--time-limit" in block
            for command, shown in re.findall(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", block, re.M):
                assert comparable(run(command), is_timed) == comparable(shown, is_timed), command
                compared += 1
        elif block.startswith(">>>"):
            session = doctest.DocTestParser().get_doctest(block, names, page, page, 0)
            failed, attempted = doctest.DocTestRunner().run(session, clear_globs=False)
            assert not failed
            names, compared = session.globs, compared + attempted
        elif file := re.match(r"# (\w+\.py)\n", block):
            Path(file[1]).write_text(block, encoding="utf-8")
    assert compared
    for path in Path().glob("test_*.py"):
        for name, test in runpy.run_path(path).items():
            if name.startswith("test_"):
                test()


@pytest.fixture
def empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)
    yield
    for path in tmp_path.glob("*.py"):
        sys.modules.pop(path.stem, None)


@pytest.mark.parametrize("page", WITH_EXAMPLES)
def test_examples(page, empty_folder, few_processes, monkeypatch):
    monkeypatch.setattr(figures, "draw", lambda *_: None)
    follow(page, in_this_process, with_timed=False)


@pytest.mark.slow
@pytest.mark.parametrize("page", WITH_EXAMPLES)
def test_examples_in_a_shell_and_with_time_limits(page, empty_folder, compiled):
    follow(page, in_a_shell, with_timed=True)


@pytest.mark.slow
def test_the_worked_study_runs_and_has_the_tables_of_its_page(tmp_path):
    script = ROOT / "examples" / "gaps.py"
    printed = subprocess.run([sys.executable, script, tmp_path], capture_output=True, check=True).stdout.decode()
    # The paper's approximations never change. Greedy and the search may improve.
    fixed = [line for line in printed.partition("\n\n")[0].splitlines() if not re.search("greedy|search", line)]
    assert len(fixed) == 6 and [line for line in fixed if line not in PAGES["docs/gaps.md"]] == []
    assert (tmp_path / "gaps.png").exists()


@pytest.mark.parametrize("page", PAGES)
def test_links(page):
    targets = re.findall(r"\]\(([^)#:]+)[)#]", PAGES[page])
    assert [target for target in targets if not (ROOT / page).parent.joinpath(target).exists()] == []
